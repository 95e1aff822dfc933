import type { SchemaDefinition, Table } from "../../../schema/schema";
import { isAside } from "./alignment";
import { type Change, type DefinitionChange, keyOfDefinition, type TableChange } from "./change";
import { diffTable } from "./diff-table";
import type { EngineSql } from "./engine-sql";
import { folded, namesIn } from "./expressions";
import { byName, type Goal, type RowWork } from "./goal";

/** Every change between the database and a goal, a table at a time. */
export function diff(sql: EngineSql, goal: Goal): Change[] {
  const { original, aligned, wanted } = goal;
  const [liveTables, wantedTables] = [byName(aligned.tables), byName(wanted.tables)];
  const renames = aligned.tables.flatMap((live, place) =>
    renamesOf(original.tables[place] ?? live, live, wantedTables.get(live.name) ?? live),
  );
  const changes = wanted.tables.flatMap((table): TableChange[] => {
    const [live, rows = {}] = [liveTables.get(table.name), goal.rows.get(table.name)];
    if (!live) return [{ kind: "createTable", table, ...(rows.source && { source: rows.source }) }];
    return withRows(diffTable(sql, live, table), table, rows, goal.isRevert === true);
  });
  const going = aligned.tables.filter(({ name }) => !wantedTables.has(name) && goal.removableTables.has(name));
  const definitions = diffDefinitions(sql, goal, going);
  return [
    ...definitions.filter(({ kind }) => kind === "dropDefinition"),
    ...renames,
    ...changes,
    ...going.map((table): Change => ({ kind: "dropTable", table })),
    ...definitions.filter(({ kind }) => kind === "createDefinition"),
  ];
}

function renamesOf(original: Table, live: Table, table: Table): TableChange[] {
  if (original === live) return [];
  const aside = (name: string): { isAside?: true } => (isAside(name) ? { isAside: true } : {});
  const columns = live.columns.flatMap((own, place): TableChange[] => {
    const from = original.columns[place]?.name ?? own.name;
    if (from === own.name) return [];
    const column = table.columns.find(({ name }) => name === own.name) ?? own;
    return [{ kind: "renameColumn", table, column, from, ...aside(own.name) }];
  });
  if (original.name === live.name) return columns;
  return [{ kind: "renameTable", table, from: original.name, ...aside(live.name) }, ...columns];
}

function withRows(changes: TableChange[], table: Table, rows: RowWork, keepsPlaces: boolean): TableChange[] {
  const updates = table.columns.flatMap((column) =>
    (rows.updates?.get(column.name) ?? []).map(
      (update): TableChange => ({ kind: "updateRows", table, column, ...update }),
    ),
  );
  const completed = changes.map((change): TableChange => {
    if (change.kind === "addColumn" && keepsPlaces) return { ...change, place: table.columns.indexOf(change.column) };
    const using =
      change.kind === "alterColumn" && change.aspect === "type" && rows.conversions?.get(change.column.name);
    return using ? { ...change, using } : change;
  });
  const firstRule = completed.findIndex((change) => "rule" in change || change.kind === "dropColumn");
  return completed.toSpliced(firstRule < 0 ? completed.length : firstRule, 0, ...updates);
}

function diffDefinitions(sql: EngineSql, goal: Goal, going: Table[]): DefinitionChange[] {
  const keyed = (all: SchemaDefinition[]): Map<string, SchemaDefinition> =>
    new Map(all.map((one) => [keyOfDefinition(one), one]));
  const [live, wanted] = [keyed(goal.aligned.definitions), keyed(goal.wanted.definitions)];
  const isReplaced = (key: string): boolean => {
    const [had, has] = [live.get(key), wanted.get(key)];
    return !!had && !!has && (had.on !== has.on || !(goal.knownSame.has(key) || sql.isSameDefinition(had, has)));
  };
  const isRemoved = (key: string): boolean => !wanted.has(key) && goal.removableDefinitions.has(key);
  // A trigger goes with its table or view, whoever made it.
  const hosts = new Set(
    [...going, ...[...live].flatMap(([key, one]) => (isRemoved(key) ? one : []))].map(({ name }) => name),
  );
  const drops = [...live].filter(
    ([key, { on }]) => isReplaced(key) || isRemoved(key) || (on !== undefined && hosts.has(on) && !wanted.has(key)),
  );
  const creations = [...wanted].filter(([key]) => !live.has(key) || isReplaced(key));
  const changesOf = (kind: DefinitionChange["kind"], some: [string, SchemaDefinition][]): DefinitionChange[] =>
    inOrderOfUse(
      sql,
      some.map(([, one]) => one),
    ).map((definition) => ({
      kind,
      definition,
      ...(isReplaced(keyOfDefinition(definition)) && { isReplaced: true }),
    }));
  return [...changesOf("dropDefinition", drops).toReversed(), ...changesOf("createDefinition", creations)];
}

/** Each after those that it names. Triggers keep their order, which is the one that they fire in. */
function inOrderOfUse({ dialect }: EngineSql, all: SchemaDefinition[]): SchemaDefinition[] {
  const named = new Map(all.flatMap((one) => (one.on === undefined ? [[folded(one.name), one]] : [])));
  const [seen, ordered] = [new Set<SchemaDefinition>(), [] as SchemaDefinition[]];
  const visit = (definition: SchemaDefinition | undefined): void => {
    if (!definition || seen.has(definition)) return;
    seen.add(definition);
    for (const name of namesIn(dialect, definition.sql)) visit(named.get(name));
    ordered.push(definition);
  };
  for (const definition of all) visit(definition);
  return ordered;
}
