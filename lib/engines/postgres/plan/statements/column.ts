import type { Column, Sequence, Table } from "../../../../schema/schema";
import { isSequenceType, sequenceFor } from "../../../../schema/sequence";
import { quoteName, quoteQualified, quoteText } from "../../../../sql/quote";
import {
  columnClause,
  defaultClause,
  defaultOf,
  identityClause,
  notNullClause,
  sequenceClauses,
  typeClause,
  words,
} from "../../clauses";
import { asideName } from "../live/asides";
import { retyped, sequenceChanges, sequenceOf } from "../parts/sequence";
import type { Change, Retype, UpdateRows } from "../steps/change";
import { columnAccess } from "./access";
import { commentsOn } from "./comment";
import { columnDetailStatements } from "./details";
import { dollarQuoted } from "./dollar-quoted";
import { TRIGGER_VARIABLES, withTriggersOff } from "./triggers-off";

export function columnStatements(change: Extract<Change, { column: Column }>): string[] {
  const { table, column } = change;
  const name = quoteName(column.name);
  const alter = `ALTER TABLE ${"only" in change && change.only ? "ONLY " : ""}${quoteQualified(table)}`;
  switch (change.kind) {
    case "addColumn":
      return [
        ...serialSequence(table, column),
        `${alter} ADD COLUMN ${columnClause(table, column)}`,
        ...ownSequence(table, column),
        ...commentsOn({ kind: "column", table, column }),
        ...columnAccess(table, column),
      ];
    case "dropColumn":
      return [`${alter} DROP COLUMN ${name}`];
    case "retype":
      return [
        ...narrowerBounds(change).map((clauses) => `${alter} ALTER COLUMN ${name} ${clauses}`),
        `${alter} ${retypeClauses(change)
          .map((clause) => `ALTER COLUMN ${name} ${clause}`)
          .join(",\n  ")}`,
      ];
    case "setDefault":
      return [
        `${alter} ALTER COLUMN ${name} ${setDefault(table, column)}`,
        ...(change.starts ? advancePastRows(table, column, change.starts) : []),
      ];
    case "setNotNull":
      return [
        `${alter} ${column.details?.notNullName ? `ADD ${notNullClause(column)} ${name}` : `ALTER COLUMN ${name} SET NOT NULL`}`,
      ];
    case "setDetails":
      return columnDetailStatements(change);
    case "dropNotNull":
      return [`${alter} ALTER COLUMN ${name} DROP NOT NULL`];
    case "setGeneration":
      return [
        ...generationStatements(change, (clause) => `${alter} ALTER COLUMN ${name} ${clause}`),
        ...(change.from?.kind === column.generation?.kind ? [] : columnAccess(table, { ...column, grants: undefined })),
      ];
    case "updateRows":
      if (change.searchPath !== undefined) return onSearchPath(change, change.searchPath);
      return [change.isQuiet ? withoutTriggers(table, updateStatement(change)) : updateStatement(change)];
  }
}

export function updateStatement({ table, column, value, where, only }: UpdateRows): string {
  return `UPDATE ${only ? "ONLY " : ""}${quoteQualified(table)} SET ${quoteName(column.name)} = ${value} WHERE ${where}`;
}

/** The path changes once the UPDATE has been read and before its first row, so only its triggers are on it. */
function onSearchPath(change: UpdateRows, path: string): string[] {
  const switched = `(SELECT set_config('search_path', ${quoteText(path)}, true)) IS NOT NULL`;
  return [
    "SELECT set_config('modelwright.search_path', current_setting('search_path'), true)",
    updateStatement({ ...change, where: `(${change.where}) AND ${switched}` }),
    "SELECT set_config('search_path', current_setting('modelwright.search_path'), true)",
  ];
}

export function withoutTriggers(table: Table, update: string): string {
  const body = `#variable_conflict use_column\nDECLARE ${TRIGGER_VARIABLES}\nBEGIN\n  ${withTriggersOff(table, update)};\nEND`;
  return `DO ${dollarQuoted(`\n${body}\n`)}`;
}

/** An identity's sequence follows its column to a new type, which has to hold the bounds that it has then. */
function narrowerBounds({ from, column }: Retype): string[] {
  const [had, has] = [from.generation, sequenceOf(column)];
  if (had?.kind !== "identity" || !has || !isSequenceType(column.type)) return [];
  const [bounds, limit] = [retyped(had.sequence, column.type), BigInt(sequenceFor("", column).max)];
  const fits = BigInt(bounds.max) <= limit && BigInt(bounds.min) >= -limit - 1n;
  return fits ? [] : [`SET MINVALUE ${has.min} SET MAXVALUE ${has.max} SET START WITH ${has.start}`];
}

/** USING does not reach the default, so that is taken off and set anew. */
function retypeClauses({ table, column, from, using }: Retype): string[] {
  return [
    ...(defaultOf(table, from) === undefined ? [] : ["DROP DEFAULT"]),
    words(`TYPE ${typeClause(column)}`, using !== undefined && `USING ${using}`),
    ...(defaultOf(table, column) === undefined ? [] : [setDefault(table, column)]),
  ];
}

function setDefault(table: Table, column: Column): string {
  const given = defaultOf(table, column);
  return given === undefined ? "DROP DEFAULT" : `SET DEFAULT ${defaultClause(given)}`;
}

function generationStatements(
  { table, column, from, standalone }: Extract<Change, { kind: "setGeneration" }>,
  alterColumn: (clause: string) => string,
): string[] {
  const to = column.generation?.kind === "expression" ? undefined : column.generation;
  if (from?.kind === "expression") return [alterColumn("DROP EXPRESSION")];
  const had = from && sequenceName(table, from.sequence);
  if (!to) {
    if (from?.kind === "identity") return [alterColumn("DROP IDENTITY")];
    return [alterColumn("DROP DEFAULT"), standalone ? `ALTER SEQUENCE ${had} OWNED BY NONE` : `DROP SEQUENCE ${had}`];
  }
  if (from?.kind === to.kind) {
    const changes = sequenceChanges(from.sequence, to.sequence);
    const isAlways = to.kind === "identity" ? to.always : undefined;
    return [
      ...(changes ? [`ALTER SEQUENCE ${sequenceName(table, to.sequence)} ${changes}`] : []),
      ...(from.kind === "identity" && from.always !== isAlways
        ? [alterColumn(`SET GENERATED ${isAlways ? "ALWAYS" : "BY DEFAULT"}`)]
        : []),
      ...(standalone ? [...ownSequence(table, column), alterColumn(setDefault(table, column))] : []),
    ];
  }
  // The old sequence stays until the new one has its position, so that no number is given out twice.
  const aside = from && { ...from.sequence, name: asideName(from.sequence.name) };
  const setAside = aside ? [`ALTER SEQUENCE ${had} RENAME TO ${quoteName(aside.name)}`] : [];
  const position = startAfterRows(table, column, aside);
  if (to.kind === "identity") {
    return [
      ...setAside,
      alterColumn("DROP DEFAULT"),
      alterColumn(`ADD ${identityClause(table, column, to)}`),
      ...position,
      ...(aside ? [`DROP SEQUENCE ${sequenceName(table, aside)}`] : []),
    ];
  }
  return [
    ...setAside,
    ...serialSequence(table, column),
    ...position,
    ...(aside ? [alterColumn("DROP IDENTITY")] : []),
    ...ownSequence(table, column),
    alterColumn(setDefault(table, column)),
  ];
}

function sequenceName(table: Table, { name }: Sequence): string {
  return quoteQualified({ schema: table.schema, name });
}

export function serialSequence(table: Table, { generation }: Column): string[] {
  if (generation?.kind !== "serial") return [];
  const { sequence } = generation;
  const create = `CREATE SEQUENCE ${sequenceName(table, sequence)}`;
  return [words(create, sequence.type !== "bigint" && `AS ${sequence.type}`, sequenceClauses(sequence))];
}

export function ownSequence(table: Table, { generation, name }: Column): string[] {
  if (generation?.kind !== "serial") return [];
  return [
    `ALTER SEQUENCE ${sequenceName(table, generation.sequence)} OWNED BY ${quoteQualified(table)}.${quoteName(name)}`,
  ];
}

/** Moves a column's new sequence past the values that its rows hold, and past all that `earlier` gave out. */
export function startAfterRows(table: Table, column: Column, earlier?: Sequence): string[] {
  const sequence = sequenceOf(column);
  if (!sequence || !/^(smallint|integer|bigint|numeric)/.test(column.type)) return [];
  const [furthest, either, reaches] = sequence.increment.startsWith("-")
    ? ["min", "least", "<="]
    : ["max", "greatest", ">="];
  const held = `${furthest}(${quoteName(column.name)})${column.type.startsWith("numeric") ? "::bigint" : ""}`;
  const last = earlier
    ? `${either}(${held}, (SELECT last_value FROM ${sequenceName(table, earlier)} WHERE is_called))`
    : held;
  return [
    `SELECT setval(${quoteText(sequenceName(table, sequence))}, ${last}) FROM ${quoteQualified(table)} HAVING ${last} ${reaches} ${sequence.start}`,
  ];
}

/** The same for a sequence that no column owns. Other columns may share it, so it only ever moves on. */
function advancePastRows(
  table: Table,
  column: Column,
  { schema, sequence }: { schema: string; sequence: Sequence },
): string[] {
  if (!isSequenceType(column.type)) return [];
  const name = quoteQualified({ schema, name: sequence.name });
  const [furthest, reaches] = sequence.increment.startsWith("-") ? ["min", "<="] : ["max", ">="];
  const last = `${furthest}(${quoteName(column.name)})`;
  return [
    `SELECT setval(${quoteText(name)}, ${last}) FROM ${quoteQualified(table)} HAVING ${last} ${reaches} (SELECT last_value FROM ${name}) AND ${last} BETWEEN ${sequence.min} AND ${sequence.max}`,
  ];
}
