import type { Inflector } from "../../../design/inflector";
import {
  constraintClause,
  deferrableClause,
  indexClause,
  indexKeyClause,
  words,
} from "../../../engines/postgres/clauses";
import type { ForeignKey } from "../../../schema/schema";
import { sparse } from "../../../schema/sparse";
import { quoteName, quoteNames, quoteText } from "../../../sql/quote";
import { isFalse, isTruthy, requireText, requireTexts, textOption, textsOption } from "../ruby/value";
import { actionsOf, deferrableOf } from "../tables/foreign-key";
import { type IndexSpec, keysSqlOf } from "../tables/index-spec";
import { qualifiedName, quoteDotted } from "../tables/qualified-name";
import type { ColumnSpec, RuleSpec } from "../tables/table-definition";
import { constraintName } from "./names";

const SERIALS = new Map([
  ["smallint", "smallserial"],
  ["integer", "serial"],
  ["bigint", "bigserial"],
]);

export function columnSql({ name, type, generation, collation, required, default: given }: ColumnSpec): string {
  return words(
    quoteName(name),
    generation?.kind === "serial" ? SERIALS.get(type) : type,
    collation && `COLLATE ${quoteName(collation)}`,
    generation?.kind === "expression" &&
      `GENERATED ALWAYS AS (${generation.expression}) ${generation.virtual ? "VIRTUAL" : "STORED"}`,
    given && `DEFAULT ${given.kind === "expression" ? `(${given.expression})` : literalSql(given.value, type)}`,
    required && "NOT NULL",
  );
}

/** The server keeps `0`, `0.0` and `'0'` apart in a default, so numbers are written just as Rails writes them. */
function literalSql(value: string, type: string): string {
  const [, whole, fraction = ""] = /^(-?\d+)(?:\.(\d+))?$/.exec(value) ?? [];
  if (whole === undefined) return quoteText(value);
  if (SERIALS.has(type)) return whole;
  const hasFraction = /^(float|real|money|numeric(\(.*\))?)$/.test(type);
  return hasFraction ? `${whole}.${fraction.replace(/0+$/, "") || "0"}` : quoteText(value);
}

/** The index, then its comment if it has one. */
export function indexSql(table: string, index: IndexSpec & { name: string }): [string, ...string[]] {
  const { name } = index;
  const marker = { column: "\0" };
  const clause = indexClause({
    kind: "index",
    name,
    ...index.traits,
    keys: index.keys.length > 0 ? index.keys : [marker],
  });
  const { comment, unique } = index.traits;
  const qualified = `${quoteName(qualifiedName(table).schema)}.${quoteName(name)}`;
  return [
    words(
      "CREATE",
      unique && "UNIQUE",
      "INDEX",
      quoteName(name),
      "ON",
      quoteDotted(table),
      clause.replace(indexKeyClause(marker), () => keysSqlOf(index)),
    ),
    ...(comment ? [`COMMENT ON INDEX ${qualified} IS ${quoteText(comment)}`] : []),
  ];
}

/** `columns` are those of the table, among which a foreign key finds its own. */
export function ruleSql(
  table: string,
  rule: RuleSpec,
  columns: ReadonlySet<string>,
  inflector: Inflector,
): { name: string; sql: string } {
  const { name: derived, clause } =
    rule.kind === "foreign_key" ? withClause(foreignKeyOf(table, rule, columns, inflector)) : constraint(table, rule);
  const name = textOption(rule.options, "name") ?? derived;
  const head = `ALTER TABLE ${quoteDotted(table)} ADD CONSTRAINT ${quoteName(name)}`;
  return { name, sql: words(head, clause, isFalse(rule.options.get("validate")) && "NOT VALID") };
}

interface NamedClause {
  name: string;
  clause: string;
}

function withClause(key: ForeignKey): NamedClause {
  return { name: key.name, clause: constraintClause(key) };
}

/** Under the name that Rails makes up for it. */
export function foreignKeyOf(
  table: string,
  { argument, options }: RuleSpec,
  known: ReadonlySet<string>,
  inflector: Inflector,
): ForeignKey {
  const given = textsOption(options, "column");
  const target =
    argument === undefined && given?.[0]
      ? inflector.plural(given[0].replace(/_id$/, ""))
      : requireText(argument, "The table that it refers to");
  const targetColumns = textsOption(options, "primary_key") ?? ["id"];
  const stems = inflector.singulars(qualifiedName(target).name);
  const columnFor = (key: string): string => `${stems.find((stem) => known.has(`${stem}_${key}`)) ?? stems[0]}_${key}`;
  const columns = given ?? (targetColumns.length > 1 ? targetColumns : ["id"]).map(columnFor);
  const name = constraintName("fk", table, columns);
  const traits = sparse({
    ...actionsOf(options),
    deferrable: deferrableOf(options),
    notEnforced: isFalse(options.get("enforced")),
  });
  return { kind: "foreignKey", name, columns, target: qualifiedName(target), targetColumns, ...traits };
}

function constraint(table: string, { kind, argument, options }: RuleSpec): NamedClause {
  const deferrable = deferrableClause(deferrableOf(options));
  if (kind === "unique_constraint") {
    const columns = requireTexts(argument, "The constraint's column");
    const nulls = isTruthy(options.get("nulls_not_distinct")) && "NULLS NOT DISTINCT";
    return {
      name: constraintName("uniq", table, columns),
      clause: words("UNIQUE", nulls, `(${quoteNames(columns)})`, deferrable),
    };
  }
  const expression = requireText(argument, "The constraint's expression");
  if (kind === "check_constraint")
    return { name: constraintName("chk", table, [expression]), clause: `CHECK (${expression})` };
  const [using, where] = [textOption(options, "using"), textOption(options, "where")];
  return {
    name: constraintName("excl", table, [expression]),
    clause: words(
      "EXCLUDE",
      using && `USING ${quoteName(using)}`,
      `(${expression})`,
      where && `WHERE (${where})`,
      deferrable,
    ),
  };
}
