import { DIALECTS, type Dialect } from "../../../design/dialect";
import type { FieldDefault, FieldGeneration } from "../../../design/field";
import { attempt, type Report, reportCondition, type Site, Unreadable } from "../report";
import type { Call } from "../ruby/calls";
import {
  entriesOf,
  isFalse,
  isTruthy,
  type Options,
  requireText,
  requireTexts,
  textOption,
  type Value,
} from "../ruby/value";
import { adapterType } from "./adapter-types";
import { adapterDefault, columnDefault } from "./column-default";
import { type Conventions, columnType, isRailsType } from "./column-type";
import { asMysqlIndex, type IndexSpec, readIndex } from "./index-spec";

export interface ColumnSpec {
  site: Site;
  name: string;
  /** As SQL. */
  type: string;
  /** As Rails was given it: `string`, `references`, or SQL. */
  railsType: string;
  options: Options;
  required: boolean;
  isKey: boolean;
  default?: FieldDefault;
  generation?: Extract<FieldGeneration, { kind: "serial" | "expression" }>;
  collation?: string;
  /** These two are MySQL's. */
  charset?: string;
  onUpdate?: string;
  comment?: string;
}

/** A foreign key or another constraint, with the arguments that follow the table's name in `add_<kind>`. */
export interface RuleSpec {
  site: Site;
  kind: (typeof RULE_KINDS)[number];
  argument: Value | undefined;
  options: Options;
}

export const RULE_KINDS = ["foreign_key", "check_constraint", "unique_constraint", "exclusion_constraint"] as const;

const MYSQL_OPTIONS = ["charset", "unsigned", "size", "auto_increment", "length", "on_update"];

/** What the `t` of `create_table do |t|` collects. As in Rails, a column that is declared again is replaced. */
export class TableDefinition {
  readonly columns = new Map<string, ColumnSpec>();
  readonly indexes: IndexSpec[] = [];
  readonly rules: RuleSpec[] = [];

  constructor(
    readonly conventions: Conventions,
    private readonly report: Report,
  ) {}

  readBlock(calls: readonly Call[]): void {
    for (const call of calls) {
      reportCondition(this.report, call);
      attempt(this.report, call.site, () => this.read(call));
    }
  }

  /** Gives the names of the columns that it makes: two for a polymorphic reference. */
  addColumn(name: string, type: string, options: Options, site: Site): string[] {
    this.reportMysqlOptions(options, site);
    if (type === "references" || type === "belongs_to") return this.addReference(name, options, site);
    const { dialect } = this.conventions;
    const isVirtual = type === "virtual";
    const railsType = isVirtual ? requireText(options.get("type"), "The option type") : type;
    const column: ColumnSpec = {
      site,
      name,
      type: (dialect === "postgres" ? columnType : adapterType)(railsType, options, this.conventions),
      railsType,
      options,
      required: isFalse(options.get("null")) || /^(big)?serial$/.test(type),
      isKey: type === "primary_key" || isTruthy(options.get("primary_key")),
      comment: textOption(options, "comment"),
    };
    if (
      /^(serial|bigserial|primary_key)$/.test(type) ||
      (dialect === "mysql" && isTruthy(options.get("auto_increment")))
    )
      column.generation = { kind: "serial" };
    if (dialect === "mysql") column.charset = textOption(options, "charset");
    if (isVirtual) {
      const expression = requireText(options.get("as"), "The option as");
      const virtual = options.has("stored")
        ? isFalse(options.get("stored"))
        : this.conventions.computesOnRead || dialect !== "postgres";
      column.generation = { kind: "expression", expression, virtual: virtual || undefined };
    }
    const collation = textOption(options, "collation");
    if (collation && dialect !== "mysql" && /^(utf8|latin1|ascii)\w*_(ci|cs|bin)$/.test(collation))
      this.report.skip(site, `The collation ${collation} is MySQL's. The column takes the database's own.`);
    else column.collation = collation;
    // A column without its default is better than no column.
    attempt(this.report, site, () => {
      const given = options.get("default");
      if (dialect === "postgres") column.default = columnDefault(given, column.type, this.conventions);
      else Object.assign(column, adapterDefault(given, railsType, this.conventions));
    });
    this.columns.set(name, column);
    return [name];
  }

  addIndex(target: Value | string[] | undefined, options: Options, site: Site): void {
    this.reportMysqlOptions(options, site);
    const { dialect } = this.conventions;
    const instead = dialect === "postgres" ? " PostgreSQL has gin and gist indexes for the purpose." : "";
    if (dialect === "mysql") this.indexes.push(asMysqlIndex(readIndex(target, options, site), this.report));
    else if (/^(fulltext|spatial)$/.test(textOption(options, "type") ?? ""))
      this.report.skip(site, `This kind of index is MySQL's.${instead}`);
    else this.indexes.push(readIndex(target, options, site));
  }

  addTimestamps(options: Options, site: Site): void {
    const all = new Map([["null", { kind: "boolean", value: !this.conventions.requiresTimestamps }], ...options]);
    for (const name of ["created_at", "updated_at"]) this.addColumn(name, "datetime", all, site);
  }

  reportMysqlOptions(options: Options, site: Site): void {
    const { dialect } = this.conventions;
    for (const option of MYSQL_OPTIONS.filter((name) => dialect !== "mysql" && options.has(name)))
      this.report.skip(site, `The option ${option} is MySQL's, and has no effect in ${DIALECTS[dialect].label}.`);
  }

  private read({ name: method, args, options, site }: Call): void {
    const kind = RULE_KINDS.find((candidate) => candidate === method);
    if (kind) this.rules.push({ site, kind, argument: args[0], options });
    else if (method === "index") this.addIndex(args[0], options, site);
    else if (method === "timestamps") this.addTimestamps(options, site);
    else if (method === "column" || (method === "primary_key" && args.length > 1)) {
      const all = method === "column" ? options : keyOptions(requireText(args[1], "The key's type"), options);
      this.addIndexedColumn(
        requireText(args[0], "The column's name"),
        requireText(args[1], "The column's type"),
        all,
        site,
      );
    } else if (isColumnMethod(method, this.conventions.dialect)) {
      for (const name of requireTexts({ kind: "list", items: args }, "The column's name"))
        this.addIndexedColumn(name, method, options, site);
    } else throw new Unreadable(`${method} is not one of Rails' column types. Write it as column(name, "SQL type").`);
  }

  private addIndexedColumn(name: string, type: string, options: Options, site: Site): void {
    const names = this.addColumn(name, type, options, site);
    const isReference = type === "references" || type === "belongs_to";
    const index = options.get("index");
    if (index ? isTruthy(index) : isReference && this.conventions.indexesReferences)
      this.addIndex(names.toReversed(), entriesOf(index), site);
  }

  private addReference(name: string, options: Options, site: Site): string[] {
    const { keyType } = this.conventions;
    const type =
      textOption(options, "type") ??
      (options.has("limit") || this.conventions.dialect === "sqlite" ? "integer" : keyType);
    const [id = name] = this.addColumn(`${name}_id`, type, options, site);
    const column = this.columns.get(id);
    if (column) column.railsType = "references";
    const foreignKey = options.get("foreign_key");
    if (isTruthy(foreignKey)) {
      const given = entriesOf(foreignKey);
      const all = new Map<string, Value>([["column", { kind: "string", text: id }], ...given]);
      this.rules.push({ site, kind: "foreign_key", argument: given.get("to_table"), options: all });
    }
    const polymorphic = options.get("polymorphic");
    if (!isTruthy(polymorphic)) return [id];
    const shared = new Map([...[...options].filter(([key]) => key === "null"), ...entriesOf(polymorphic)]);
    return [id, ...this.addColumn(`${name}_type`, "string", shared, site)];
  }
}

export function isColumnMethod(name: string, dialect: Dialect): boolean {
  return isRailsType(name, dialect) || name === "references" || name === "belongs_to" || name === "virtual";
}

/** The options of a primary key of this type, with Rails' default for a uuid. */
export function keyOptions(type: string, options: Options): Options {
  const all = new Map<string, Value>([...options, ["primary_key", { kind: "boolean", value: true }]]);
  if (type === "uuid" && !all.has("default")) all.set("default", { kind: "string", text: "gen_random_uuid()" });
  return all;
}
