import type { Constraint, ForeignKey, Table } from "../../../schema/schema";
import type { TableWork, Work } from "../../common/plan/engine-sql";
import { foreignKeysOf, nameAfterTableRename } from "../sql/tables";
import { type Alter, type Alteration, alterSql } from "./alter";
import { hasMadeUpName } from "./canonical";
import type { ServerFacts } from "./server-facts";
import { type Staging, stagingOf } from "./staging";

/** One table on its way, in the names that it is to have. */
export interface TableState {
  name: string;
  /** What the database has at this point of the plan, and what it is to have. One of them is missing for a table that comes or goes. */
  now?: Table;
  goal?: Table;
  /** By a column's new name: the one that it still has. */
  oldNames: Map<string, string>;
  work?: TableWork;
  staging?: Staging;
}

/** The database between the statements of a plan, once the tables have been renamed. */
export class TableStates {
  readonly all = new Map<string, TableState>();
  /** The rules of the steps, by those that stand for them here under the names that the server has. */
  readonly stepRules = new Map<Constraint, Constraint>();

  constructor(
    readonly facts: ServerFacts,
    work: Work,
  ) {
    const works = new Map(work.tables.map((one) => [one.aligned.name, one]));
    const renamedRules = new Map<Constraint, Constraint>();
    work.aligned.tables.forEach((table, place) => {
      const original = work.original.tables[place] ?? table;
      const names = table.columns.map(({ name }, index): [string, string] => [
        name,
        original.columns[index]?.name ?? name,
      ]);
      const constraints = table.constraints.map((rule) => {
        const name =
          facts.isMariadb && rule.kind === "check" ? rule.name : nameAfterTableRename(rule, original.name, table.name);
        if (name !== rule.name) renamedRules.set(rule, this.standIn(rule, name));
        return renamedRules.get(rule) ?? rule;
      });
      const own = works.get(table.name);
      this.all.set(table.name, {
        name: table.name,
        now: { ...table, constraints },
        oldNames: new Map(names.filter(([name, old]) => name !== old)),
        ...(own && { work: own, staging: stagingOf(facts, own) }),
      });
    });
    const taken = new Set(
      [...this.all.values()].flatMap(({ now }) => now?.constraints.map((rule) => this.nameKey(now, rule)) ?? []),
    );
    for (const table of work.after.tables) {
      const state: TableState = this.all.get(table.name) ?? { name: table.name, oldNames: new Map() };
      const constraints = table.constraints.map((rule) => {
        const kept = renamedRules.get(rule) ?? rule;
        if (!hasMadeUpName(rule) || state.now?.constraints.includes(kept)) return kept;
        // Such names do not count, so one that another rule has is passed over.
        const isHeld = (name: string): boolean =>
          taken.has(this.nameKey(table, { ...rule, name })) &&
          !(name === rule.name && this.isFreedBy(state, table, rule, renamedRules));
        let name = rule.name;
        while (isHeld(name)) name = name.replace(/\d+$/, (number) => String(Number(number) + 1));
        taken.add(this.nameKey(table, { ...rule, name }));
        return name === rule.name ? rule : this.standIn(rule, name);
      });
      this.all.set(table.name, { ...state, goal: { ...table, constraints } });
    }
  }

  /** Equal for two rules that cannot both have their names. */
  nameKey(table: Table, { kind, name }: Pick<Constraint, "kind" | "name">): string {
    return `${kind} ${kind === "check" && this.facts.isMariadb ? table.name : ""} ${name.toLowerCase()}`;
  }

  /** Whether some table has a rule of this name at this point. A table's check can pass its name on within one statement. */
  isNameHeld(table: Table, rule: Constraint): boolean {
    const key = this.nameKey(table, rule);
    for (const { now } of this.all.values())
      if (now && (rule.kind !== "check" || now.name !== table.name))
        for (const other of now.constraints)
          if (other.kind === rule.kind && other.name.length === rule.name.length && this.nameKey(now, other) === key)
            return true;
    return false;
  }

  /** The foreign keys that the database has at this point, with the tables at their two ends. */
  *keys(): Generator<{ key: ForeignKey; child: TableState; parent?: TableState }> {
    for (const child of this.all.values())
      for (const key of child.now ? foreignKeysOf(child.now) : [])
        yield { key, child, parent: this.all.get(key.target.name) };
  }

  /** The statement that would make the table into `to`, and rename its columns. */
  trial({ now, oldNames }: TableState, to: Table, more: Partial<Alteration> = {}): Alter | undefined {
    return now && alterSql({ from: now, to, oldNames, ...more }, this.facts.isMariadb);
  }

  /** The same, which is then taken as run. */
  advance(state: TableState, to: Table, more: Partial<Alteration> = {}): Alter | undefined {
    const alter = this.trial(state, to, more);
    if (alter)
      Object.assign(state, {
        now: { ...to, leftovers: undefined },
        oldNames: more.oldNames ? state.oldNames : new Map(),
      });
    return alter;
  }

  /** Changes only constraints, and leaves the names of the columns for later. */
  swapRules(state: TableState, going: Constraint[], coming: Constraint[], checksKeys = false): Alter | undefined {
    const { now } = state;
    if (!now || going.length + coming.length === 0) return undefined;
    const constraints = [...now.constraints.filter((rule) => !going.includes(rule)), ...coming];
    return this.advance(state, { ...now, constraints }, { oldNames: new Map(), checksKeys });
  }

  private standIn(rule: Constraint, name: string): Constraint {
    const renamed = { ...rule, name };
    this.stepRules.set(renamed, rule);
    return renamed;
  }

  private isFreedBy(
    { now }: TableState,
    after: Table,
    { kind, name }: Constraint,
    renamed: Map<Constraint, Constraint>,
  ): boolean {
    const holder = now?.constraints.find((rule) => rule.kind === kind && rule.name === name);
    return holder !== undefined && !after.constraints.some((rule) => (renamed.get(rule) ?? rule) === holder);
  }
}
