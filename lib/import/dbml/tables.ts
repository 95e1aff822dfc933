import type { Database, Column as DbmlColumn, Index as DbmlIndex, Table as DbmlTable } from "@dbml/parse";
import { enumTypeSql, parseType, typeSql } from "../../design/field-type";
import { cutName } from "../../design/naming";
import { mentionedColumns } from "../../design/sql/mentions";
import { quoteQualified, quoteText } from "../../design/sql/quote";
import { automaticName } from "../../postgres/automatic-name";
import type { Column, QualifiedName, Table } from "../../schema/schema";
import { sequenceFor } from "../../schema/sequence";
import { sparse } from "../../schema/sparse";

const SERIALS = new Map([
  ["smallserial", "smallint"],
  ["serial2", "smallint"],
  ["serial", "integer"],
  ["serial4", "integer"],
  ["bigserial", "bigint"],
  ["serial8", "bigint"],
]);

export function qualified(schemaName: string | null | undefined, name: string): QualifiedName {
  return { schema: cutName(schemaName ?? "public"), name: cutName(name) };
}

/** A table as DBML's own SQL export makes it, but for its foreign keys. What has no name gets the one that PostgreSQL would give it. */
export function tableOf(database: Readonly<Database>, source: DbmlTable): Table {
  const { fields, indexes, checks } = withPartials(database, source);
  const name = qualified(source.schemaName, source.name);
  const table: Table = {
    ...name,
    columns: fields.map((field) => columnOf(database, name.name, field)),
    indexes: [],
    constraints: [],
    ...sparse({ comment: source.note?.value }),
  };
  const listedKey = indexes.find(({ pk }) => pk);
  const key =
    listedKey?.columns.map(({ value }) => cutName(value)) ??
    fields.filter(({ pk }) => pk).map((field) => cutName(field.name));
  if (key.length > 0)
    table.constraints.push({ kind: "primaryKey", name: listedKey?.name ?? freeName(table, [], "pkey"), columns: key });
  for (const column of table.columns) if (key.includes(column.name)) column.notNull = true;
  for (const columns of fields.filter(({ unique }) => unique).map((field) => [cutName(field.name)])) {
    // The server makes no second index for a key's own column.
    if (columns.join() !== key.join())
      table.constraints.push({ kind: "unique", name: freeName(table, columns, "key"), columns });
  }
  for (const { name: given, expression } of [...fields.flatMap((field) => field.checks), ...checks]) {
    const columns = [...mentionedColumns(expression)].filter((word) =>
      table.columns.some((column) => column.name === word),
    );
    table.constraints.push({
      kind: "check",
      name: given ?? freeName(table, columns.length === 1 ? columns : [], "check"),
      expression,
    });
  }
  for (const index of indexes) if (!index.pk) addIndex(table, index);
  return table;
}

export function freeName(table: Table, columns: string[], suffix: string): string {
  const taken = [...table.constraints, ...table.indexes].map(({ name }) => name);
  for (let number = 0; ; number += 1) {
    const name = automaticName(table.name, columns, suffix + (number || ""));
    if (!taken.includes(name)) return name;
  }
}

/** A partial's columns go where it is named. A table's own column, or a later partial's, takes the place of one with its name. */
function withPartials(
  { tablePartials }: Readonly<Database>,
  source: DbmlTable,
): Pick<DbmlTable, "fields" | "indexes" | "checks"> {
  const partials = source.partials.flatMap(({ name, order }) =>
    tablePartials.filter((partial) => partial.name === name).map((partial) => ({ ...partial, order })),
  );
  const groups = source.fields.map((field) => [field]);
  for (const { order, fields } of partials) groups.splice(order, 0, fields);
  const winners = new Map([...partials, source].flatMap(({ fields }) => fields).map((field) => [field.name, field]));
  return {
    fields: groups.flat().filter((field) => winners.get(field.name) === field),
    indexes: [source, ...partials].flatMap(({ indexes }) => indexes),
    checks: [source, ...partials].flatMap(({ checks }) => checks),
  };
}

function columnOf({ enums }: Readonly<Database>, table: string, field: DbmlColumn): Column {
  const { schemaName, type_name: written } = field.type;
  const element = written.replace(/(\[\d*\])+$/, "");
  const found = enums.find(
    (type) => type.name === element && (type.schemaName ?? "public") === (schemaName ?? "public"),
  );
  const serial = SERIALS.get(written.toLowerCase());
  const own = found
    ? enumTypeSql(qualified(schemaName, element))
    : schemaName && quoteQualified(qualified(schemaName, element));
  const column = {
    name: cutName(field.name),
    type: serial ?? (own ? own + written.slice(element.length) : typeSql(parseType(written), [])),
  };
  const sequence = sequenceFor(table, column, { name: automaticName(table, [column.name], "seq") });
  return {
    ...column,
    ...sparse({
      notNull: field.not_null || field.increment || serial !== undefined,
      default: !field.increment && defaultSql(field),
      generation: serial
        ? { kind: "serial" as const, sequence }
        : field.increment && { kind: "identity" as const, sequence },
      comment: field.note?.value,
    }),
  };
}

function defaultSql({ dbdefault }: DbmlColumn): string | undefined {
  if (!dbdefault) return undefined;
  const text = String(dbdefault.value);
  if (dbdefault.type === "string") return quoteText(text);
  return /^null$/i.test(text) ? undefined : text;
}

function addIndex(table: Table, { name, columns, unique, type, note }: DbmlIndex): void {
  const words = columns.map((key) =>
    key.type === "column" ? key.value : (/^(\w+)\(.*\)$/s.exec(key.value)?.[1]?.toLowerCase() ?? "expr"),
  );
  const method = type?.toLowerCase();
  table.indexes.push({
    name: name ?? freeName(table, words, "idx"),
    keys: columns.map((key) => ({
      ...(key.type === "column" ? { column: cutName(key.value) } : { expression: key.value }),
      ...sparse({ descending: key.sortOrder === "desc" }),
    })),
    ...sparse({ unique, method: method !== "btree" && method, comment: note?.value }),
  });
}
