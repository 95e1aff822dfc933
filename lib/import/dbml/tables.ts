import type { Gap } from "../../design/design";
import { commonType, enumTypeSql, parseType, typeSql } from "../../design/field-type";
import { bearingOn } from "../../design/gap";
import { counted } from "../../design/inflection";
import { cutName } from "../../design/naming";
import { automaticName } from "../../schema/automatic-name";
import { type Column, nameKey, type Table } from "../../schema/schema";
import { sequenceFor } from "../../schema/sequence";
import { sparse } from "../../schema/sparse";
import { mentionedColumns } from "../../sql/mentions";
import { quoteQualified } from "../../sql/quote";
import { type ColumnLine, type EnumBlock, gapAt, type IndexLine } from "./document";
import type { WholeTable } from "./partials";

const SERIALS = new Map([
  ["smallserial", "smallint"],
  ["serial2", "smallint"],
  ["serial", "integer"],
  ["serial4", "integer"],
  ["bigserial", "bigint"],
  ["serial8", "bigint"],
]);

/** A table as DBML's own SQL export makes it, but for its foreign keys. What has no name gets the one that PostgreSQL would give it. */
export function tableOf(source: WholeTable, enums: Map<string, EnumBlock>, gaps: Gap[]): Table {
  const { schema, name, columns: lines, checks, note } = source;
  const table: Table = {
    schema,
    name,
    columns: lines.map((line) => columnOf(enums, name, line)),
    indexes: [],
    constraints: [],
    ...sparse({ comment: note }),
  };
  const names = new Set(lines.map((line) => line.name));
  const indexes = source.indexes.filter((index) => {
    const missing = columnsIn(index).find((column) => !names.has(column));
    if (missing !== undefined)
      gaps.push({
        ...gapAt(index.place, `${name} has no column named ${missing}.`),
        ...bearingOn(index.pk || index.unique ? "key" : "index", source),
      });
    return missing === undefined;
  });
  const listedKey = indexes.find(({ pk }) => pk);
  const key = listedKey ? columnsIn(listedKey) : lines.filter(({ pk }) => pk).map((line) => line.name);
  if (key.length > 0)
    table.constraints.push({
      kind: "primaryKey",
      name: nameOf(listedKey) ?? freeName(table, [], "pkey"),
      columns: key,
    });
  for (const column of table.columns) if (key.includes(column.name)) column.notNull = true;
  for (const columns of lines.filter(({ unique }) => unique).map((line) => [line.name])) {
    // The server makes no second index for a key's own column.
    if (columns.join() !== key.join())
      table.constraints.push({ kind: "unique", name: freeName(table, columns, "key"), columns });
  }
  for (const check of [...lines.flatMap((line) => line.checks ?? []), ...checks]) {
    const columns = [...mentionedColumns(check.expression)].filter((word) => names.has(word));
    table.constraints.push({
      kind: "check",
      name: nameOf(check) ?? freeName(table, columns.length === 1 ? columns : [], "check"),
      expression: check.expression,
    });
  }
  for (const index of indexes) if (!index.pk) addIndex(table, index);
  return table;
}

/** DBML made from a Prisma schema lists each relation as a column whose type is the other table. This takes those out. */
export function takeRelationFields(tables: WholeTable[], enums: Map<string, EnumBlock>): Gap[] {
  const keys = new Set(tables.map(nameKey));
  const isRelation = ({ type: { schema = "public", written } }: ColumnLine): boolean => {
    const key = nameKey({ schema, name: written });
    return keys.has(key) && !enums.has(key) && /^\p{Lu}/u.test(written) && !commonType(written);
  };
  const found = tables.flatMap(({ columns }) => columns.filter(isRelation));
  if (!found[0]) return [];
  for (const table of tables) table.columns = table.columns.filter((column) => !isRelation(column));
  const reason = `A line whose type is a table stands for a relation, and makes no column (${counted(found.length, "line")} like this).`;
  return [gapAt(found[0].place, reason)];
}

export function freeName(table: Table, columns: string[], suffix: string): string {
  const taken = [...table.constraints, ...table.indexes].map(({ name }) => name);
  for (let number = 0; ; number += 1) {
    const name = automaticName(table.name, columns, suffix + (number || ""));
    if (!taken.includes(name)) return name;
  }
}

function columnOf(enums: Map<string, EnumBlock>, table: string, line: ColumnLine): Column {
  const serial = SERIALS.get(line.type.written.toLowerCase());
  const column = { name: line.name, type: serial ?? typeOf(enums, line.type) };
  const kind = serial ? ("serial" as const) : line.increment && ("identity" as const);
  return {
    ...column,
    ...sparse({
      notNull: line.notNull || kind !== undefined,
      default: !kind && line.default?.replace(/(?<=::)\w+$/, withSpaces),
      generation: kind && {
        kind,
        sequence: sequenceFor(table, column, { name: automaticName(table, [column.name], "seq") }),
      },
      comment: line.note,
    }),
  };
}

function typeOf(enums: Map<string, EnumBlock>, { schema, written }: ColumnLine["type"]): string {
  const enumNamed = (name: string): EnumBlock | undefined =>
    enums.get(nameKey({ schema: schema ?? "public", name: cutName(name) }));
  const element = enumNamed(written) ? written : written.replace(/(\[\d*\])+$/, "");
  const [found, array] = [enumNamed(element), element === written ? "" : "[]"];
  if (found) return enumTypeSql(found) + array;
  return schema ? quoteQualified({ schema, name: element }) + array : typeSql(parseType(withSpaces(written)), []);
}

/** DBML's own converter from SQL writes `doubleprecision` and `timestamp(3)withtimezone`. */
function withSpaces(type: string): string {
  return type
    .replace(/^(double|character|bit)(precision|varying)\b/i, "$1 $2")
    .replace(/^(time(?:stamp)?(?:\(\d\))?)(with(?:out)?)timezone\b/i, "$1 $2 time zone");
}

function addIndex(table: Table, index: IndexLine): void {
  const { keys, unique, note } = index;
  const words = keys.map((key) =>
    "column" in key ? key.column : (/^(\w+)\(.*\)$/s.exec(key.expression)?.[1]?.toLowerCase() ?? "expr"),
  );
  const method = index.type?.toLowerCase();
  table.indexes.push({
    kind: "index",
    name: nameOf(index) ?? freeName(table, words, "idx"),
    keys,
    ...sparse({ unique, method: method !== "btree" && method, comment: note }),
  });
}

function columnsIn({ keys }: IndexLine): string[] {
  return keys.flatMap((key) => ("column" in key ? key.column : []));
}

function nameOf(rule: { name?: string } | undefined): string | undefined {
  return rule?.name ? cutName(rule.name) : undefined;
}
