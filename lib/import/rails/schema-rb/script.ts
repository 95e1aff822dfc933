import { quoteName, quoteNames, quoteText } from "../../../design/sql/quote";
import { words } from "../../../postgres/clauses";
import type { Inflector } from "../inflector";
import { attempt, type Report, reportCondition, type Site, Unreadable } from "../report";
import type { Call } from "../ruby/calls";
import { isTruthy, requireText, requireTexts, textOption } from "../ruby/value";
import type { Conventions } from "../tables/column-type";
import { qualifiedName, quoteDotted } from "../tables/qualified-name";
import { RULE_KINDS, TableDefinition } from "../tables/table-definition";
import { addKey, trailingSql } from "../tables/table-options";
import { columnSql, indexSql, ruleSql } from "./table-sql";

export interface Statement {
  sql: string;
  site: Site;
}

/** The SQL that loading a schema.rb would run. */
export class SchemaScript {
  readonly statements: Statement[] = [];
  private readonly columnsByTable = new Map<string, ReadonlySet<string>>();

  constructor(
    private readonly conventions: Conventions,
    private readonly inflector: Inflector,
    private readonly report: Report,
  ) {}

  read(call: Call): void {
    reportCondition(this.report, call);
    attempt(this.report, call.site, () => {
      const name = requireText(call.args[0], `The first argument of ${call.name}`);
      const kind = RULE_KINDS.find((candidate) => call.name === `add_${candidate}`);
      const table = new TableDefinition(this.conventions, this.report);
      if (call.name === "create_table") this.createTable(name, table, call);
      else if (call.name === "add_index") table.addIndex(call.args[1], call.options, call.site);
      else if (kind) table.rules.push({ ...call, kind, argument: call.args[1] });
      else this.add(call.site, ...otherSql(name, call));
      for (const index of table.indexes) this.add(index.site, ...indexSql(name, index));
      const columns = this.columnsByTable.get(name) ?? new Set();
      for (const rule of table.rules)
        attempt(this.report, rule.site, () => this.add(rule.site, ruleSql(name, rule, columns, this.inflector)));
    });
  }

  private createTable(name: string, table: TableDefinition, { options, site, inside }: Call): void {
    const implied = addKey(table, options, site);
    table.readBlock(inside());
    const columns = [...table.columns.values()];
    const key = implied.length > 0 ? implied : columns.filter((column) => column.isKey).map((column) => column.name);
    const parts = [...columns.map(columnSql), ...(key.length > 0 ? [`PRIMARY KEY (${quoteNames(key)})`] : [])];
    const quoted = quoteDotted(name);
    this.add(site, words(`CREATE TABLE ${quoted} (${parts.join(", ")})`, trailingSql(options, site, this.report)));
    const comment = textOption(options, "comment");
    if (comment) this.add(site, `COMMENT ON TABLE ${quoted} IS ${quoteText(comment)}`);
    for (const column of columns) {
      if (column.comment)
        this.add(column.site, `COMMENT ON COLUMN ${quoted}.${quoteName(column.name)} IS ${quoteText(column.comment)}`);
    }
    this.columnsByTable.set(name, new Set(table.columns.keys()));
  }

  private add(site: Site, ...statements: string[]): void {
    for (const sql of statements) this.statements.push({ sql, site });
  }
}

/** Rails' own declarations, and those that the scenic and fx gems add for views, functions and triggers. */
function otherSql(name: string, { name: method, args, options }: Call): string[] {
  const definition = (): string => requireText(options.get("sql_definition"), "The option sql_definition");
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
    case "create_view":
      return [
        words(
          "CREATE",
          isTruthy(options.get("materialized")) && "MATERIALIZED",
          "VIEW",
          quoteDotted(name),
          "AS",
          definition(),
        ),
      ];
    case "create_function":
    case "create_trigger":
      return [definition()];
    case "execute":
      return [name];
    default:
      throw new Unreadable(`${method} is not one of the declarations that Rails writes in a schema.rb.`);
  }
}
