import { type Column, primaryKeyOf, type Table } from "../../../../../schema/schema";
import { quoteQualified, quoteText } from "../../../../../sql/quote";
import { codeTokens, isWord } from "../../../../../sql/tokens";
import { isOneOf } from "../../parts/new-keys";
import { isWholeNumber } from "../../parts/types";
import type { MoveRows } from "../../steps/change";
import type { FieldsMove, KeyMove, Pointer, RowsMove } from "../../steps/move";
import { columnIn, of, type Reader, textOf } from "./reader";

/** The query that chooses a move's keys. Nothing, where it needs none. */
export function keysQuery(change: MoveRows, read: Reader): string | undefined {
  const { move } = change;
  if (move.kind === "rows") return rowKeys(change, move, read);
  if (move.kind === "key") return newKeys(change, move, read);
  return change.creates && move.link.side === "from" ? parentKeys(change, move, read) : undefined;
}

/** A row keeps its key where that is free. A revert first gives it the one that it had. */
function rowKeys(change: MoveRows, { from, to, types }: RowsMove, read: Reader): string {
  const { kept } = change;
  const key = columnIn(change.table, to.key);
  const own = of("source", from.key);
  const typeColumn = from.base === undefined ? undefined : from.typeColumn;
  const wishes = `SELECT ${own}::text AS before, ${kept ? `coalesce(kept.before::${key.type}, ${own})` : own} AS wish, ${kept ? "kept.before IS NULL" : "false"} AS is_late, ${own} AS place
    FROM ${read.rows(from.table, [from.key, typeColumn ?? from.key], "source")}${kept ? ` LEFT JOIN ${kept.keys} kept ON kept.after = ${own}::text` : ""}${typeColumn === undefined ? "" : ` WHERE ${isOneOf(of("source", typeColumn), types)}`}`;
  return numbered(wishes, change.table, key, read);
}

/** What points at no row gets a key too, and so still points at none. */
function newKeys({ table, kept }: MoveRows, move: KeyMove, read: Reader): string {
  const key = columnIn(table, move.key);
  const held = [{ table: move.table, column: move.key }, ...move.pointers].map(
    ({ table: owner, column, types }: Pointer) =>
      `SELECT ${of("source", column)}::text AS before FROM ${read.rows(owner, [column, types?.column ?? column], "source")}${types ? ` WHERE ${isOneOf(of("source", types.column), types.values)}` : ""}`,
  );
  const wishes = `SELECT held.before, ${kept ? "kept.before" : "NULL"}::${key.type} AS wish, false AS is_late, held.before AS place
    FROM (${held.join("\n      UNION ")}) held${kept ? ` LEFT JOIN ${kept.keys} kept ON kept.after = held.before` : ""} WHERE held.before IS NOT NULL`;
  return numbered(wishes, undefined, key, read);
}

/** Each row without a link gets a row to link to. Where equal rows are merged, one that is there already serves. */
function parentKeys(change: MoveRows, move: FieldsMove, read: Reader): string {
  const { table } = change;
  const { group, isUnlinked, reads, merges } = grouping(change, move);
  const order = primaryKeyOf(change.source)?.columns ?? [];
  const place = `row_number() OVER (ORDER BY ${order.map((name) => of("source", name)).join(", ") || group("source")})`;
  const names = move.columns.map(([, name]) => name);
  const existing = `SELECT ${textOf("target", names)} AS before, min(${of("target", move.link.key)}::text) AS after FROM ${read.rows(table, [...names, move.link.key], "target")} GROUP BY 1`;
  const reuses = merges && change.hasLinks;
  const key = columnIn(table, move.link.key);
  const wishes = `SELECT before, NULL::${key.type} AS wish, false AS is_late, min(place) AS place
    FROM (SELECT ${group("source")} AS before, ${place} AS place FROM ${read.rows(move.from, [...reads, ...order], "source")} WHERE ${isUnlinked("source")}) unlinked${reuses ? `\n    WHERE NOT EXISTS (SELECT FROM (${existing}) existing WHERE existing.before = unlinked.before)` : ""} GROUP BY before`;
  return `${numbered(wishes, table, key, read)}${reuses ? `\nUNION ALL ${existing}` : ""}`;
}

export interface Grouping {
  /** The rows with the same text share one row of the target. */
  group(alias: string): string;
  /** A row with none of the values gets no link, unless it has to have one. */
  isUnlinked(alias: string): string;
  reads: string[];
  merges: boolean;
}

/** Equal rows are merged where the target has a unique rule on the values, or the source has no key to tell them apart. */
export function grouping({ source, table, others }: MoveRows, { columns, link }: FieldsMove): Grouping {
  const [values, names] = [columns.map(([from]) => from), columns.map(([, to]) => to)];
  const key = primaryKeyOf(source)?.columns;
  const isOnValues = (list: (string | undefined)[]): boolean => list.every((name) => names.includes(name ?? ""));
  const merges =
    !key ||
    table.constraints.some((rule) => rule.kind === "unique" && isOnValues(rule.columns)) ||
    table.indexes.some(
      ({ unique, keys }) => unique && isOnValues(keys.map((one) => ("column" in one ? one.column : undefined))),
    );
  const isRequired = others.some(({ columns: all }) =>
    all.some(({ name, notNull }) => name === link.column && notNull),
  );
  return {
    group: (alias) => textOf(alias, merges || !key ? values : key),
    isUnlinked: (alias) => `${of(alias, link.column)} IS NULL${isRequired ? "" : ` AND ${hasAny(alias, values)}`}`,
    reads: [...values, link.column, ...(key ?? [])],
    merges,
  };
}

export function hasAny(alias: string, columns: string[]): string {
  return `num_nonnulls(${columns.map((name) => of(alias, name)).join(", ")}) > 0`;
}

/** Grants each wish that `home` has room for, once, and gives the others a key that is new. */
function numbered(wishes: string, home: Table | undefined, key: Column, read: Reader): string {
  const taken = home && read.rows(home, [key.name], "taken");
  const isFirst = "wish IS NOT NULL AND row_number() OVER (PARTITION BY wish ORDER BY is_late, place) = 1";
  const highest = [
    "max(wish) OVER ()",
    ...(taken ? [`(SELECT max(${of("taken", key.name)}) FROM ${taken})`] : []),
    ...(home && !read.isPreview ? [`pg_sequence_last_value(${sequenceOfKey(home, key)})`] : []),
  ];
  const uuid = read.isPreview ? "md5(before)::uuid" : (key.default ?? "gen_random_uuid()");
  const fresh = isWholeNumber(key.type)
    ? `greatest(0, ${highest.join(", ")}) + row_number() OVER (PARTITION BY is_free ORDER BY place)`
    : key.type === "uuid"
      ? uuid
      : "wish";
  return `SELECT before, (CASE WHEN is_free THEN wish ELSE ${fresh} END)::text AS after
FROM (SELECT wishes.*, ${isFirst}${taken ? ` AND ${of("taken", key.name)} IS NULL` : ""} AS is_free
  FROM (${wishes}) wishes${taken ? `\n  LEFT JOIN ${taken} ON ${of("taken", key.name)} = wishes.wish` : ""}) wishes`;
}

/** SQL for the sequence that a key draws from, which is NULL where there is none. */
export function sequenceOfKey(table: Table, { name, default: given = "" }: Column): string {
  const [call, , argument] = codeTokens(given);
  return isWord(call, "nextval") && argument?.kind === "string"
    ? `${quoteText(argument.value)}::regclass`
    : `pg_get_serial_sequence(${quoteText(quoteQualified(table))}, ${quoteText(name)})::regclass`;
}
