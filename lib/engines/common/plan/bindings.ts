import { shortHash } from "../../../design/naming";
import { qualifiedName, type Schema, type SchemaDefinition } from "../../../schema/schema";
import { isSameDesign } from "../../../upgrade/goal/scope";
import type { Binding, Bindings, TableBindings } from "../../../upgrade/match/bindings";
import { keyOfDefinition, type Step, stepsOf } from "./change";
import { byName, type Goal } from "./goal";
import { storedValuesOf } from "./rows";

/** The design's SQL together with what the server made of it. While both stand, they are known to be the same. */
export function spellingOf(wanted: SchemaDefinition, live: SchemaDefinition): string {
  return [wanted.sql, live.sql].map((sql) => `${sql.length}.${shortHash(sql)}`).join(":");
}

/**
 * Which object each id of the design stands for, while the steps `pending` have not run and the others have.
 * `inspected` is the database then, where it has been read.
 */
export function bindingsAfter(before: Bindings, goal: Goal, pending: readonly Step[], inspected?: Schema): Bindings {
  const { wanted, aligned } = goal;
  const earlier = new Map(before.tables.map((table) => [table.id, table]));
  const byTable = new Map<string, Step["change"][]>();
  for (const { change } of pending)
    if ("table" in change) byTable.set(change.table.name, [...(byTable.get(change.table.name) ?? []), change]);

  const tables = wanted.tables.flatMap((table): TableBindings[] => {
    const [id, waiting = []] = [table.origin?.id, byTable.get(table.name)];
    if (id === undefined || waiting.some(({ kind }) => kind === "createTable")) return [];
    const on = (name: string): Step["change"][] => waiting.filter((one) => "column" in one && one.column.name === name);
    const columns = table.columns.flatMap(({ origin, name }): Binding[] => {
      if (!origin || on(name).some(({ kind }) => kind === "addColumn")) return [];
      return [[origin.id, on(name).find((one) => one.kind === "renameColumn")?.from ?? name]];
    });
    const stored = table.columns.flatMap((column): TableBindings["stored"] => {
      const [columnId, values] = [column.origin?.id, storedValuesOf(column)];
      if (columnId === undefined || !values) return [];
      if (on(column.name).some((one) => one.kind === "updateRows" && one.purpose === "move"))
        return earlier.get(id)?.stored.filter(([other]) => other === columnId) ?? [];
      return [[columnId, values.map(({ origin, value }) => [origin.id, value])]];
    });
    const name = waiting.find((one) => one.kind === "renameTable")?.from ?? table.name;
    return [{ id, ...qualifiedName({ name }), columns, rules: [], stored }];
  });

  // What the design has deleted, or what an upgrade of some models leaves out, stays known for as long as it is there.
  const isOwn = isSameDesign(before, wanted);
  const [ids, names, present] = [new Set(tables.map(({ id }) => id)), byName(tables), byName(aligned.tables)];
  const stays = (name: string): boolean => !goal.removableTables.has(name) || byTable.has(name);
  const lingering = before.tables.filter(
    ({ id, name }) => !ids.has(id) && !names.has(name) && present.has(name) && stays(name),
  );

  const unmade = new Set(
    stepsOf(pending, "createDefinition", "dropDefinition").map(({ change }) => keyOfDefinition(change.definition)),
  );
  const now = new Map(inspected?.definitions.map((one) => [keyOfDefinition(one), one]));
  const old = new Map(before.definitions.map((binding) => [binding.key, binding]));
  const listed = wanted.definitions.map((definition) => {
    const key = keyOfDefinition(definition);
    const [live, spelling] = [now.get(key), old.get(key)?.spelling];
    old.delete(key);
    return { key, spelling: live && !unmade.has(key) ? spellingOf(definition, live) : spelling };
  });
  const existing = new Set(aligned.definitions.map(keyOfDefinition));
  const left = [...old.values()].filter(
    ({ key }) => unmade.has(key) || (existing.has(key) && !goal.removableDefinitions.has(key)),
  );
  return {
    tables: [...tables, ...(isOwn || goal.removableTables.size === 0 ? lingering : [])],
    enums: [],
    definitions: [...listed, ...left],
  };
}
