import { type Column, type ForeignKey, primaryKeyOf, type SchemaDefinition, type Table } from "../../../schema/schema";
import { codeTokensIn } from "../../../sql/dialect-tokens";
import { isIdentifier, isSymbol, isWord } from "../../../sql/tokens";
import { type Step, stepsOf } from "../../common/plan/change";
import type { Work } from "../../common/plan/engine-sql";
import { columnsIn } from "../../common/plan/expressions";
import { byName } from "../../common/plan/goal";
import { foreignKeysOf, hasIndexOn, named } from "../sql/tables";
import { parseSqlType } from "../sql/types";
import { definitionParts } from "./canonical";
import type { ServerFacts } from "./server-facts";

type Obstacle = { stepId: string; message: string };

/** What the server would refuse, or leave broken without a word, whatever the rows hold. */
export function obstaclesOf(facts: ServerFacts, work: Work): Obstacle[] {
  return work.steps.length === 0
    ? []
    : [...keyObstacles(facts, work), ...brokenDefinitions(work), ...partitionObstacles(work)];
}

function keyObstacles(facts: ServerFacts, work: Work): Obstacle[] {
  const [before, after] = [byName(work.aligned.tables), byName(work.after.tables)];
  const steps = new Map(work.steps.flatMap((step) => ("table" in step.change ? [[step.change.table.name, step]] : [])));
  return work.after.tables.flatMap((table) =>
    foreignKeysOf(table).flatMap((key) => {
      const addition = stepsOf(work.tables.find((one) => one.after === table)?.steps ?? [], "addRule").find(
        ({ change }) => change.rule === key,
      );
      const step = addition ?? steps.get(table.name) ?? steps.get(key.target.name);
      const old = before.get(table.name);
      const isOld = old?.constraints.includes(key);
      const fault = step && keyFault(facts, table, key, after.get(key.target.name), !isOld);
      // What is wrong already is not this upgrade's doing.
      if (!step || !fault || (old && isOld && keyFault(facts, old, key, before.get(key.target.name), false))) return [];
      return { stepId: step.id, message: `The foreign key ${key.name} of ${table.name} ${fault}.` };
    }),
  );
}

function keyFault(
  facts: ServerFacts,
  table: Table,
  key: ForeignKey,
  target: Table | undefined,
  isNew: boolean,
): string | undefined {
  if (!target) return `points at ${key.target.name}, which would not be there. Remove the key too`;
  const unfit = [table, target].find(
    ({ engine = "InnoDB", partitionBy }) => engine.toLowerCase() !== "innodb" || partitionBy,
  );
  if (unfit)
    return `needs InnoDB tables without partitions, which ${unfit.name} would not be. Change the table, or remove the key`;
  if (!hasIndexOn(table, key.columns))
    return `needs an index that starts with ${key.columns.join(", ")}. Keep one, or remove the key too`;
  const ends = key.targetColumns.join();
  const isUnique =
    primaryKeyOf(target)?.columns.join() === ends ||
    target.indexes.some(
      ({ unique, keys }) => unique && keys.map((one) => "column" in one && one.column).join() === ends,
    );
  if (!hasIndexOn(target, key.targetColumns) || (isNew && !isUnique && facts.needsUniqueTargets))
    return `needs a unique index on ${target.name} (${key.targetColumns.join(", ")}). Add one, or remove the key`;
  for (const [place, name] of key.columns.entries()) {
    const [own, other] = [named(table.columns, name), named(target.columns, key.targetColumns[place] ?? "")];
    if (!own || !other) return "names a column that would not be there. Remove the key too";
    if (kindOf(own) !== kindOf(other))
      return `joins ${table.name}.${own.name} (${kindOf(own)}) to ${target.name}.${other.name} (${kindOf(other)}). Give both the same type`;
    if (own.notNull && (key.onDelete === "setNull" || key.onUpdate === "setNull"))
      return `sets ${own.name} to NULL, but that column is required. Change one of the two`;
  }
  return undefined;
}

/** The two ends of a key may differ in length, and in nothing else. */
function kindOf({ type: sql, collation }: Column): string {
  const { name, family, unsigned } = parseSqlType(sql);
  if (family === "text") return `text${collation ? ` in ${collation}` : ""}`;
  return family === "bytes" ? "bytes" : family === "decimal" ? sql : `${name}${unsigned ? " unsigned" : ""}`;
}

/** The server lets a view or a trigger name what is no longer there, and fails whoever next uses it. */
function brokenDefinitions(work: Work): Obstacle[] {
  const tables = byName(work.after.tables);
  const views = new Set(work.after.definitions.flatMap(({ kind, name }) => (kind === "view" ? name : [])));
  const oldNames = new Map(work.tables.map(({ original, aligned }) => [aligned.name, original.name]));
  const losses = work.steps.flatMap((step): { step: Step; tables: string[]; column?: string }[] => {
    const { change } = step;
    if (change.kind === "dropDefinition")
      return change.definition.kind === "view" &&
        !views.has(change.definition.name) &&
        !tables.has(change.definition.name)
        ? [{ step, tables: [change.definition.name] }]
        : [];
    if (change.kind === "dropTable" || change.kind === "renameTable") {
      const name = change.kind === "dropTable" ? change.table.name : change.from;
      return tables.has(name) || views.has(name) ? [] : [{ step, tables: [name] }];
    }
    if (change.kind !== "dropColumn" && change.kind !== "renameColumn") return [];
    const [table, column] = [change.table.name, change.kind === "dropColumn" ? change.column.name : change.from];
    return named(tables.get(table)?.columns ?? [], column)
      ? []
      : [{ step, tables: [table, oldNames.get(table) ?? table], column }];
  });
  return work.after.definitions.flatMap((definition) => {
    const creation = stepsOf(work.steps, "createDefinition").find(({ change }) => change.definition === definition);
    const loss = losses.find(({ tables: names, column }) => names.some((table) => uses(definition, table, column)));
    if (!loss) return [];
    const lost = [loss.tables[0], loss.column].filter(Boolean).join(".");
    const message = `The ${definition.kind} ${definition.name} names ${lost}, and would fail once that is renamed or dropped. Change its SQL in the design, or delete it there.`;
    return { stepId: (loss.step.destructive ? loss.step : (creation ?? loss.step)).id, message };
  });
}

/** Whether a view or a trigger surely uses this table, or this column of it. A routine may make its own tables, and is left to its owner. */
export function uses(definition: SchemaDefinition, table: string, column?: string): boolean {
  if (definition.kind !== "view" && definition.kind !== "trigger") return false;
  const body = definitionParts(definition)?.body ?? "";
  const tokens = codeTokensIn("mysql", body);
  const qualifiers = new Set(definition.on === table && column !== undefined ? ["new", "old"] : []);
  tokens.forEach((token, place) => {
    const before = tokens.slice(0, place).findLast((one) => !isSymbol(one, "("));
    const isThere =
      isIdentifier(token) && token.value.toLowerCase() === table.toLowerCase() && !isSymbol(tokens[place + 1], ".");
    if (!isThere || !isWord(before, "from", "join", "straight_join", "update", "into")) return;
    const alias = tokens[place + (isWord(tokens[place + 1], "as") ? 2 : 1)];
    qualifiers.add(table.toLowerCase()).add(isIdentifier(alias) ? alias.value.toLowerCase() : "");
  });
  if (column === undefined) return qualifiers.size > 0;
  return tokens.some(
    (token, place) =>
      qualifiers.has(token.value.toLowerCase()) &&
      isSymbol(tokens[place + 1], ".") &&
      tokens[place + 2]?.value.toLowerCase() === column.toLowerCase(),
  );
}

function partitionObstacles(work: Work): Obstacle[] {
  return work.tables.flatMap(({ original, after, steps }) => {
    const read = columnsIn("mysql", original.partitionBy?.replace(/\(\s*(sub)?partition\s.*/is, "") ?? "");
    const rename = stepsOf(steps, "renameColumn").find(({ change }) => read.has(change.from.toLowerCase()));
    if (!rename || !after.partitionBy) return [];
    const message = `${after.name} is partitioned by ${rename.change.from}, which the server will not rename. Remove the partitioning first, in an upgrade of its own.`;
    return { stepId: rename.id, message };
  });
}
