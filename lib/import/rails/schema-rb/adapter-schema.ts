import { DIALECTS } from "../../../design/dialect";
import { identityOf } from "../../../design/edit/definitions";
import { bearingOn } from "../../../design/gap";
import type { Inflector } from "../../../design/inflector";
import { defaultObjectName } from "../../../design/naming";
import { dialectDefault } from "../../../schema/compile/dialects";
import { type Column, qualifiedName, type Schema, type SchemaDefinition, type Table } from "../../../schema/schema";
import { sparse } from "../../../schema/sparse";
import { QUOTE } from "../../../sql/dialect";
import { attempt, type Report, reportCondition, Unreadable } from "../report";
import type { Call } from "../ruby/calls";
import { isTruthy, requireText, requireTexts, textOf, textOption } from "../ruby/value";
import type { Conventions } from "../tables/column-type";
import type { IndexSpec } from "../tables/index-spec";
import { modelIndexOf } from "../tables/model-index";
import { type ColumnSpec, RULE_KINDS, type RuleSpec, TableDefinition } from "../tables/table-definition";
import { adapterTableOptions, addKey } from "../tables/table-options";
import { constraintName, indexName } from "./names";
import { foreignKeyOf } from "./table-sql";

/** The schema that loading a schema.rb would make in SQLite or MySQL. */
export class AdapterSchema {
  private readonly tables = new Map<string, Table>();
  private readonly definitions: SchemaDefinition[] = [];

  constructor(
    private readonly conventions: Conventions & { dialect: "sqlite" | "mysql" },
    private readonly inflector: Inflector,
    private readonly report: Report,
  ) {}

  get schema(): Schema {
    return {
      dialect: this.conventions.dialect,
      tables: [...this.tables.values()],
      enums: [],
      definitions: this.definitions,
    };
  }

  read(call: Call): void {
    const name = /^(create_table|add_\w+)$/.test(call.name) && textOf(call.args[0]);
    const isPlainIndex = call.name === "add_index" && !isTruthy(call.options.get("unique"));
    this.report.about(name ? bearingOn(isPlainIndex ? "index" : "table", qualifiedName({ name })) : {}, () => {
      reportCondition(this.report, call);
      attempt(this.report, call.site, () => this.declare(call));
    });
  }

  private declare(call: Call): void {
    const { site, args, options } = call;
    const name = requireText(args[0], `The first argument of ${call.name}`);
    const kind = RULE_KINDS.find((candidate) => call.name === `add_${candidate}`);
    const declared = new TableDefinition(this.conventions, this.report);
    if (call.name === "create_table") this.createTable(name, declared, call);
    else if (call.name === "add_index") declared.addIndex(args[1], options, site);
    else if (kind) declared.rules.push({ ...call, kind, argument: args[1] });
    else {
      this.define(name, call);
      return;
    }
    const table = this.tables.get(name);
    if (!table) throw new Unreadable(`There is no table ${name} by here.`);
    for (const index of declared.indexes) attempt(this.report, index.site, () => addIndex(table, index));
    for (const rule of declared.rules) attempt(this.report, rule.site, () => this.addRule(table, rule));
  }

  private createTable(name: string, declared: TableDefinition, { options, site, inside }: Call): void {
    const { dialect } = this.conventions;
    const implied = addKey(declared, options, site);
    declared.readBlock(inside());
    const specs = [...declared.columns.values()];
    const key = implied.length > 0 ? implied : specs.filter(({ isKey }) => isKey).map((spec) => spec.name);
    const keyName = dialect === "mysql" ? "PRIMARY" : defaultObjectName(name, [], "pkey");
    this.tables.set(name, {
      ...qualifiedName({ name }),
      columns: specs.map((spec) => this.columnOf(spec, spec.isKey || (dialect === "mysql" && key.includes(spec.name)))),
      indexes: [],
      constraints: key.length > 0 ? [{ kind: "primaryKey", name: keyName, columns: key }] : [],
      ...adapterTableOptions(options, site, this.report, dialect),
    });
  }

  private columnOf(spec: ColumnSpec, isKey: boolean): Column {
    const { name, type, generation, collation, charset, onUpdate, comment } = spec;
    return {
      name,
      type,
      ...sparse({
        notNull: spec.required || isKey,
        default: dialectDefault(spec, type, this.conventions.dialect),
        autoIncrement: generation?.kind === "serial",
        generation: generation?.kind === "expression" && {
          kind: generation.kind,
          expression: generation.expression,
          ...sparse({ virtual: generation.virtual }),
        },
      }),
      ...sparse({ collation, charset, onUpdate, comment }),
    };
  }

  private addRule(table: Table, rule: RuleSpec): void {
    const named = sparse({ name: textOption(rule.options, "name") });
    if (rule.kind === "foreign_key") {
      const columns = new Set(table.columns.map(({ name }) => name));
      const { deferrable, ...key } = foreignKeyOf(table.name, rule, columns, this.inflector);
      table.constraints.push({
        ...key,
        ...named,
        ...sparse({ deferrable: this.conventions.dialect === "sqlite" && deferrable }),
      });
    } else if (rule.kind === "check_constraint") {
      const expression = requireText(rule.argument, "The constraint's expression");
      table.constraints.push({
        kind: "check",
        name: constraintName("chk", table.name, [expression]),
        expression,
        ...named,
      });
    } else throw new Unreadable(`Rails has ${rule.kind} only for PostgreSQL.`);
  }

  /** A virtual table, a view as the scenic gem writes it, or a statement that is given to `execute`. */
  private define(name: string, { name: method, args, options, site }: Call): void {
    const { dialect } = this.conventions;
    const { label } = DIALECTS[dialect];
    if (
      /^(enable_extension|create_schema|create_enum)$/.test(method) ||
      (method === "create_virtual_table" && dialect !== "sqlite")
    ) {
      this.report.skip(site, `${method} is another database's, and has no effect in ${label}.`);
      return;
    }
    const quoted = QUOTE[dialect].name(name);
    const sql =
      method === "create_virtual_table"
        ? `CREATE VIRTUAL TABLE ${quoted} USING ${requireText(args[1], "The module")} (${requireTexts(args[2], "The list of arguments").join(", ")})`
        : method === "create_view"
          ? `CREATE VIEW ${quoted} AS ${requireText(options.get("sql_definition"), "The option sql_definition").trim()}`
          : method === "execute" && name.trim();
    if (!sql)
      throw new Unreadable(`${method} is not one of the declarations that Rails writes in a schema.rb for ${label}.`);
    const { kind, name: made, on } = identityOf(sql, dialect);
    if (!kind || made === undefined)
      throw new Unreadable("Of what is given to execute, only views, triggers and routines are read.");
    this.definitions.push({ kind, name: made, sql: sql.replace(/[\s;]+$/, ""), ...sparse({ on }) });
  }
}

function addIndex(table: Table, index: IndexSpec): void {
  const columnNamed = (given: string): string => {
    const column = table.columns.find(({ name }) => name.toLowerCase() === given.toLowerCase());
    if (!column) throw new Unreadable(`The index is left out, since ${table.name} has no column ${given}.`);
    return column.name;
  };
  const keys = modelIndexOf(index, columnNamed).keys.map(({ descending, length, collation, ...key }) => ({
    ...("columnId" in key ? { column: key.columnId } : { expression: key.expression }),
    ...sparse({ descending, length, collation }),
  }));
  table.indexes.push({
    kind: "index",
    name: index.name ?? indexName(table.name, index.columns),
    keys,
    ...index.traits,
  });
}
