import { type EnumType, nameKey, type Schema, type Table } from "../../../../schema/schema";
import { noRenames } from "../../../../upgrade/match/renames";
import type { Goal } from "../goal/goal";
import { Alignment } from "../live/alignment";
import { FormerNames } from "../live/asides";
import { descendantsIn } from "../live/descendants";
import type { TablePair } from "../live/pairs";
import { Samples } from "../samples/samples";
import type { Speller } from "../samples/speller";
import { keyOf } from "../steps/keys";
import { diffAccess } from "./access";
import type { Comparison } from "./comparison";
import { diffData } from "./data";
import { diffDefinitions } from "./definitions/definitions";
import { addMoves, withMovesAsTables } from "./definitions/partitions/moves";
import { nameNotNulls } from "./definitions/partitions/not-null-names";
import { validateOnPartitions } from "./definitions/partitions/valid-checks";
import type { Drafts } from "./draft";
import { diffEnums, dropEnums } from "./enums";
import { diffMoves } from "./moves";
import { freeNames } from "./names/free-names";
import { addRenames, tieAsides } from "./names/renames";
import { findRefusals } from "./refusals";
import { diffReplication } from "./replication";
import { diffRules } from "./rules/rules";
import { diffColumns, diffInheritedColumns } from "./tables/columns";
import { diffDetails } from "./tables/details";
import { releaseSequences } from "./tables/generation";
import { isAsItWas } from "./tables/sameness";
import { createTable, diffSettings, dropTable } from "./tables/tables";

/** The two schemas, as the diff paired them. */
export interface Compared {
  /** As inspected. */
  original: Schema;
  alignment: Alignment;
  /** What the goal asks for, without the tables that are left alone. */
  wanted: Schema;
  /** Every table of the database, by the key of its new name. One that goes is its own `table`. */
  pairs: ReadonlyMap<string, TablePair>;
  formerNames: FormerNames;
  samples: Samples;
  isRevert?: true;
}

/** The steps from the database to the goal, in no order yet. It is pure: see `Speller` for how the server is asked. */
export function diff(goal: Goal, speller: Speller): Compared & Drafts {
  const drafts: Drafts = { steps: [], obstacles: [], ids: new Map() };
  drafts.obstacles.push(...(goal.obstacles ?? []));
  const { alignment, wanted } = goal;
  const { original } = alignment;
  addRenames(drafts, alignment, wanted, goal.renames);

  const leftAlone = unwanted(alignment.schema.tables, wanted.tables).filter(
    (table) => !goal.removable.has(keyOf.table(alignment.source(table))),
  );

  const removals: Comparison["removals"] = new Map();
  const asides = diffEnums(drafts, alignment, wanted, removals);
  const rebuilt = new Alignment(alignment.schema, { ...noRenames(), enums: asides });
  const formerNames = new FormerNames([
    ...asides.map(({ from, to }): [string, string] => [to.name, from.name]),
    ...drafts.steps.flatMap(({ change }): [string, string][] =>
      change.kind === "rename" && change.purpose === "aside" ? [[change.to.name, change.from.name]] : [],
    ),
  ]);
  const { comparison, moves } = withMovesAsTables({
    ...drafts,
    goal,
    alignment,
    live: rebuilt.schema,
    wanted: { ...wanted, tables: [...wanted.tables, ...leftAlone] },
    definitions: alignment.schema.definitions,
    formerNames,
    speller,
    samples: new Samples(original, wanted),
    descendantsOf: descendantsIn(alignment.schema),
    removals,
    handedOver: new Map(),
    released: new Map(),
  });

  const wantedTables = new Map(comparison.wanted.tables.map((table) => [nameKey(table), table]));
  const pairs = new Map<string, TablePair>();
  for (const live of comparison.live.tables) {
    const table = wantedTables.get(nameKey(live)) ?? live;
    const detached = moves.find((move) => move.from && move.live === live)?.original;
    pairs.set(nameKey(live), { table, live, original: detached ?? alignment.source(rebuilt.source(live)), alignment });
  }
  const freeOwners = releaseSequences(comparison);
  // Nearly every table of a large schema is as it was.
  const unchanged = new Set<TablePair>();
  for (const [key, pair] of pairs) {
    if (wantedTables.has(key)) {
      diffSettings(comparison, pair);
      if (!goal.rows.get(key)?.updates && isAsItWas(pair)) {
        unchanged.add(pair);
        continue;
      }
      diffColumns(comparison, pair);
      diffDetails(comparison, pair.table, pair);
    } else dropTable(comparison, pair);
  }
  for (const table of wanted.tables.filter((candidate) => !pairs.has(nameKey(candidate)))) {
    createTable(comparison, table);
    diffInheritedColumns(comparison, table);
    diffDetails(comparison, table);
  }
  freeOwners();
  diffRules(comparison, [...pairs.values()], unchanged);
  dropEnums(comparison, unwanted(alignment.schema.enums, wanted.enums));
  diffDefinitions(comparison);
  addMoves(comparison, moves);
  validateOnPartitions(comparison);
  nameNotNulls(comparison);
  diffMoves(comparison);
  diffData(comparison);
  diffReplication(comparison, pairs);
  diffAccess(comparison);
  tieAsides(drafts);
  freeNames(drafts, original, alignment.schema);
  drafts.obstacles.push(...findRefusals({ original, wanted, pairs }, drafts.steps));
  return {
    ...drafts,
    original,
    alignment,
    wanted,
    pairs,
    formerNames,
    samples: comparison.samples,
    isRevert: goal.isRevert,
  };
}

function unwanted<Item extends Table | EnumType>(live: Item[], wanted: Item[]): Item[] {
  const keys = new Set(wanted.map(nameKey));
  return live.filter((item) => !keys.has(nameKey(item)));
}
