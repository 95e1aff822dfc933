import type { Rule } from "../../../../schema/rule";
import { nameKey, type QualifiedName, qualifiedName, type Table } from "../../../../schema/schema";
import { renameColumns } from "../../../../sql/mentions";
import { type MemberRename, noRenames } from "../../../../upgrade/match/renames";
import { storedName } from "../../bridge-mark";
import { constraintClause, indexClause, typeClause } from "../../clauses";
import { shadowName } from "../../shadow-names";
import type { Planned } from "..";
import { Alignment } from "../live/alignment";
import { indexOf } from "../statements/online";
import type { Shadow, Swap, Twin } from "./shadow";

/**
 * The names that hold while the second columns are made. A rename that has to commit with the swap, as one with a bridge
 * does, is still to come then.
 */
export class NamesThen {
  private readonly tables = new Map<string, QualifiedName>();
  private readonly columns: MemberRename[] = [];

  constructor(
    planned: Planned,
    private readonly swap: Swap,
  ) {
    const pending = planned.steps.filter((step) => !swap.before.includes(step)).map(({ change }) => change);
    const standing = pending.flatMap((change) => (change.kind === "dropBridge" ? change.bridges : []));
    for (const { table } of standing)
      this.tables.set(nameKey(planned.alignment.table(table)), storedName(standing, table));
    for (const change of pending) {
      if (change.kind !== "rename" || change.purpose === "detour") continue;
      const { object, owner, from, original = from, to } = change;
      if (object === "table") this.tables.set(nameKey(to), storedName(standing, original));
      if (object === "column" && owner) this.columns.push({ owner, from: to.name, to: original.name });
    }
  }

  table(table: Table): Table {
    return { ...table, ...this.relation(table) };
  }

  relation(table: QualifiedName): QualifiedName {
    return this.tables.get(nameKey(table)) ?? qualifiedName(table);
  }

  /** An expression over a row of the table. */
  sql(table: Table, sql: string): string {
    const own = this.columns.filter(({ owner }) => nameKey(owner) === nameKey(table));
    return renameColumns(sql, new Map(own.map(({ from, to }) => [from, to])));
  }

  /** The name of the second column. */
  column({ table, column, value }: Shadow): string {
    return shadowName(this.relation(table), column.name, typeClause(column), this.sql(table, value));
  }

  /** The name of the function that keeps a table's second columns in step. */
  keeper(table: Table): string {
    return shadowName(...this.swap.shadows.filter((one) => one.table === table).map((one) => this.column(one)));
  }

  /** The rule over the second columns. A key is only its index until the swap. */
  twin({ table, rule, shadows }: Twin): Rule {
    const shadowed = shadows.map((one) => ({ owner: one.table, from: one.column.name, to: this.column(one) }));
    const bare = rule.kind === "primaryKey" || rule.kind === "unique" ? indexOf(rule) : rule;
    const holder = {
      ...table,
      indexes: bare.kind === "index" ? [bare] : [],
      constraints: bare.kind === "index" ? [] : [bare],
    };
    const renames = { ...noRenames(), columns: [...this.columns, ...shadowed] };
    const [aligned] = new Alignment({ tables: [holder], enums: [], definitions: [] }, renames).schema.tables;
    const moved = aligned?.indexes[0] ?? aligned?.constraints[0] ?? bare;
    const twin = moved.kind === "foreignKey" ? { ...moved, target: this.relation(moved.target) } : moved;
    const clause = twin.kind === "index" ? [twin.unique, indexClause(twin)] : constraintClause(twin);
    return { ...twin, name: shadowName(this.relation(table), rule.name, clause) };
  }

  /** With a valid one to lean on, SET NOT NULL reads no row. */
  requirement(shadow: Shadow): Rule & { kind: "check" } {
    const name = this.column(shadow);
    return { kind: "check", name, expression: `${name} IS DISTINCT FROM NULL` };
  }
}
