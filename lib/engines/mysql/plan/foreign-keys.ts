import type { Column, ForeignKey, Table } from "../../../schema/schema";
import { foreignKeysOf, hasIndexOn, named } from "../sql/tables";
import { typeSql } from "./clauses";
import type { TableState, TableStates } from "./table-states";
import { isWidening } from "./values";

export interface Link {
  key: ForeignKey;
  child: TableState;
  parent?: TableState;
}

/** The key of `table` that joins the same columns, under any name and with any actions. The rows that keep one keep the other. */
export function twinIn(table: Table | undefined, key: ForeignKey): ForeignKey | undefined {
  const endsOf = ({ columns, target, targetColumns }: ForeignKey): string =>
    JSON.stringify([columns, target.name, targetColumns]);
  const keys = table ? foreignKeysOf(table) : [];
  return keys.includes(key) ? key : keys.find((other) => endsOf(other) === endsOf(key));
}

function someEnd(
  { key, child, parent }: Link,
  holds: (state: TableState, from: Column, to: Column | undefined) => boolean,
): boolean {
  const ends: [TableState | undefined, string[]][] = [
    [child, key.columns],
    [parent, key.targetColumns],
  ];
  return ends.some(([state, names]) =>
    names.some((name) => {
      const from = state?.work && named(state.work.aligned.columns, name);
      return from && holds(state, from, named(state.goal?.columns ?? [], name));
    }),
  );
}

function isRetyped(state: TableState, from: Column, to: Column | undefined): boolean {
  if (!to || state.staging?.remade.has(from.name)) return true;
  return (
    typeSql(from) !== typeSql(to) || from.autoIncrement !== to.autoIncrement || !from.generation !== !to.generation
  );
}

export function isCopied(states: TableStates, state: TableState): boolean {
  const { now, goal, staging } = state;
  if (!now || !goal) return false;
  const checksKeys = foreignKeysOf(goal).some((key) => needsChecking(state, key));
  return states.trial(state, goal, { remade: staging?.remade, checksKeys })?.cost === "copy";
}

/** Whether the server would refuse an ALTER of either end while the key stands. */
export function standsInTheWay(states: TableStates, link: Link): boolean {
  const setsNull = link.key.onDelete === "setNull" || link.key.onUpdate === "setNull";
  return someEnd(link, (state, from, to) => {
    if (isRetyped(state, from, to)) return true;
    const isChanged = from.notNull !== to?.notNull;
    return (
      (isChanged && (setsNull || states.facts.isMariadb)) ||
      ((isChanged || state.oldNames.has(from.name)) && isCopied(states, state))
    );
  });
}

/** Whether the rows of a key that was lifted may have come to break it. */
export function hasOtherValues(link: Link): boolean {
  return someEnd(link, ({ staging }, from, to) => {
    if (!to || staging?.remade.has(from.name) || staging?.direct.has(from.name)) return true;
    return (
      from.collation !== to.collation ||
      (typeSql(from) !== typeSql(to) && !isWidening(from, to) && !/int/.test(to.type))
    );
  });
}

/** A key that is new needs no look at the rows where it is on a new column that is empty. */
export function needsChecking({ work, now, staging }: TableState, key: ForeignKey): boolean {
  if (!now || twinIn(now, key)) return false;
  return !key.columns.some((name) => {
    const column = work && !named(now.columns, name) ? named(work.after.columns, name) : undefined;
    return (
      column && !column.notNull && !column.generation && column.default === undefined && !staging?.staged.has(name)
    );
  });
}

/** Whether what the key points at is there, as it will stay. */
export function isTargetReady(parent: TableState | undefined, key: ForeignKey, isDone: boolean): boolean {
  if (!parent || isDone) return true;
  const { now, goal, oldNames, staging } = parent;
  if (!now || !goal || now.engine !== goal.engine || now.partitionBy || !hasIndexOn(now, key.targetColumns))
    return false;
  if (
    now.indexes.some((index) => !goal.indexes.includes(index)) ||
    parent.work?.steps.some(({ change }) => change.kind === "addRule" && change.rule.kind !== "foreignKey")
  )
    return false;
  return key.targetColumns.every((name) => {
    const column = named(now.columns, name);
    return (
      column &&
      goal.columns.includes(column) &&
      !oldNames.has(name) &&
      !staging?.remade.has(name) &&
      !staging?.direct.has(name)
    );
  });
}
