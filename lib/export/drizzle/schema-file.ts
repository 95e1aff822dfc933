import { type EnumType, nameKey, type Table } from "../../schema/schema";
import { docComment } from "../typescript/comment";
import { importLine, lines, sourceText } from "../typescript/declaration";
import { array, arrow, call, chain, type Expression, tallObject, text, texts } from "../typescript/expression";
import { print } from "../typescript/print";
import { columnExpression } from "./column";
import type { ColumnTypes } from "./column-types";
import { definitionValue, policyRules } from "./definitions";
import { dialectColumn } from "./dialect-column";
import { DRIZZLE_DIALECTS } from "./dialects";
import { SCHEMA_HEADER } from "./header";
import type { Names } from "./names";
import { tableRules } from "./table-rules";

interface Declaration {
  variable: string;
  value: Expression;
  comment?: string | undefined;
}

const BYTEA_LIST_TEXT = `function byteaListText(items: Uint8Array[]): string {
  const hex = (bytes: Uint8Array) => Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
  return \`{\${items.map((bytes) => (bytes ? \`"\\\\\\\\x\${hex(bytes)}"\` : "NULL")).join(",")}}\`;
}`;

export function schemaFile(names: Names, types: ColumnTypes): string {
  const { tables } = names.compiled.schema;
  const enums = names.compiled.schema.enums.filter((type) => type.labels.length > 0);
  const columnTypes = tables.flatMap((table) => table.columns.map((column) => types.of(table, column)));
  const customs = [...new Set(columnTypes.flatMap((type) => type.custom ?? []))];
  const places = new Map(tables.map((table, place) => [nameKey(table), place]));
  // Tables that refer to each other cannot both have their types inferred, and each such cycle has a step forward.
  const looksAhead = (table: Table, place: number): boolean =>
    table.constraints.some((key) => key.kind === "foreignKey" && (places.get(nameKey(key.target)) ?? 0) > place);
  const declarations: Declaration[] = [
    ...[...names.schemas].map(([name, variable]) => ({ variable, value: chain(call("pgSchema", text(name))) })),
    ...enums.map((type) => enumDeclaration(names, type)),
    ...tables.map((table, place) => tableDeclaration(names, types, table, looksAhead(table, place))),
    ...[...names.definitions].flatMap(([definition, variable]) => {
      const value = definitionValue(names, definition);
      return value ? { variable, value, comment: definition.comment } : [];
    }),
  ];

  const used = new Set<string>(customs.length > 0 ? ["customType"] : []);
  for (const { value } of declarations) addUsedNames(value, used);
  for (const type of columnTypes) if (type.custom || type.enum) used.delete(type.builder);
  const usesSql = used.delete("sql");
  const converters = columnTypes.flatMap(({ conversions = {} }) => Object.values(conversions));
  const imports = lines(
    usesSql && 'import { sql } from "drizzle-orm";',
    importLine(used, `drizzle-orm/${DRIZZLE_DIALECTS[names.dialect].prefix}-core`),
    importLine(
      converters.filter((name) => name.endsWith("Sqlite")),
      "./runtime/sqlite-values",
    ),
  );
  const helper = customs.some((custom) => custom.includes("toDriver: byteaListText")) && BYTEA_LIST_TEXT;
  // Every runtime has this global, but not every project has its types.
  const global =
    columnTypes.some(({ defaultFn }) => defaultFn === "crypto.randomUUID()") &&
    "declare const crypto: { randomUUID(): string };";
  const blocks = declarations.map(({ variable, value, comment }) =>
    lines(...docComment(comment), print(`export const ${variable} = `, value, ";")),
  );
  return sourceText(SCHEMA_HEADER, imports || "export {};", global, helper, ...customs, ...blocks);
}

function enumDeclaration(names: Names, type: EnumType): Declaration {
  const schema = names.schemas.get(type.schema);
  const labels = texts(type.labels.map((label) => label.name));
  const value = chain(call(schema ? `${schema}.enum` : "pgEnum", text(type.name), labels));
  return { variable: names.ofEnum(type).variable, value, comment: type.comment };
}

function tableDeclaration(names: Names, types: ColumnTypes, table: Table, isAnnotated: boolean): Declaration {
  const schema = names.schemas.get(table.schema);
  const { dialect } = names;
  const { prefix, ruleType } = DRIZZLE_DIALECTS[dialect];
  const columns = table.columns.map((column) => ({
    key: names.ofColumn(table, column),
    value:
      dialect === "postgres"
        ? columnExpression(table, column, types.of(table, column))
        : dialectColumn(dialect, table, column, types.of(table, column)),
    comment: column.comment,
  }));
  const rules = [...tableRules(names, table), ...policyRules(names, table)];
  const parameter = JSON.stringify(rules).includes('"table.') ? "(table)" : "()";
  const head = isAnnotated && rules.length > 0 ? `${parameter}: ${ruleType}[]` : parameter;
  const value = chain(
    call(
      schema ? `${schema}.table` : `${prefix}Table`,
      text(table.name),
      tallObject(columns),
      rules.length > 0 && arrow(head, array(rules)),
    ),
    table.rowSecurity && call("enableRLS"),
  );
  return { variable: names.ofTable(table), value, comment: table.comment };
}

function addUsedNames(expression: Expression, used: Set<string>): void {
  if (typeof expression === "string") return;
  const addAll = (parts: Expression[]): void => {
    for (const part of parts) addUsedNames(part, used);
  };
  switch (expression.kind) {
    case "template":
      used.add("sql");
      break;
    case "object":
      addAll(expression.entries.map((entry) => entry.value));
      break;
    case "array":
      addAll(expression.items);
      break;
    case "arrow":
      if (expression.head.includes(":")) used.add(`type ${/\w+(?=\[)/.exec(expression.head)}`);
      addAll([expression.body]);
      break;
    case "chain":
      if (!expression.head.callee.includes(".")) used.add(expression.head.callee);
      addAll([expression.head, ...expression.links].flatMap((each) => each.args));
  }
}
