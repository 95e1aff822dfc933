import { displayName, findByName, primaryKeyOf } from "../../../../../schema/schema";
import { quoteName, quoteQualified } from "../../../../../sql/quote";
import { keysTable } from "../../parts/new-keys";
import { isWholeNumber } from "../../parts/types";
import type { MoveRows } from "../../steps/change";
import { withoutTriggers } from "../column";
import { stopIfAny } from "../guard";
import { keysQuery, sequenceOfKey } from "./keys";
import { of, tableReader, type Write } from "./reader";
import { refusalsOf } from "./refusals";
import { writesOf } from "./writes";

export function moveStatements(change: MoveRows): string[] {
  const read = tableReader(change);
  const query = change.stage === "keys" || change.move.kind === "fields" ? keysQuery(change, read) : undefined;
  const keys =
    query === undefined
      ? []
      : [`CREATE TEMPORARY TABLE ${keysTable(change)} ON COMMIT DROP AS\n${query}`, `ANALYZE ${keysTable(change)}`];
  if (change.stage === "keys") return change.move.kind === "key" ? [...keys, ...lookUp(change)] : keys;
  return [
    ...keys,
    ...refusalsOf(change, read).map(({ table, rows }) =>
      stopIfAny(rows, `${displayName(table)} now holds rows that the move would lose`),
    ),
    ...writesOf(change, read).flatMap((write) => [
      // Rows that only change their place are no news to a trigger, which would stamp or log every one.
      findByName(change.triggered, write.table) ? withoutTriggers(write.table, statementOf(write)) : statementOf(write),
      ...(write.kind === "insert" ? advanceSequence(change, write) : []),
    ]),
  ];
}

/** USING takes no subquery. A body like this one depends on the table, and goes with it at the commit. */
function lookUp(change: MoveRows): string[] {
  const table = keysTable(change);
  return [
    `CREATE INDEX ON ${table} (before)`,
    `CREATE FUNCTION ${table}(text) RETURNS text LANGUAGE sql STABLE RETURN (SELECT after FROM ${table} WHERE before = $1)`,
  ];
}

function statementOf(write: Write): string {
  const table = quoteQualified(write.table);
  if (write.kind === "delete") return `DELETE FROM ${table} target WHERE ${write.where}`;
  const { values, from } = write;
  if (write.kind === "update") {
    const list = values.map(([{ name }, value]) => `${quoteName(name)} = ${value}`);
    return `UPDATE ${table} target SET ${list.join(", ")}\nFROM ${from} WHERE ${write.on}`;
  }
  const names = values.map(([{ name }]) => quoteName(name));
  const overriding = values.some(([{ generation }]) => generation?.kind === "identity" && generation.always);
  return `INSERT INTO ${table} (${names.join(", ")})${overriding ? " OVERRIDING SYSTEM VALUE" : ""}\nSELECT ${values.map(([, value]) => value).join(", ")}\nFROM ${from}`;
}

/** The key's sequence only ever moves on: past the rows, and past all that the table which they left has given out. */
function advanceSequence({ move, source }: MoveRows, { table, values }: Write & { kind: "insert" }): string[] {
  const key = values.find(([{ name }]) => primaryKeyOf(table)?.columns.join() === name)?.[0];
  if (!key || !isWholeNumber(key.type)) return [];
  const sequence = sequenceOfKey(table, key);
  const had = move.kind === "rows" ? source.columns.find(({ name }) => name === move.from.key) : undefined;
  const given = had ? [`pg_sequence_last_value(${sequenceOfKey(source, had)})`] : [];
  const last = `greatest(${[`max(${of("target", key.name)})`, ...given].join(", ")})`;
  return [
    `SELECT setval(${sequence}, ${last}) FROM ${quoteQualified(table)} target HAVING ${last} > coalesce(pg_sequence_last_value(${sequence}), 0)`,
  ];
}
