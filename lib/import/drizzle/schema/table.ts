import { bearingOn, type TablePart } from "../../../design/gap";
import type { QualifiedName, SchemaDefinition } from "../../../schema/schema";
import { isKind, unreadable, type Value } from "../code/value";
import { addValueSource, type DeclaredColumn, declaredColumn } from "./column";
import type { Declaration } from "./declarations";
import { crudPolicies, policyDefinition } from "./definitions";
import { type DeclaredTable, type Reading, stepNamed } from "./reading";
import { addColumnRule, addTableRule } from "./rules";
import { noteTyping } from "./typing";

const PARTS = new Map<string, TablePart>([
  ["primaryKey", "key"],
  ["foreignKey", "key"],
  ["unique", "key"],
  ["uniqueIndex", "key"],
  ["index", "index"],
  ["check", "check"],
  ["pgPolicy", "policy"],
  ["crudPolicy", "policy"],
]);

/** Reads a table's columns. The function that it gives reads the rest, which has to wait for the other tables. */
export function startTable(
  reading: Reading,
  { variable, path, step, casing = reading.casing, isForeign }: Declaration,
  named: QualifiedName,
): () => SchemaDefinition[] {
  const given = reading.settled(step.args?.[1], { kind: "path", steps: [] });
  if (!(given instanceof Map)) throw unreadable(given, "the object of its columns");
  const columns = [...given].flatMap(([key, value]) => {
    const what = key.startsWith("...") ? `A part of ${named.name}` : `The column ${named.name}.${key}`;
    const site = (isKind(value, "path") && value.steps.at(-1)?.site) || step.site;
    return (
      reading.attempt(
        what,
        site,
        () => declaredColumn(reading, named.name, key, value, casing),
        bearingOn("column", named),
      ) ?? []
    );
  });
  const declared: DeclaredTable = {
    table: {
      origin: { id: variable, label: variable },
      ...named,
      columns: columns.map(({ column }) => column),
      indexes: [],
      constraints: [],
    },
    path,
    step,
    names: new Map(columns.map(({ column }) => [column.origin?.id ?? "", column.name])),
    isForeign,
  };
  if (stepNamed(path.steps, "enableRLS", "withRLS")) declared.table.rowSecurity = true;
  reading.tables.set(step, declared);
  for (const [key, name] of declared.names) noteTyping(reading, declared.table, name, given.get(key));
  return () => (isForeign ? [] : finishTable(reading, declared, columns));
}

function finishTable(
  reading: Reading,
  { table, path, step }: DeclaredTable,
  columns: DeclaredColumn[],
): SchemaDefinition[] {
  for (const declared of columns) {
    const label = `${table.name}.${declared.column.name}`;
    reading.attempt(
      `The default of ${label}`,
      declared.modifiers[0]?.site ?? step.site,
      () => addValueSource(reading, declared),
      bearingOn("default", table),
    );
    for (const modifier of declared.modifiers)
      reading.attempt(
        `A key on ${label}`,
        modifier.site,
        () => addColumnRule(reading, table, declared, modifier),
        bearingOn("key", table),
      );
  }
  const policies: SchemaDefinition[] = [];
  for (const rule of flattened(reading.settled(step.args?.[2], path))) {
    const [head] = isKind(rule, "path") ? rule.steps : [];
    const read = (): void => {
      if (!head || !isKind(rule, "path")) throw unreadable(rule, "it");
      if (head.name !== "pgPolicy" && head.name !== "crudPolicy") {
        addTableRule(reading, table, rule.steps);
        return;
      }
      const made = head.name === "crudPolicy" ? crudPolicies(head) : [head];
      // drizzle-kit switches row security on for a table that has a policy.
      if (made.length > 0) table.rowSecurity = true;
      for (const policy of made) policies.push(policyDefinition(reading, table, policy));
    };
    const bearing = bearingOn(PARTS.get(head?.name ?? "") ?? "table", table);
    reading.attempt(`A key, check, index or policy of ${table.name}`, head?.site ?? step.site, read, bearing);
  }
  return policies;
}

/** Drizzle takes the rules as a list or as an object. */
function flattened(rules: Value): Value[] {
  if (rules instanceof Map) return [...rules.values()].flatMap(flattened);
  return Array.isArray(rules) ? rules.flatMap(flattened) : rules ? [rules] : [];
}
