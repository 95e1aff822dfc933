import type { Dialect } from "../../design/dialect";
import type { Field } from "../../design/field";
import { enumTypeSql, parseType, type SqlFieldType, typeSql } from "../../design/field-type";
import { type Column, type EnumType, findByName, nameKey, type Table } from "../../schema/schema";
import { quoteQualified } from "../../sql/quote";
import { codeTokens, isWord } from "../../sql/tokens";
import { arrow, type Expression, entriesOf, tallObject, text } from "../typescript/expression";
import { camelName } from "../typescript/identifier";
import { print } from "../typescript/print";
import { isSelfContainedType } from "../typescript/type-text";
import { type BuiltIn, type Lacking, mysqlType, sqliteType, type Use } from "./dialect-types";
import type { Names } from "./names";

/** How a column is declared in Drizzle, and what its values are in TypeScript. */
export interface ColumnType {
  builder: string;
  options?: Record<string, string | number | boolean | string[]>;
  /** The field's own type for the whole value. */
  typescript?: string;
  /** What its `$defaultFn` returns. */
  defaultFn?: "crypto.randomUUID()" | "new Date()" | "Date.now()";
  /** Of one element, where the column is an array. */
  value: string;
  array: boolean;
  enum?: EnumType;
  labels?: string[];
  /** The declaration of a type that Drizzle lacks. */
  custom?: string;
  /** The functions that such a type of SQLite converts its values with. */
  conversions?: Pick<Lacking, "fromDriver" | "toDriver">;
}

type Element = Omit<ColumnType, "array">;

/** By the field's `defaultFn` and the type of its value. */
const DEFAULT_FUNCTIONS: Record<string, ColumnType["defaultFn"]> = {
  "uuid string": "crypto.randomUUID()",
  "now Date": "new Date()",
  "now number": "Date.now()",
};

/** Types whose builder takes no options, by the name that a design gives them. */
const PLAIN = new Map<string, Element>([
  ...["text", "uuid", "date", "inet", "cidr", "macaddr", "macaddr8"].map((name) => plain(name, "string")),
  ...["smallint", "integer", "real"].map((name) => plain(name, "number")),
  ...["json", "jsonb"].map((name) => plain(name, "unknown")),
  plain("boolean", "boolean"),
  plain("point", "[number, number]"),
  plain("line", "[number, number, number]"),
  ["float", { builder: "doublePrecision", value: "number" }],
]);

function plain(name: string, value: string): [string, Element] {
  return [name, { builder: name, value }];
}

/** Maps each column of a schema to Drizzle. Types that Drizzle lacks get a `customType`, one for each. */
export class ColumnTypes {
  private readonly enums: Map<string, EnumType>;
  private readonly domains = new Map<string, string>();
  private readonly customs = new Map<string, Element>();
  private readonly bySql = new Map<string, ColumnType>();
  private readonly keyColumns = new Set<string>();
  private readonly fields: Map<string, Field>;

  constructor(private readonly names: Names) {
    const { enums, definitions, tables } = names.compiled.schema;
    this.fields = new Map(
      names.design.models.flatMap(({ fields }) => fields.map((field) => [field.id, field] as const)),
    );
    // Drizzle's enums need a label.
    this.enums = new Map(enums.filter((type) => type.labels.length > 0).map((type) => [enumTypeSql(type), type]));
    for (const definition of definitions)
      if (definition.kind === "domain") this.domains.set(quoteQualified(definition), baseOfDomain(definition.sql));
    for (const table of tables) {
      for (const key of table.constraints) {
        if (key.kind !== "primaryKey" && key.kind !== "foreignKey") continue;
        for (const column of key.columns) this.keyColumns.add(`${nameKey(table)}\0${column}`);
        if (key.kind === "foreignKey")
          for (const column of key.targetColumns) this.keyColumns.add(`${nameKey(key.target)}\0${column}`);
      }
    }
  }

  of(table: Table, column: Column): ColumnType {
    const { dialect } = this.names;
    const { typescript, defaultFn, mode } = this.fields.get(column.origin?.id ?? "") ?? {};
    const isKey = this.keyColumns.has(`${nameKey(table)}\0${column.name}`);
    const exact = /^(bigint|integer)/.test(column.type) && this.isExact(table, column);
    const labels = column.labels?.map(({ name }) => name);
    // On PostgreSQL only a timestamp has another type as part of a key.
    const type =
      dialect !== "postgres"
        ? this.inDialect(dialect, column.type, { isKey, exact, mode, labels })
        : isKey && column.type.startsWith("timestamp")
          ? this.read(column.type, true)
          : this.ofSql(column.type);
    const made = DEFAULT_FUNCTIONS[`${defaultFn} ${valueType(type)}`];
    return {
      ...type,
      ...(dialect === "postgres" &&
        type.builder === "bigint" &&
        exact && { value: "bigint", options: { mode: "bigint" } }),
      ...(typescript !== undefined && isSelfContainedType(typescript) && { typescript }),
      ...(made && { defaultFn: made }),
    };
  }

  /** A column that an association makes is of the type of the key that it points at. */
  private isExact(table: Table, { name, origin }: Column): boolean {
    const field = this.fields.get(origin?.id ?? "");
    if (field) return field.exact === true;
    return table.constraints.some((key) => {
      if (key.kind !== "foreignKey" || !key.columns.includes(name)) return false;
      const target = findByName(this.names.compiled.schema.tables, key.target);
      const pointed = target?.columns.find((each) => each.name === key.targetColumns[key.columns.indexOf(name)]);
      return this.fields.get(pointed?.origin?.id ?? "")?.exact === true;
    });
  }

  /** For a field that has no column. */
  ofField({ type, mode }: Field): ColumnType {
    const { dialect, design } = this.names;
    const sql = typeSql(type, design.enums, dialect);
    return dialect === "postgres" ? this.ofSql(sql) : this.inDialect(dialect, sql, { mode });
  }

  private inDialect(dialect: Dialect, sql: string, use: Use): ColumnType {
    const found = (dialect === "sqlite" ? sqliteType : mysqlType)(sql, use);
    if ("builder" in found) return { ...elementOf(found), array: false };
    const { value, sql: declared = sql, ...conversions } = found;
    return { ...this.custom(declared, { value, ...conversions }), conversions, array: false };
  }

  private ofSql(sql: string): ColumnType {
    const type = this.bySql.get(sql) ?? this.read(sql, false);
    this.bySql.set(sql, type);
    return type;
  }

  private read(sql: string, isKey: boolean): ColumnType {
    const elementSql = sql.replace(/(\s*\[\d*\])+$/, "");
    const array = elementSql !== sql;
    // Drizzle's `array()` would write each item as a list of numbers.
    if (array && elementSql === "bytea") return { ...this.custom("bytea[]"), array: false };
    const found = this.enums.get(elementSql);
    if (!found) return { ...(builtIn(parseType(elementSql), isKey) ?? this.custom(elementSql)), array };
    const { variable, type } = this.names.ofEnum(found);
    return { builder: variable, value: type, enum: found, labels: found.labels.map(({ name }) => name), array };
  }

  private custom(sql: string, given?: Lacking): Element {
    const earlier = this.customs.get(sql);
    if (earlier) return earlier;
    const { value, ...conversions } = given ?? customValue(this.underlying(sql));
    // The labels of MySQL's `set` would make a long name.
    const name = camelName(sql.replace(/\('.*/s, "") || "untyped");
    const builder = this.names.scope.claim(sql === "bytea[]" ? ["byteaList"] : [name, `${name}Type`]);
    const options = tallObject(entriesOf({ dataType: arrow("()", text(sql)), ...conversions }));
    const element = {
      builder,
      value,
      custom: print(`const ${builder} = customType<{ data: ${value} }>(`, options, ");"),
    };
    this.customs.set(sql, element);
    return element;
  }

  /** The server sends the values of a domain as those of its base type. */
  private underlying(sql: string, seen: string[] = []): SqlFieldType {
    const base = this.domains.get(sql.replace(/^public\./, ""));
    return base === undefined || seen.includes(base) ? parseType(sql) : this.underlying(base, [...seen, base]);
  }
}

/** The whole value's type, without null. */
export function valueType({ value, array, typescript }: ColumnType): string {
  return typescript ?? (array ? `${value}[]` : value);
}

/** The members of the value's type. `unknown` holds null already. */
export function typesOf(type: ColumnType, isRequired: boolean): string[] {
  const own = type.labels && !type.enum && !type.typescript ? type.labels.map(text) : [valueType(type)];
  return isRequired || own[0] === "unknown" ? own : [...own, "null"];
}

/** The value's type in the runtime's words, where it has one. */
export function runtimeTypeOf(type: ColumnType): string | undefined {
  if (type.array) return undefined;
  return type.labels
    ? "string"
    : ["string", "number", "boolean", "date"].find((each) => each === type.value.toLowerCase());
}

function elementOf({ options = {}, ...rest }: BuiltIn): Element {
  const given = Object.entries(options).filter(([, option]) => option !== undefined && option !== false);
  return { ...rest, ...(given.length > 0 && { options: Object.fromEntries(given) as ColumnType["options"] }) };
}

function builtIn({ name, limit, precision, scale }: SqlFieldType, isKey: boolean): Element | undefined {
  const element = (builder: string, value: string, options: BuiltIn["options"]): Element =>
    elementOf({ builder, value, options });
  const withTimezone = name.endsWith("tz");
  switch (name) {
    case "varchar":
    case "char":
      return element(name, "string", { length: limit });
    case "bigint":
      return element(name, "number", { mode: "number" });
    case "numeric":
      return element(name, "string", { precision, scale });
    case "timestamp":
    case "timestamptz":
      // A Date drops the microseconds, and a key without them would no longer find its row.
      return element("timestamp", isKey ? "string" : "Date", {
        precision,
        withTimezone,
        mode: isKey && "string",
      });
    case "time":
    case "timetz":
      return element("time", "string", { precision, withTimezone });
    case "interval":
      // Drizzle takes a precision of 0 for none.
      return precision === 0 ? undefined : element(name, "string", { precision });
  }
  const [, sized, dimensions] = /^(bit|vector|halfvec)\((\d+)\)$/.exec(name) ?? [];
  return sized
    ? element(sized, sized === "bit" ? "string" : "number[]", { dimensions: Number(dimensions) })
    : PLAIN.get(name);
}

/** What drivers give for a type without a Drizzle builder: text, but for the few that they parse. */
function customValue({ name, array }: SqlFieldType): { value: string; fromDriver?: Expression; toDriver?: Expression } {
  if (array && name === "bytea") return { value: "Uint8Array[]", toDriver: "byteaListText" };
  if (array || name === "circle" || name === "point") return { value: "unknown" };
  if (["smallint", "integer", "bigint", "real", "float", "oid"].includes(name))
    return { value: "number", fromDriver: "Number" };
  if (name === "json" || name === "jsonb")
    return { value: "unknown", toDriver: arrow("(value)", "JSON.stringify(value)") };
  return { value: name === "bytea" ? "Uint8Array" : name === "boolean" ? "boolean" : "string" };
}

function baseOfDomain(sql: string): string {
  const tokens = codeTokens(sql);
  const first = tokens.findIndex((token) => isWord(token, "as")) + 1;
  const clause = tokens
    .slice(first)
    .find((token) => isWord(token, "collate", "default", "constraint", "not", "null", "check"));
  return sql.slice(tokens[first]?.start, clause?.start).trim();
}
