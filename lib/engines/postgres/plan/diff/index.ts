import { type EnumType, nameKey, type Schema, type Table } from "../../../../schema/schema";
import { noRenames } from "../../../../upgrade/match/renames";
import type { Goal, TablePair } from "../goal/goal";
import { Alignment } from "../live/alignment";
import { descendantsIn } from "../live/descendants";
import { Samples } from "../samples/samples";
import type { Speller } from "../samples/speller";
import type { Comparison, Findings } from "./comparison";
import { diffDefinitions } from "./definitions/definitions";
import { diffEnums, dropEnums } from "./enums";
import { addRenames, tieAsides, withAsides } from "./renames";
import { diffRules } from "./rules/rules";
import { diffColumns, diffInheritedColumns } from "./tables/columns";
import { createTable, diffSettings, dropTable } from "./tables/tables";

export interface Diff extends Findings {
  /** As inspected. */
  original: Schema;
  alignment: Alignment;
  /** What the goal asks for, without the tables that are left alone. */
  wanted: Schema;
  /** Every table of the database, by the key of its new name. One that goes is its own `table`. */
  pairs: Map<string, TablePair>;
  samples: Samples;
}

/** The steps from the database to the goal, in no order yet. It is pure: see `Speller` for how the server is asked. */
export function diff(original: Schema, goal: Goal, speller: Speller): Diff {
  const findings: Findings = { steps: [], obstacles: [], guards: [] };
  const renamed = new Alignment(original, goal.renames);
  const renames = withAsides(original, goal, goal.wanted(renamed.schema));
  const alignment = renames === goal.renames ? renamed : new Alignment(original, renames);
  const wanted = goal.wanted(alignment.schema);
  addRenames(findings, alignment, wanted, goal.renames);

  const leftAlone = unwanted(alignment.schema.tables, wanted.tables).filter(
    (table) => !goal.mayRemove(alignment.source(table)),
  );

  const upheavals: Comparison["upheavals"] = new Map();
  const asides = diffEnums(findings, alignment, wanted, upheavals);
  const rebuilt = new Alignment(alignment.schema, { ...noRenames(), enums: asides });
  const comparison: Comparison = {
    ...findings,
    goal,
    alignment,
    live: rebuilt.schema,
    wanted: { ...wanted, tables: [...wanted.tables, ...leftAlone] },
    speller,
    samples: new Samples(original, wanted),
    descendantsOf: descendantsIn(alignment.schema),
    upheavals,
    handedOver: new Map(),
  };

  const wantedTables = new Map(comparison.wanted.tables.map((table) => [nameKey(table), table]));
  const pairs = new Map<string, TablePair>();
  for (const live of comparison.live.tables) {
    const table = wantedTables.get(nameKey(live)) ?? live;
    pairs.set(nameKey(live), { table, live, original: alignment.source(rebuilt.source(live)), alignment });
  }
  for (const pair of pairs.values()) {
    if (wantedTables.has(nameKey(pair.live))) {
      diffSettings(comparison, pair);
      diffColumns(comparison, pair);
      findings.guards.push(...goal.rows.guards(pair));
    } else dropTable(comparison, pair);
  }
  for (const table of wanted.tables.filter((candidate) => !pairs.has(nameKey(candidate)))) {
    createTable(comparison, table);
    diffInheritedColumns(comparison, table);
  }
  diffRules(comparison, [...pairs.values()]);
  dropEnums(comparison, unwanted(alignment.schema.enums, wanted.enums));
  diffDefinitions(comparison);
  tieAsides(findings);
  return { ...findings, original, alignment, wanted, pairs, samples: comparison.samples };
}

function unwanted<Item extends Table | EnumType>(live: Item[], wanted: Item[]): Item[] {
  const keys = new Set(wanted.map(nameKey));
  return live.filter((item) => !keys.has(nameKey(item)));
}
