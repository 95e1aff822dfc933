import type { Design } from "../../../design/design";
import { DIALECTS, dialectOf } from "../../../design/dialect";
import { ModelwrightError } from "../../../design/error";
import { type Compilation, compilation } from "../../../schema/compile";
import { ignoreTest } from "../../../schema/ignored";
import { requireSound } from "../../../schema/problems/sound";
import { qualifiedName, type Schema } from "../../../schema/schema";
import { entryOf } from "../../../upgrade/answer";
import { type Assignment, parseAssignments } from "../../../upgrade/choices";
import { needsRoute, Route } from "../../../upgrade/data/route";
import { adopt } from "../../../upgrade/goal/adopt";
import { missingExternal, splitExternal, withIgnoredTargets } from "../../../upgrade/goal/external";
import { BOOKKEEPING, limitTo } from "../../../upgrade/goal/scope";
import type { Bindings } from "../../../upgrade/match/bindings";
import { match } from "../../../upgrade/match/match";
import type { Blocker, Choices, LikelyRename } from "../../../upgrade/plan";
import { align, type Names, withAsides } from "./alignment";
import { spellingOf } from "./bindings";
import { keyOfDefinition } from "./change";
import type { EngineSql } from "./engine-sql";
import { folded } from "./expressions";
import { byName, type Goal } from "./goal";
import { outgrownBlockers, refuseWhatIsNotOffered } from "./refusals";
import { Answers, designRows } from "./rows";
import { strandedIn } from "./stranded";

export interface Aim {
  goal: Goal;
  /** The renames that nothing settles. */
  doubts: LikelyRename[];
  blockers: Blocker[];
}

/** A design and the user's choices, checked. It gives the goal for any database. */
export class DesignGoals {
  private readonly compiled: Compilation;
  private readonly whole: Schema;
  private readonly chosen: Assignment[];
  private readonly answers: Answers;

  constructor(
    private readonly dialect: EngineSql["dialect"],
    readonly design: Design,
    private readonly choices: Choices,
  ) {
    const [own, other] = [DIALECTS[dialect].label, DIALECTS[dialectOf(design)].label];
    if (own !== other)
      throw new ModelwrightError(
        `The design ${design.name} is for ${other}, and this database is ${own}. Change the design's dialect first.`,
      );
    refuseWhatIsNotOffered(dialect, design, choices);
    this.compiled = compilation(design);
    requireSound(design, this.compiled);
    this.whole = choices.only ? limitTo(this.compiled, choices.only) : this.compiled.schema;
    this.chosen = parseAssignments("rename", choices.renames);
    this.answers = new Answers(dialect, choices, design.answers);
  }

  aim(sql: EngineSql, original: Schema, bindings: Bindings): Aim {
    const { dialect, design, compiled, answers, chosen } = this;
    const isIgnored = ignoreTest(design);
    const { own, external } = splitExternal(
      withIgnoredTargets(sql.lowersTableNames ? inLowerCase(dialect, this.whole) : this.whole, original, isIgnored),
    );
    const formerNames = (id: string): string[] => entryOf(design.formerNames, id) ?? [];
    const { renames, doubts } = match(original, own, { chosen, bindings, formerNames });
    const columns = new Map<string, Names["tables"]>();
    for (const { owner, from, to } of renames.columns)
      columns.set(owner.name, [...(columns.get(owner.name) ?? []), [from, to]]);
    const matched: Names = {
      tables: renames.tables.map(({ from, to }) => [from.name, to.name]),
      columns: [...columns],
    };
    const aligned = align(dialect, original, withAsides(original, withLetterCase(dialect, original, own, matched)));

    const liveTables = byName(aligned.tables);
    const adopted = adopt(own, aligned, design.adopt);
    const wanted = { ...adopted, tables: adopted.tables.map((table) => sql.settle(table, liveTables.get(table.name))) };
    const wantedTables = byName(wanted.tables);
    const context = {
      dialect,
      design,
      compiled,
      answers,
      boundTables: new Map(bindings.tables.map((one) => [one.id, one])),
    };
    const rows = aligned.tables.flatMap((live, place) => {
      const table = wantedTables.get(live.name);
      return table
        ? [[live.name, designRows(context, { table, live, original: original.tables[place] ?? live })] as const]
        : [];
    });
    answers.requireKnownColumns(wanted.tables);

    const spared = new Set([...external.tables.map(({ name }) => name), ...external.definitions.map(keyOfDefinition)]);
    const made = byName(bindings.tables);
    const isRemovable = (name: string): boolean =>
      !spared.has(name) && !isIgnored(qualifiedName({ name })) && (made.has(name) || !BOOKKEEPING.includes(name));
    const deleted = new Set([
      ...design.removedDefinitions.map(keyOfDefinition),
      ...bindings.definitions.map(({ key }) => key),
    ]);
    const removableDefinitions = aligned.definitions
      .filter(({ on, name }) => !isIgnored(qualifiedName({ name: on ?? name })))
      .map(keyOfDefinition)
      .filter((key) => deleted.has(key) && !spared.has(key));
    const removableTables = aligned.tables.filter((_, place) => isRemovable(original.tables[place]?.name ?? ""));
    return {
      goal: {
        original,
        aligned,
        wanted,
        removableTables: new Set(this.choices.only ? [] : removableTables.map(({ name }) => name)),
        removableDefinitions: new Set(this.choices.only ? [] : removableDefinitions),
        knownSame: knownSame(bindings, original, wanted),
        rows: new Map(rows),
        stranded: strandedIn(design, compiled, { original, aligned }, bindings),
      },
      doubts,
      blockers: [
        ...missingExternal(own, external, original).map(({ message }) => ({ message })),
        ...(needsRoute(design) ? outgrownBlockers(new Route(design, compiled, original, bindings, chosen)) : []),
      ],
    };
  }
}

function inLowerCase(dialect: EngineSql["dialect"], schema: Schema): Schema {
  const tables = schema.tables.map(({ name }): [string, string] => [name, name.toLowerCase()]);
  const lowered = align(dialect, schema, { tables, columns: [] });
  const definitions = lowered.definitions.map((one) =>
    one.kind === "view" ? { ...one, name: one.name.toLowerCase() } : one,
  );
  return { ...lowered, definitions };
}

/** To the database, a name in other letter case is the same name. So it is the same thing, which is renamed. */
function withLetterCase(dialect: EngineSql["dialect"], live: Schema, wanted: Schema, names: Names): Names {
  const completed = (had: { name: string }[], has: { name: string }[], pairs: Names["tables"]): Names["tables"] => {
    const [exact, moved] = [byName(has), new Map(pairs)];
    const left = had.filter(({ name }) => !exact.has(name) && !moved.has(name));
    if (left.length === 0) return pairs;
    const taken = new Set(had.map(({ name }) => moved.get(name) ?? name));
    const free = new Map(has.flatMap(({ name }) => (taken.has(name) ? [] : [[folded(name), name]])));
    const more = left.flatMap(({ name }): Names["tables"] => {
      const to = free.get(folded(name));
      return to === undefined ? [] : [[name, to]];
    });
    return [...pairs, ...more];
  };
  // On most MySQL servers the names of tables do differ by case.
  const tables = dialect === "sqlite" ? completed(live.tables, wanted.tables, names.tables) : names.tables;
  const [newNames, renamed, wantedTables] = [new Map(tables), new Map(names.columns), byName(wanted.tables)];
  const columns = live.tables.map(({ name, columns: had }): Names["columns"][number] => [
    name,
    completed(had, wantedTables.get(newNames.get(name) ?? name)?.columns ?? [], renamed.get(name) ?? []),
  ]);
  return { tables, columns: columns.filter(([, pairs]) => pairs.length > 0) };
}

function knownSame({ definitions }: Bindings, live: Schema, wanted: Schema): Set<string> {
  const spellings = new Map(definitions.map(({ key, spelling }) => [key, spelling]));
  const had = new Map(live.definitions.map((one) => [keyOfDefinition(one), one]));
  return new Set(
    wanted.definitions.flatMap((definition) => {
      const key = keyOfDefinition(definition);
      const own = had.get(key);
      return own && spellings.get(key) === spellingOf(definition, own) ? key : [];
    }),
  );
}
