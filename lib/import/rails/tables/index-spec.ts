import { words } from "../../../engines/postgres/clauses";
import type { Index, IndexKey } from "../../../schema/schema";
import { sparse } from "../../../schema/sparse";
import type { Report, Site } from "../report";
import {
  isFalse,
  isTruthy,
  type Options,
  requireTexts,
  textOf,
  textOption,
  textsOption,
  type Value,
} from "../ruby/value";

/** An index as Rails' `add_index` takes it. */
export interface IndexSpec {
  site: Site;
  name?: string;
  /** Column names, or one text of SQL that stands for all the keys. */
  columns: string[];
  /** Empty where `columns` is SQL. */
  keys: (IndexKey & { column: string })[];
  traits: Pick<Index, "unique" | "nullsNotDistinct" | "method" | "include" | "where" | "comment" | "invisible">;
  options: Options;
}

export function readIndex(target: Value | string[] | undefined, options: Options, site: Site): IndexSpec {
  const columns = Array.isArray(target) ? target : requireTexts(target, "The index's column");
  const isSql = !Array.isArray(target) && target?.kind === "string" && /\W/.test(target.text);
  const method = textOption(options, "using");
  return {
    site,
    name: textOption(options, "name"),
    columns,
    keys: isSql ? [] : columns.map((column) => readKey(column, options)),
    traits: sparse({
      unique: isTruthy(options.get("unique")),
      nullsNotDistinct: isTruthy(options.get("nulls_not_distinct")),
      method: method !== "btree" && method,
      include: textsOption(options, "include"),
      where: textOption(options, "where"),
      comment: textOption(options, "comment"),
    }),
    options,
  };
}

/** With the options that only the MySQL adapter reads, and without the condition, which it passes over. */
export function asMysqlIndex(index: IndexSpec, report: Report): IndexSpec {
  const {
    options,
    site,
    keys,
    traits: { where, ...traits },
  } = index;
  if (where) report.skip(site, "MySQL has no partial indexes. As in Rails, this one holds all rows.");
  const lengths = options.get("length");
  const lengthOf = (column: string): number =>
    Number(textOf(lengths?.kind === "hash" ? lengths.entries.get(column) : lengths));
  return {
    ...index,
    keys: keys.map((key) => ({ ...key, ...sparse({ length: lengthOf(key.column) || undefined }) })),
    traits: {
      ...traits,
      ...sparse({ method: textOption(options, "type"), invisible: isFalse(options.get("enabled")) }),
    },
  };
}

/** For an index whose keys are a text of SQL, which Rails passes on with its own commas, orders and operator classes. */
export function keysSqlOf({ columns, options }: IndexSpec): string {
  return words(columns.join(), textOf(options.get("opclass")));
}

function readKey(column: string, options: Options): IndexSpec["keys"][number] {
  // Each of these is one value for all columns, or a hash by column.
  const own = (option: string): string | undefined => {
    const value = options.get(option);
    return textOf(value?.kind === "hash" ? value.entries.get(column) : value);
  };
  const order = own("order")?.toLowerCase() ?? "";
  const nulls = (["first", "last"] as const).find((end) => order.includes(`nulls ${end}`));
  return { column, ...sparse({ operatorClass: own("opclass"), descending: order.startsWith("desc"), nulls }) };
}
