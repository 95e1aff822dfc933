import type { Design } from "../../design/design";
import { dialectOf } from "../../design/dialect";
import type { Field } from "../../design/field";
import { typeSql } from "../../design/field-type";
import { derivedId } from "../../design/id";
import { defaultObjectName } from "../../design/naming";
import { type Dialect, QUOTE } from "../../sql/dialect";
import { type Column, type Constraint, type Index, primaryKeyOf, type Table } from "../schema";
import { sparse } from "../sparse";
import { freeName } from "./draft";

/** A field's column on SQLite or MySQL. */
export function dialectColumn(design: Design, field: Field): Column {
  const dialect = dialectOf(design);
  const { type: given, generation, collation, charset, onUpdate, invisible, srid, onConflict } = field;
  const type = typeSql(given, design.enums, dialect);
  const labels = given.kind === "enum" ? design.enums.find(({ id }) => id === given.enumId)?.labels : undefined;
  return {
    name: field.column ?? field.name,
    type,
    ...sparse({
      default: !generation && dialectDefault(field, type, dialect),
      autoIncrement: generation && generation.kind !== "expression",
      generation: generation?.kind === "expression" && {
        kind: generation.kind,
        expression: generation.expression,
        ...sparse({ virtual: generation.virtual }),
      },
      labels: labels?.map(({ id, name }) => ({ origin: { id, label: name }, name })),
      comment: field.comment || undefined,
    }),
    ...sparse({ collation, charset, onUpdate, invisible, srid, onConflict }),
  };
}

const BOOLEAN_TYPE = /^(boolean|tinyint\(1\))$/;
const NUMBER_TYPE = /^((tiny|small|medium|big)?int(eger)?|numeric|decimal|real|float|double|boolean)\b/;

/** Numbers are bare, and neither database has a truth value but 1 and 0. */
export function dialectDefault(
  { default: given }: Pick<Field, "default">,
  type: string,
  dialect: Dialect,
): string | undefined {
  if (given?.kind !== "value") return given?.expression;
  const { value } = given;
  if (BOOLEAN_TYPE.test(type) && /^(true|false)$/.test(value)) return value === "true" ? "1" : "0";
  return NUMBER_TYPE.test(type) && /^-?\d+(\.\d+)?$/.test(value) ? value : QUOTE[dialect].text(value);
}

/** SQLite keeps no comments. It has no enums either, so a check keeps such a column to its labels. */
export function fitToSqlite(table: Table): void {
  for (const part of [table, ...table.columns, ...table.indexes, ...table.constraints]) delete part.comment;
  const quote = QUOTE.sqlite;
  for (const { origin, name, labels } of table.columns) {
    if (!origin || !labels) continue;
    table.constraints.push({
      kind: "check",
      origin: { ...origin, id: derivedId(origin.id, "check", "labels") },
      name: freeName(table, defaultObjectName(table.name, [name], "check")),
      expression: `${quote.name(name)} IN (${labels.map((label) => quote.text(label.name)).join(", ")})`,
    });
  }
}

/** Makes the table what MySQL would make of it: its key is PRIMARY, a unique constraint is an index, and each foreign key has one. */
export function fitToMysql(table: Table): void {
  const key = primaryKeyOf(table);
  if (key) key.name = "PRIMARY";
  table.indexes.push(...table.constraints.flatMap(uniqueIndex));
  table.constraints = table.constraints.filter(({ kind }) => kind !== "unique");
  for (const constraint of table.constraints) {
    if (constraint.kind !== "foreignKey" || hasIndexOn(table, constraint.columns)) continue;
    const { origin, name, columns } = constraint;
    table.indexes.push({
      kind: "index",
      ...(origin && { origin: { ...origin, id: derivedId(origin.id, "index") } }),
      name,
      keys: columns.map((column) => ({ column })),
    });
  }
}

function uniqueIndex(constraint: Constraint): Index[] {
  if (constraint.kind !== "unique") return [];
  const { origin, name, columns, columnOptions, comment } = constraint;
  const keys = columns.map((column, place) => ({ column, ...sparse(columnOptions?.[place] ?? {}) }));
  return [{ kind: "index", origin, name, keys, unique: true, ...sparse({ comment }) }];
}

function hasIndexOn(table: Table, columns: string[]): boolean {
  const key = primaryKeyOf(table);
  const lists = table.indexes
    .filter(({ method }) => method !== "fulltext" && method !== "spatial")
    .map(({ keys }) => keys.map((part) => ("column" in part && !part.length ? part.column : undefined)));
  return [key?.columns ?? [], ...lists].some((list) => columns.every((column, place) => list[place] === column));
}

/** MySQL refuses a foreign key between texts of different collations, so a derived column takes that of its target. */
export function matchCollation(column: Column, table: Table, target?: Column, targetTable?: Table): void {
  if (!target || !targetTable || !/char|^enum/.test(target.type)) return;
  const { charset, collation } = target.charset || target.collation ? target : targetTable;
  if (charset !== table.charset || collation !== table.collation) Object.assign(column, sparse({ charset, collation }));
}
