import type { Constraint, ForeignKey, Table } from "../../../schema/schema";
import { columnsOfRule } from "../../common/plan/alignment";
import { type Step, stepsOf } from "../../common/plan/change";
import type { Unit, Work } from "../../common/plan/engine-sql";
import { folded } from "../../common/plan/expressions";
import { foreignKeysOf, named, STAGING_PREFIX } from "../sql/tables";
import { createTableSql, quoteName, ruleSql } from "./clauses";
import {
  hasOtherValues,
  isCopied,
  isTargetReady,
  type Link,
  needsChecking,
  standsInTheWay,
  twinIn,
} from "./foreign-keys";
import { guardSql, hasUnrepeatableDefault, updateSql } from "./staging";
import { KEY_CHECKS_OFF, KEY_CHECKS_ON, Statements } from "./statements";
import type { TableState, TableStates } from "./table-states";

/** Makes and alters the tables. Each gets one statement, but where its values are staged or a foreign key demands more. */
export class TableUnits {
  readonly units: Unit[] = [];
  private readonly told = new Set<Step>();
  private readonly started = new Set<TableState>();
  private readonly done = new Set<TableState>();
  private readonly lifted: Link[];

  constructor(
    private readonly states: TableStates,
    private readonly work: Work,
  ) {
    for (const step of stepsOf(work.steps, "renameTable")) this.told.add(step);
    this.dropKeysFirst();
    for (const state of states.all.values()) if (state.oldNames.size > 0) this.renameFirst(state);
    this.lifted = [...states.keys()].filter(
      (link) => link.child.goal && twinIn(link.child.goal, link.key) && standsInTheWay(states, link),
    );
    const created = new Map(stepsOf(work.steps, "createTable").map((step) => [step.change.table.name, step]));
    const visit = (state: TableState | undefined): void => {
      if (!state?.goal || this.started.has(state)) return;
      const [group, creation] = [this.groupOf(state), created.get(state.name)];
      for (const member of group) this.started.add(member);
      for (const { goal, now } of group)
        for (const key of goal ? foreignKeysOf(goal) : [])
          if (!twinIn(now, key)) visit(states.all.get(key.target.name));
      if (creation) this.create(state, state.goal, creation);
      else this.alter(group);
      for (const member of group) this.done.add(member);
    };
    for (const state of states.all.values()) visit(state);
  }

  /** The steps of a table that add, drop or rename these rules. */
  stepsFor(state: TableState, rules: Constraint[]): Step[] {
    const own = rules.map((rule) => this.states.stepRules.get(rule) ?? rule);
    const found = stepsOf(state.work?.steps ?? [], "addRule", "dropRule", "renameRule").filter(({ change }) =>
      own.some(({ kind, name }) => change.rule.kind === kind && change.rule.name === name),
    );
    const whole = stepsOf(this.work.steps, "createTable", "dropTable").filter(
      ({ change }) => change.table.name === state.name,
    );
    return found.length > 0 ? found : whole.length > 0 ? whole : (state.work?.steps ?? []).slice(-1);
  }

  private tell(steps: readonly Step[], statements: Statements, more?: Parameters<Statements["unit"]>[1]): void {
    for (const step of steps) this.told.add(step);
    if (steps.length > 0) this.units.push(statements.unit(steps, more));
  }

  /** A key that goes is dropped by its table's own statement, unless that or an earlier one would trip over it. */
  private dropKeysFirst(): void {
    const early = new Map<TableState, ForeignKey[]>();
    for (const link of this.states.keys()) {
      const { key, child, parent } = link;
      if (twinIn(child.goal, key)) continue;
      const isParentAltered = parent?.work?.steps.some(({ change }) => !/^(add|renameTable)/.test(change.kind));
      const isOwnInTheWay =
        child.goal &&
        (child.work?.values.size ||
          standsInTheWay(this.states, link) ||
          child.now?.engine !== child.goal.engine ||
          child.goal.partitionBy);
      if (isParentAltered || isOwnInTheWay) early.set(child, [...(early.get(child) ?? []), key]);
    }
    for (const [state, keys] of early) {
      const steps = this.stepsFor(state, keys).filter(({ change }) => change.kind !== "addRule");
      this.tell(steps, new Statements().alter(state.name, this.states.swapRules(state, keys, [])));
    }
  }

  /** An UPDATE reads the new names, a copy cannot rename what a foreign key uses, and a swap must not be half in doubt. */
  private renameFirst(state: TableState): void {
    const { states } = this;
    const { now, oldNames, staging } = state;
    const isKeyed = [...states.keys()].some(({ key, child, parent }) =>
      [...(child === state ? key.columns : []), ...(parent === state ? key.targetColumns : [])].some((name) =>
        oldNames.has(name),
      ),
    );
    const isChain = [...oldNames.values()].some((old) => oldNames.has(old));
    const hasValues = staging && staging.direct.size + staging.staged.size > 0;
    if (!now || !(isChain || hasValues || (isKeyed && isCopied(states, state)))) return;
    if (isKeyed && states.trial(state, now)?.cost === "copy") return;
    this.tell(
      stepsOf(state.work?.steps ?? [], "renameColumn"),
      new Statements().alter(state.name, states.advance(state, now)),
    );
  }

  /** The tables that lifted keys join. They change under one lock, so that no write can break a key while it is away. */
  private groupOf(state: TableState): TableState[] {
    const group = new Set([state]);
    for (const member of group)
      for (const { child, parent = child } of this.lifted)
        if (child === member || parent === member) group.add(child).add(parent);
    return [...group];
  }

  /** The table as its own statement can leave it: without the rules that have to wait, and with the keys that those replace. */
  private reachable(state: TableState, goal: Table, mayPointAt: (parent?: TableState) => boolean): Table {
    const { now } = state;
    const canCome = (rule: Constraint): boolean => {
      if (rule.kind === "primaryKey" || now?.constraints.includes(rule)) return true;
      if (this.states.isNameHeld(goal, rule)) return false;
      if (rule.kind !== "foreignKey") return true;
      const parent = this.states.all.get(rule.target.name);
      if (
        !mayPointAt(parent) ||
        twinIn(now, rule) ||
        this.lifted.some((link) => link.child === state && twinIn(goal, link.key) === rule)
      )
        return false;
      return (!now && parent === state) || isTargetReady(parent, rule, parent !== undefined && this.done.has(parent));
    };
    const replaced = now
      ? foreignKeysOf(now).filter((key) => !goal.constraints.includes(key) && twinIn(goal, key))
      : [];
    return { ...goal, constraints: [...goal.constraints.filter(canCome), ...replaced] };
  }

  private create(state: TableState, goal: Table, step: ReturnType<typeof stepsOf<"createTable">>[number]): void {
    const { source } = step.change;
    state.now = this.reachable(state, goal, () => source === undefined);
    const creation = createTableSql(state.now, this.states.facts.isMariadb);
    const plain = goal.columns.filter(({ name, generation }) => !generation && source?.columns.includes(name));
    const names = plain.map(({ name }) => quoteName(name)).join(", ");
    const rows = source && `SELECT ${names} FROM ${quoteName(source.name)}`;
    // One statement cannot be cut in two by a failure, but it would move the columns that it does not fill.
    const isWhole = plain.length === goal.columns.length && !goal.columns.some(({ invisible }) => invisible);
    const statements = !rows
      ? [creation]
      : isWhole
        ? [`${creation}\n${rows}`]
        : [creation, `INSERT INTO ${quoteName(goal.name)} (${names}) ${rows}`];
    this.tell([step], new Statements().add(...statements));
  }

  private alter(group: TableState[]): void {
    const { states } = this;
    const left = (): Step[] => group.flatMap(({ work }) => work?.steps.filter((step) => !this.told.has(step)) ?? []);
    if (left().length === 0) return;
    const lifted = this.lifted.filter(({ child }) => group.includes(child));
    const linksOf = (state: TableState): Link[] => lifted.filter(({ child }) => child === state);
    const isLocked = lifted.length > 0 || group.some(({ staging }) => staging?.needsLock);
    const statements = new Statements(isLocked ? group.map(({ name }) => name) : []);
    for (const state of group) {
      const { name, staging, oldNames } = state;
      statements.add(...(staging?.guards ?? []).map((guard) => guardSql(name, guard, oldNames)));
    }
    for (const state of group)
      statements.alter(
        state.name,
        states.swapRules(
          state,
          linksOf(state).map(({ key }) => key),
          [],
        ),
      );
    for (const state of group) {
      this.writeValues(state, isLocked ? statements : undefined);
      // Under LOCK TABLES a new key can point only at a table that is locked too.
      this.reshape(state, statements, (parent) => !isLocked || group.some((member) => member === parent));
    }
    for (const state of group) this.putBack(state, linksOf(state), statements);

    const waiting = group.flatMap((state) => {
      const [now = [], goal = []] = [state.now?.constraints, state.goal?.constraints];
      const late = [...goal.filter((rule) => !now.includes(rule)), ...now.filter((rule) => !goal.includes(rule))];
      return late.length > 0 ? this.stepsFor(state, late).filter(({ change }) => "rule" in change) : [];
    });
    const steps = left().filter((step) => !waiting.includes(step));
    this.tell(steps.length > 0 || statements.isEmpty ? steps : left(), statements, {
      recovery: this.recoveryOf(group, lifted),
    });
  }

  /** Adds the staged columns and runs the UPDATE: among the `locked` statements, or else in units of their own. */
  private writeValues(state: TableState, locked: Statements | undefined): void {
    const { name, now, goal, staging, work } = state;
    if (!now || !goal || !work || !staging || staging.direct.size + staging.staged.size === 0) return;
    const written = [...staging.direct.keys()].map(folded);
    const isInTheWay = (rule: Constraint): boolean =>
      rule.kind === "check" &&
      !goal.constraints.includes(rule) &&
      written.some((column) => columnsOfRule("mysql", rule).has(column));
    const constraints = now.constraints.filter((rule) => !isInTheWay(rule));
    const holders = [...staging.staged.values()].map(({ column }) => column);
    const preparation = this.states.advance(state, { ...now, constraints, columns: [...now.columns, ...holders] });
    // The table's own statement knows the staged columns from `remade`.
    state.now = { ...now, constraints, leftovers: preparation ? undefined : now.leftovers };
    const [updates, statements] = [stepsOf(work.steps, "updateRows"), locked ?? new Statements()];
    if (locked) locked.alter(name, preparation);
    else if (preparation) this.tell(updates, new Statements().alter(name, preparation));
    const { definitions } = this.work.aligned;
    const isTable = (other: string): boolean =>
      this.states.all.has(other) ||
      other.startsWith("modelwright_") ||
      definitions.some((one) => one.kind === "view" && one.name === other);
    statements.add(updateSql(now, staging, (value) => statements.readable(value, isTable)));
    if (definitions.some(({ on, sql }) => on === name && /\bupdate\s+on\b/i.test(sql)))
      statements.hazards.push({
        kind: "sideEffect",
        message: `The values are written by an UPDATE, which fires the triggers of ${name}.`,
      });
    if (!locked) this.tell(updates, statements, { isTransactional: true });
  }

  /** The table's own statement, and a second for the defaults that the server will not take in it. */
  private reshape(state: TableState, statements: Statements, mayPointAt: (parent?: TableState) => boolean): void {
    const { states } = this;
    const { name, now, goal, staging } = state;
    if (!now || !goal || !staging) return;
    const to = this.reachable(state, goal, mayPointAt);
    const checksKeys = foreignKeysOf(to).some((key) => needsChecking(state, key));
    const addsColumn = to.columns.some(
      (column) => !named(now.columns, column.name) && !staging.staged.has(column.name),
    );
    const columns = to.columns.map((column) =>
      addsColumn && !now.columns.includes(column) && hasUnrepeatableDefault(states.facts, column)
        ? { ...column, default: undefined }
        : column,
    );
    statements.alter(name, states.advance(state, { ...to, columns }, { remade: staging.remade, checksKeys }));
    statements.alter(name, states.advance(state, to));
  }

  /** A key whose new name is still in use comes back under a passing one. */
  private putBack(state: TableState, links: Link[], statements: Statements): void {
    const { goal } = state;
    const coming = links.flatMap(({ key }) => {
      const twin = twinIn(goal, key);
      if (!twin || !goal) return [];
      return this.states.isNameHeld(goal, twin) ? { ...twin, name: STAGING_PREFIX + key.name.slice(-48) } : twin;
    });
    statements.alter(state.name, this.states.swapRules(state, [], [...new Set(coming)], links.some(hasOtherValues)));
  }

  private recoveryOf(group: TableState[], lifted: Link[]): string[] {
    const alter = ({ name }: TableState, clause: string): string => `ALTER TABLE ${quoteName(name)} ${clause}`;
    return [
      ...lifted.flatMap(({ child, key }) => [
        KEY_CHECKS_OFF,
        alter(child, `ADD ${ruleSql(key, this.states.facts.isMariadb)}`),
        KEY_CHECKS_ON,
      ]),
      ...group.flatMap((state) =>
        [...(state.staging?.staged.values() ?? [])].map(({ column }) =>
          alter(state, `DROP COLUMN ${quoteName(column.name)}`),
        ),
      ),
    ];
  }
}
