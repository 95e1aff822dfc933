// `drizzle-kit push` compares texts, so the tables are spelled as it reads them back from the database.
import { quoteText } from "../../sql/quote";
import { codeTokens } from "../../sql/tokens";
import { importLine, lines, sourceText } from "../typescript/declaration";
import { texts } from "../typescript/expression";
import { print } from "../typescript/print";
import type { ColumnType } from "./column-types";
import { GENERATED } from "./header";
import type { Names } from "./names";

/** The same default, in drizzle-kit's spelling where it has one that means the same. */
export function kitDefault(sql: string, { builder, array, value }: ColumnType): string {
  const [, number, fraction] = /^('-?\d+(\.\d+)?')::(?:integer|bigint|numeric)$/.exec(sql) ?? [];
  const takers = ["doublePrecision", "real", "numeric", ...(fraction ? [] : ["smallint", "integer", "bigint"])];
  if (number && takers.includes(builder)) return number;
  const [constant, ...rest] = codeTokens(sql);
  if (constant?.kind !== "string" || !sql.startsWith("'") || rest.length > 0) return sql;
  const text = constant.value;
  if (array) {
    // It reads the items of any other list wrongly, and so finds a change whatever is written.
    const items = /^\{([^{}"\\]+)\}$/.exec(text)?.[1]?.split(",") ?? [];
    if (items.length === 0 || value === "number" || items.some((item) => /^null$|^\s|\s$/i.test(item))) return sql;
    const spelled = (item: string): string => (value === "boolean" ? String(/^(t|y|on|1)/i.test(item)) : `"${item}"`);
    return quoteText(`{${items.map(spelled).join(",")}}`);
  }
  // Spaces are part of a `json` value, and mean nothing in `jsonb`.
  const compact = builder === "jsonb" ? text.replace(/("(?:\\.|[^"\\])*")|\s+/g, "$1") : text;
  return builder.startsWith("json") ? `${quoteText(compact)}::${builder}` : sql;
}

/** drizzle-kit cannot see a partitioned table, so it would make that again and drop its partitions. */
export function kitFile(names: Names): string | undefined {
  const { tables, enums, definitions } = names.compiled.schema;
  const partitioned = tables.filter((table) => table.partitionBy);
  if (partitioned.length === 0 || names.dialect !== "postgres") return undefined;
  const seen = [...tables.filter((table) => !table.partitionBy), ...names.definitions.keys()];
  // A pattern also covers the partitions that are made later.
  const stems = partitioned
    .map(({ name }) => `${name}_`)
    .filter(
      (stem) => !seen.some((each) => each.name.startsWith(stem) && !("kind" in each && each.kind === "sequence")),
    );
  const others = definitions.filter(({ kind, name }) => kind === "partition" && !stems.some((s) => name.startsWith(s)));
  const escaped = (name: string): string => `!${name.replace(/[^\w\s]/g, "\\$&")}`;
  const filter = [...stems.map((stem) => `${escaped(stem)}*`), ...others.map(({ name }) => escaped(name))];
  const exported = [
    ...names.schemas.values(),
    ...enums.flatMap((type) => (type.labels.length > 0 ? names.ofEnum(type).variable : [])),
    ...tables.flatMap((table) => (table.partitionBy ? [] : names.ofTable(table))),
    ...names.definitions.values(),
  ];
  return sourceText(
    lines(
      GENERATED,
      "// drizzle-kit knows no partitions. In its config, give this file as `schema`, and this `tablesFilter`.",
    ),
    importLine(exported, "./schema", "export "),
    print("export const tablesFilter: string[] = ", texts(filter), ";"),
  );
}
