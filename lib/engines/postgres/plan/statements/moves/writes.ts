import { commonType, parseType } from "../../../../../design/field-type";
import { type Column, findByName, nameKey, type Table } from "../../../../../schema/schema";
import { mentionedColumns } from "../../../../../sql/mentions";
import { quoteName, quoteText } from "../../../../../sql/quote";
import { relabel } from "../../parts/labels";
import { isOneOf } from "../../parts/new-keys";
import type { MoveRows } from "../../steps/change";
import type { FieldsMove, Pair, Pointer, RowsMove } from "../../steps/move";
import { grouping, hasAny } from "./keys";
import { columnIn, fromText, of, type Reader, type Write } from "./reader";

/** In order. None reads what an earlier one has written. */
export function writesOf(change: MoveRows, read: Reader): Write[] {
  const { move } = change;
  if (change.stage === "keys") return [];
  if (move.kind === "key") return move.pointers.map((pointer) => repoint(change, read, pointer));
  if (move.kind === "rows") return rowWrites(change, move, read);
  return move.link.side === "to" ? toChildren(change, move, read) : toParents(change, move, read);
}

function rowWrites(change: MoveRows, move: RowsMove, read: Reader): Write[] {
  const { source, table, kept } = change;
  const { from, to } = move;
  const values = new Map(carried(change, read, move.columns));
  const give = (name: string, text: string): void => {
    const column = columnIn(table, name);
    values.set(column, fromText(change, read, column, text));
  };
  give(to.key, "keys.after");
  const joins = [`JOIN ${read.keys("keys")} ON keys.before = ${of("source", from.key)}::text`];
  const keptRows = kept?.rows;
  if (kept && keptRows) {
    joins.push(
      `LEFT JOIN ${kept.keys} was ON was.after = keys.before LEFT JOIN ${keptRows} kept ON ${of("kept", to.key)} = was.before`,
    );
    for (const column of table.columns.filter((one) => !values.has(one) && one.generation?.kind !== "expression")) {
      const old = fromText(change, read, column, `to_jsonb(kept) ->> ${quoteText(column.name)}`);
      values.set(column, `CASE WHEN was.before IS NULL THEN ${read.sql(column.default ?? "NULL")} ELSE ${old} END`);
    }
  }
  if (to.typeColumn !== undefined) give(to.typeColumn, arrivingType(move, keptRows !== undefined));
  const names = new Map(move.columns);
  for (const [place, { column, types }] of move.ownPointers.entries()) {
    const alias = `pointed_${place + 1}`;
    const isOfModel = types ? ` AND ${isOneOf(of("source", types.column), types.values)}` : "";
    joins.push(`LEFT JOIN ${read.keys(alias)} ON ${alias}.before = ${of("source", column)}::text${isOfModel}`);
    give(names.get(column) ?? column, `coalesce(${alias}.after, ${of("source", column)}::text)`);
    if (!types) continue;
    const type = `${of("source", types.column)}::text`;
    give(
      names.get(types.column) ?? types.column,
      `CASE WHEN ${alias}.after IS NULL THEN ${type} ELSE ${relabel(type, types.values)} END`,
    );
  }
  const rows = read.rows(
    source,
    source.columns.map(({ name }) => name),
    "source",
  );
  const isOnSource = ({ table: owner }: Pointer): boolean => nameKey(owner) === nameKey(source);
  const leaves = from.base !== undefined;
  return [
    ...move.pointers.filter((one) => !isOnSource(one)).map((one) => repoint(change, read, one)),
    { kind: "insert", table, values: filled(change, read, values), from: [rows, ...joins].join("\n  ") },
    ...(leaves
      ? [{ kind: "delete" as const, table: source, where: isMoving(move, read, "target"), reads: [from.key] }]
      : []),
    ...(leaves ? move.pointers.filter(isOnSource).map((one) => repoint(change, read, one)) : []),
  ];
}

export function isMoving({ from }: RowsMove, read: Reader, alias: string): string {
  return `EXISTS (SELECT FROM ${read.keys("keys")} WHERE keys.before = ${of(alias, from.key)}::text)`;
}

/** A row of no known subclass is one of the model. A revert gives a row the very value that it had, unless its type has changed since. */
function arrivingType({ from, to, types }: RowsMove, hasKept: boolean): string {
  const mapped = (column: string | undefined, pairs: Pair[]): string => {
    const [[, own] = ["", ""], ...others] = pairs;
    const cases = others.map(([had, has]) => `WHEN ${quoteText(had)} THEN ${quoteText(has)}`);
    return column === undefined || cases.length === 0
      ? quoteText(own)
      : `CASE ${column} ${cases.join(" ")} ELSE ${quoteText(own)} END`;
  };
  const now = mapped(from.typeColumn && `${of("source", from.typeColumn)}::text`, types);
  if (!hasKept || to.typeColumn === undefined) return now;
  const old = of("kept", to.typeColumn);
  const same = types.map(([, has]): Pair => [has, has]);
  return `CASE WHEN was.before IS NOT NULL AND ${mapped(old, same)} = ${now} THEN ${old} ELSE ${now} END`;
}

function repoint(change: MoveRows, read: Reader, { table: name, column, types }: Pointer): Write {
  const table = findByName(change.others, name) ?? change.table;
  const own = `${of("target", column)}::text`;
  const values: [Column, string][] = [
    [columnIn(table, column), fromText(change, read, columnIn(table, column), "keys.after")],
  ];
  const update = { kind: "update" as const, table, values, from: read.keys("keys") };
  if (!types) return { ...update, on: `keys.before = ${own} AND keys.after <> keys.before`, reads: [column] };
  const [typeColumn, type] = [columnIn(table, types.column), of("target", types.column)];
  const renamed = types.values.filter(
    ([from, to], place) => from !== to && types.values.findIndex(([one]) => one === from) === place,
  );
  if (renamed.length > 0)
    values.push([typeColumn, fromText(change, read, typeColumn, relabel(`${type}::text`, renamed))]);
  return { ...update, on: `keys.before = ${own} AND ${isOneOf(type, types.values)}`, reads: [column, types.column] };
}

/** Each row that links to the source takes its values. */
function toChildren(change: MoveRows, { from, columns, link }: FieldsMove, read: Reader): Write[] {
  const { table, source, creates, hasLinks } = change;
  const values = carried(change, read, columns);
  const rows = read.rows(
    from,
    source.columns.map(({ name }) => name),
    "source",
  );
  const on = `${of("target", link.column)} = ${of("source", link.key)}`;
  const isAlone = hasLinks
    ? ` AND NOT EXISTS (SELECT FROM ${read.rows(table, [link.column], "target")} WHERE ${on})`
    : "";
  const lacking = `${rows} WHERE ${hasAny(
    "source",
    columns.map(([name]) => name),
  )}${isAlone} ORDER BY ${of("source", link.key)}`;
  const updates: Write[] = hasLinks ? [{ kind: "update", table, values, from: rows, on, reads: [link.column] }] : [];
  if (!creates) return updates;
  const inserted = new Map([...values, [columnIn(table, link.column), of("source", link.key)]]);
  return [...updates, { kind: "insert", table, values: filled(change, read, inserted), from: lacking }];
}

/** Each row that the source links to takes its values. */
function toParents(change: MoveRows, move: FieldsMove, read: Reader): Write[] {
  const { table, source, creates, hasLinks } = change;
  const { from, columns, link } = move;
  const values = carried(change, read, columns);
  const rows = read.rows(from, [...source.columns.map(({ name }) => name), link.column], "source");
  const writes: Write[] = [];
  if (hasLinks) {
    const own = of("source", link.column);
    const linked = `(SELECT DISTINCT ON (${own}) source.* FROM ${rows}) source`;
    writes.push({
      kind: "update",
      table,
      values,
      from: linked,
      on: `${of("target", link.key)} = ${own}`,
      reads: [link.key],
    });
  }
  if (!creates) return writes;
  const { group, isUnlinked, reads } = grouping(change, move);
  const key = columnIn(table, link.key);
  const isThere = `EXISTS (SELECT FROM ${read.rows(table, [key.name], "target")} WHERE ${of("target", key.name)}::text = keys.after)`;
  const holder = findByName(change.others, source) ?? source;
  const pointer = columnIn(holder, link.column);
  return [
    ...writes,
    {
      kind: "insert",
      table,
      values: filled(change, read, new Map([[key, fromText(change, read, key, "keys.after")], ...values])),
      from: `(SELECT DISTINCT ON (${group("source")}) source.* FROM ${rows} WHERE ${isUnlinked("source")}) source
  JOIN ${read.keys("keys")} ON keys.before = ${group("source")}${hasLinks ? ` WHERE NOT ${isThere}` : ""}`,
    },
    {
      kind: "update",
      table: holder,
      values: [[pointer, fromText(change, read, pointer, "keys.after")]],
      from: read.keys("keys"),
      on: `keys.before = ${group("target")} AND ${isUnlinked("target")}`,
      reads,
    },
  ];
}

function carried(change: MoveRows, read: Reader, columns: Pair[]): [Column, string][] {
  return columns.map(([from, to]) => {
    const [had, has] = [columnIn(change.source, from), columnIn(change.table, to)];
    return [
      has,
      isSameCommonType(had, has) ? of("source", from) : fromText(change, read, has, `${of("source", from)}::text`),
    ];
  });
}

/** Any other type may be made anew by the same upgrade, under the same name. */
export function isSameCommonType(one: Column, other: Column): boolean {
  return one.type === other.type && commonType(parseType(one.type).name) !== undefined;
}

/** A fill serves the columns that the arriving rows lack, and those that need a value. */
function filled(change: MoveRows, read: Reader, values: Map<Column, string>): [Column, string][] {
  const all = new Map(values);
  const readable = (table: Table, name: string): boolean => table.columns.some((one) => one.name === name);
  for (const column of change.table.columns) {
    const fill = change.fills.get(column.name);
    const given = values.get(column);
    if (fill === undefined || !column.notNull) continue;
    const row = [...mentionedColumns(fill)]
      .filter((name) => readable(change.source, name))
      .map((name) => of("source", name));
    const text = `(SELECT (${read.sql(fill)})::text FROM (SELECT ${row.join(", ")}) ${quoteName(change.table.name)})`;
    const value = fromText(change, read, column, text);
    all.set(column, given === undefined ? value : `coalesce(${given}, ${value})`);
  }
  return change.table.columns.flatMap((column): [Column, string][] => {
    const value = all.get(column);
    return value === undefined ? [] : [[column, value]];
  });
}
