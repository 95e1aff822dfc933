import { bearingOn } from "../../../design/gap";
import type { Inflector } from "../../../design/inflector";
import { words } from "../../../engines/postgres/clauses";
import { quoteName, quoteNames, quoteText } from "../../../sql/quote";
import { attempt, type Report, reportCondition, type Site, Unreadable } from "../report";
import type { Call } from "../ruby/calls";
import { isFalse, isTruthy, type Options, requireText, requireTexts, textOf, textOption } from "../ruby/value";
import type { Conventions } from "../tables/column-type";
import type { IndexSpec } from "../tables/index-spec";
import { qualifiedName, quoteDotted } from "../tables/qualified-name";
import { RULE_KINDS, type RuleSpec, TableDefinition } from "../tables/table-definition";
import { addKey, trailingSql } from "../tables/table-options";
import type { Written } from "./as-written";
import { indexName } from "./names";
import { columnSql, indexSql, ruleSql } from "./table-sql";

export interface Statement {
  sql: string;
  site: Site;
  written?: Written;
}

/** The SQL that loading a schema.rb would run. */
export class SchemaScript {
  readonly statements: Statement[] = [];
  private readonly columnsByTable = new Map<string, ReadonlySet<string>>();
  private readonly extensions = new Set<string>();

  constructor(
    private readonly conventions: Conventions,
    private readonly inflector: Inflector,
    private readonly report: Report,
  ) {}

  read(call: Call): void {
    const table = /^(create_table|add_\w+)$/.test(call.name) && textOf(call.args[0]);
    const isPlainIndex = call.name === "add_index" && !isTruthy(call.options.get("unique"));
    const bearing = table ? bearingOn(isPlainIndex ? "index" : "table", qualifiedName(table)) : {};
    if (call.name === "create_virtual_table")
      this.report.skip(call.site, "This is one of SQLite's virtual tables, which PostgreSQL does not have.");
    else this.report.about(bearing, () => this.declare(call));
  }

  private declare(call: Call): void {
    reportCondition(this.report, call);
    attempt(this.report, call.site, () => {
      const name = requireText(call.args[0], `The first argument of ${call.name}`);
      const kind = RULE_KINDS.find((candidate) => call.name === `add_${candidate}`);
      const table = new TableDefinition(this.conventions, this.report);
      if (call.name === "enable_extension") this.extensions.add(qualifiedName(name).name);
      // Some dumps list the table that PostGIS itself makes.
      if (name === "spatial_ref_sys" && this.extensions.has("postgis")) return;
      if (call.name === "create_table") this.createTable(name, table, call);
      else if (call.name === "add_index") table.addIndex(call.args[1], call.options, call.site);
      else if (kind) table.rules.push({ ...call, kind, argument: call.args[1] });
      else if (call.name === "create_view") this.createView(name, call);
      else for (const sql of otherSql(name, call)) this.add(call.site, sql);
      for (const index of table.indexes) this.addIndex(name, index);
      for (const rule of table.rules) attempt(this.report, rule.site, () => this.addRule(name, rule));
    });
  }

  private createTable(name: string, table: TableDefinition, { options, site, inside }: Call): void {
    const implied = addKey(table, options, site);
    table.readBlock(inside());
    const columns = [...table.columns.values()];
    const key = implied.length > 0 ? implied : columns.filter((column) => column.isKey).map((column) => column.name);
    const parts = [...columns.map(columnSql), ...(key.length > 0 ? [`PRIMARY KEY (${quoteNames(key)})`] : [])];
    const quoted = quoteDotted(name);
    const sql = words(`CREATE TABLE ${quoted} (${parts.join(", ")})`, trailingSql(options, site, this.report));
    const computed = columns.filter((column) => [column.default?.kind, column.generation?.kind].includes("expression"));
    this.add(site, sql, { kind: "columns", relation: name, columns: computed });
    const comment = textOption(options, "comment");
    if (comment) this.add(site, `COMMENT ON TABLE ${quoted} IS ${quoteText(comment)}`);
    for (const column of columns) {
      if (column.comment)
        this.add(column.site, `COMMENT ON COLUMN ${quoted}.${quoteName(column.name)} IS ${quoteText(column.comment)}`);
    }
    this.columnsByTable.set(name, new Set(table.columns.keys()));
  }

  /** As the scenic gem writes it. */
  private createView(relation: string, { options, site }: Call): void {
    const isMaterialized = isTruthy(options.get("materialized"));
    const sql = words("CREATE", isMaterialized && "MATERIALIZED", "VIEW", quoteDotted(relation), "AS", sqlOf(options));
    this.add(site, sql, { kind: isMaterialized ? "materializedView" : "view", relation });
  }

  private addIndex(relation: string, given: IndexSpec): void {
    const index = { ...given, name: given.name ?? indexName(relation, given.columns) };
    const [creation, comment] = indexSql(relation, index);
    this.add(index.site, creation, { kind: "index", relation, index });
    if (comment) this.add(index.site, comment);
  }

  private addRule(relation: string, rule: RuleSpec): void {
    const { name, sql } = ruleSql(relation, rule, this.columnsByTable.get(relation) ?? new Set(), this.inflector);
    const expression = rule.kind === "check_constraint" ? textOf(rule.argument) : undefined;
    const notValid = isFalse(rule.options.get("validate"));
    this.add(rule.site, sql, expression ? { kind: "check", relation, name, expression, notValid } : undefined);
  }

  private add(site: Site, sql: string, written?: Written): void {
    this.statements.push({ sql, site, written });
  }
}

/** Rails' own declarations, and those that the fx gem adds for functions and triggers. */
function otherSql(name: string, { name: method, args, options }: Call): string[] {
  switch (method) {
    case "enable_extension": {
      const extension = qualifiedName(name);
      const schema = name.includes(".") && `SCHEMA ${quoteName(extension.schema)}`;
      return extension.name === "plpgsql"
        ? []
        : [words("CREATE EXTENSION IF NOT EXISTS", quoteName(extension.name), schema)];
    }
    case "create_schema":
      return [`CREATE SCHEMA IF NOT EXISTS ${quoteName(name)}`];
    case "create_enum":
      return [
        `CREATE TYPE ${quoteDotted(name)} AS ENUM (${requireTexts(args[1], "The list of labels").map(quoteText).join(", ")})`,
      ];
    case "create_function":
    case "create_trigger":
      return [sqlOf(options)];
    case "execute":
      return [name];
    default:
      throw new Unreadable(`${method} is not one of the declarations that Rails writes in a schema.rb.`);
  }
}

function sqlOf(options: Options): string {
  return requireText(options.get("sql_definition"), "The option sql_definition").trim();
}
