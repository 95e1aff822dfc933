import { commonType, parseType, shortType } from "../../../../../design/field-type";
import { placeName } from "../../../../../schema/place-name";
import { displayName, nameKey, type Table } from "../../../../../schema/schema";
import type { MoveRows } from "../../steps/change";
import type { FieldsMove, RowsMove } from "../../steps/move";
import { columnIn, of, type Reader, textOf } from "./reader";
import { isMoving, isSameCommonType } from "./writes";

/** Rows that a move would lose or change, though no statement would fail on them. */
export interface Refusal {
  table: Pick<Table, "schema" | "name">;
  /** All that follows FROM. */
  rows: string;
  /** Completes "3 rows of notes". */
  complaint: string;
}

/** A preview counts them, and the step tests them again under its locks. */
export function refusalsOf(change: MoveRows, read: Reader): Refusal[] {
  const { move } = change;
  if (change.stage === "keys" || move.kind === "key") return [];
  const own = move.kind === "rows" ? leftPointing(change, move, read) : disagreeing(change, move, read);
  return [...own, ...unfit(change, move, read)];
}

/** A foreign key might even delete them. */
function leftPointing({ source, staying }: MoveRows, move: RowsMove, read: Reader): Refusal[] {
  return staying.map(({ table, key: { columns, targetColumns } }) => {
    const isSelf = nameKey(table) === nameKey(source);
    const joined = columns.map((name, place) => `${of("other", name)} = ${of("source", targetColumns[place] ?? name)}`);
    const pointed = `SELECT FROM ${read.rows(source, [...targetColumns, move.from.key], "source")} WHERE ${joined.join(" AND ")} AND ${isMoving(move, read, "source")}`;
    const rows = read.rows(table, [...columns, ...(isSelf ? [move.from.key] : [])], "other");
    return {
      table,
      rows: `${rows} WHERE EXISTS (${pointed})${isSelf ? ` AND NOT ${isMoving(move, read, "other")}` : ""}`,
      complaint: `would point at nothing through ${columns.join(" and ")}, since the rows of ${move.label} leave ${displayName(source)}. Clear those links first, or have the association point at ${move.label}.`,
    };
  });
}

function disagreeing(change: MoveRows, { from, columns, link }: FieldsMove, read: Reader): Refusal[] {
  if (link.side === "to" || !change.hasLinks) return [];
  const names = columns.map(([name]) => name);
  const rows = (alias: string): string => read.rows(from, [...names, link.column], alias);
  const parents = read.rows(change.table, [link.key], "target");
  const several = `SELECT ${of("other", link.column)} FROM ${rows("other")} JOIN ${parents} ON ${of("target", link.key)} = ${of("other", link.column)} GROUP BY 1 HAVING count(DISTINCT ${textOf("other", names)}) > 1`;
  const [[old, name] = ["", ""]] = columns;
  const flag = `--not-rename ${placeName(from, old)}=${placeName(change.table, name)}`;
  return [
    {
      table: from,
      rows: `${rows("source")} WHERE ${of("source", link.column)} IN (${several})`,
      complaint: `would give several values of ${names.join(" and ")} to one row of ${displayName(change.table)}, which holds one. Delete or correct all but one for each ${link.column}${change.isRevert ? "" : `, or leave the values behind with ${flag}`}.`,
    },
  ];
}

function unfit(change: MoveRows, move: RowsMove | FieldsMove, read: Reader): Refusal[] {
  const { source, table } = change;
  return move.columns.flatMap(([from, to]) => {
    const [had, has] = [columnIn(source, from), columnIn(table, to)];
    if (isSameCommonType(had, has)) return [];
    const own = `${of("source", from)}::text`;
    const back = commonType(parseType(had.type).name) ? `::text::${had.type}` : "";
    const rows = read.rows(source, [from, ...(move.kind === "rows" ? [move.from.key] : [])], "source");
    const differs = `${own}${read.sql(`::${has.type}`)}${back}::text <> ${own}`;
    return {
      table: source,
      rows: `${rows} WHERE ${move.kind === "rows" ? `CASE WHEN ${isMoving(move, read, "source")} THEN ${differs} END` : differs}`,
      complaint: `would have ${from} changed on the way to ${displayName(table)}.${to}, which is ${shortType(has.type)}. Give both the same type, and change that in an upgrade of its own.`,
    };
  });
}
