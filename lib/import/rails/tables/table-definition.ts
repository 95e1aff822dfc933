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
import { columnDefault } from "./column-default";
import { type Conventions, columnType, isRailsType } from "./column-type";
import { type IndexSpec, readIndex } from "./index-spec";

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
    private readonly conventions: Conventions,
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
    const isVirtual = type === "virtual";
    const railsType = isVirtual ? requireText(options.get("type"), "The option type") : type;
    const column: ColumnSpec = {
      site,
      name,
      type: columnType(railsType, options, this.conventions),
      railsType,
      options,
      required: isFalse(options.get("null")) || /^(big)?serial$/.test(type),
      isKey: type === "primary_key" || isTruthy(options.get("primary_key")),
      comment: textOption(options, "comment"),
    };
    if (/^(serial|bigserial|primary_key)$/.test(type)) column.generation = { kind: "serial" };
    if (isVirtual) {
      const expression = requireText(options.get("as"), "The option as");
      const virtual = options.has("stored") ? isFalse(options.get("stored")) : this.conventions.computesOnRead;
      column.generation = { kind: "expression", expression, virtual: virtual || undefined };
    }
    const collation = textOption(options, "collation");
    if (collation && /^(utf8|latin1|ascii)\w*_(ci|cs|bin)$/.test(collation))
      this.report.skip(site, `The collation ${collation} is MySQL's. The column takes the database's own.`);
    else column.collation = collation;
    // A column without its default is better than no column.
    attempt(this.report, site, () => {
      column.default = columnDefault(options.get("default"), column.type, this.conventions);
    });
    this.columns.set(name, column);
    return [name];
  }

  addIndex(target: Value | string[] | undefined, options: Options, site: Site): void {
    this.reportMysqlOptions(options, site);
    if (/^(fulltext|spatial)$/.test(textOption(options, "type") ?? ""))
      this.report.skip(site, "This kind of index is MySQL's. PostgreSQL has gin and gist indexes for the purpose.");
    else this.indexes.push(readIndex(target, options, site));
  }

  addTimestamps(options: Options, site: Site): void {
    const all = new Map([["null", { kind: "boolean", value: !this.conventions.requiresTimestamps }], ...options]);
    for (const name of ["created_at", "updated_at"]) this.addColumn(name, "datetime", all, site);
  }

  reportMysqlOptions(options: Options, site: Site): void {
    for (const option of MYSQL_OPTIONS.filter((name) => options.has(name)))
      this.report.skip(site, `The option ${option} is MySQL's, and has no effect in PostgreSQL.`);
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
    } else if (isColumnMethod(method)) {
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
    const type = textOption(options, "type") ?? (options.has("limit") ? "integer" : keyType);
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

export function isColumnMethod(name: string): boolean {
  return isRailsType(name) || name === "references" || name === "belongs_to" || name === "virtual";
}

/** The options of a primary key of this type, with Rails' default for a uuid. */
export function keyOptions(type: string, options: Options): Options {
  const all = new Map<string, Value>([...options, ["primary_key", { kind: "boolean", value: true }]]);
  if (type === "uuid" && !all.has("default")) all.set("default", { kind: "string", text: "gen_random_uuid()" });
  return all;
}
