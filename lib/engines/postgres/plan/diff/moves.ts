import {
  type Column,
  findByName,
  nameKey,
  type QualifiedName,
  qualifiedName,
  type Table,
} from "../../../../schema/schema";
import { quoteName } from "../../../../sql/quote";
import type { Goal } from "../goal/goal";
import { isOneOf, keysTable } from "../parts/new-keys";
import { castTarget, isWholeNumber } from "../parts/types";
import { type Change, type MoveRows, type Retype, tableOf } from "../steps/change";
import {
  carriedBy,
  type Move,
  type PlannedMove,
  type Pointer,
  sourceOf,
  tablesOf,
  targetOf,
  writtenBy,
} from "../steps/move";
import type { Comparison } from "./comparison";
import { addStep, type Draft, tie } from "./draft";

/** Whether a move gives this new column its values, so that it can be required only afterwards. */
export function isAwaited({ moves = [] }: Goal, table: Table, { name }: Column): boolean {
  return moves.some(
    ({ move }) =>
      move.kind === "fields" &&
      ((isSame(move.to, table) && move.columns.some(([, to]) => to === name)) ||
        (move.link.side === "from" && isSame(move.from, table) && move.link.column === name)),
  );
}

/** The conversion of a column that holds keys which a move replaces. */
export function rekeying(
  { goal, wanted, live }: Comparison,
  table: Table,
  column: Column,
): Pick<Retype, "using" | "standIn"> | undefined {
  const cases = (goal.moves ?? []).flatMap(({ move }, place) => {
    const held = move.kind === "key" ? holdersOf(move).find((one) => isHolder(one, table, column)) : undefined;
    return held ? [{ types: held.types, keys: keysTable({ place: place + 1 }) }] : [];
  });
  if (cases.length === 0) return undefined;
  const [text, type] = [`${quoteName(column.name)}::text`, castTarget(column.type, [wanted, live])];
  const choice = (value: (keys: string) => string): string => {
    const plain = cases.find(({ types }) => !types);
    if (plain) return value(plain.keys);
    const whens = cases.map(
      ({ types, keys }) => `WHEN ${isOneOf(quoteName(types?.column ?? ""), types?.values ?? [])} THEN ${value(keys)}`,
    );
    return `CASE ${whens.join(" ")} ELSE ${text}::${type} END`;
  };
  const distinct = type === "uuid" ? `md5(${text})::uuid` : isWholeNumber(type) ? `hashtextextended(${text}, 0)` : text;
  return { using: choice((keys) => `${keys}(${text})::${type}`), standIn: choice(() => distinct) };
}

/** Adds the steps that carry rows, and ties each to what it makes or drops: all of that runs, or none. */
export function diffMoves(comparison: Comparison): void {
  const { moves = [] } = comparison.goal;
  const isLast = ({ move }: PlannedMove): number => Number(move.kind === "rows" && move.from.base === undefined);
  const others = [...comparison.steps];
  let earlier: Draft | undefined;
  // A table's own model takes the rows that its subclasses have left.
  for (const planned of moves.toSorted((one, other) => isLast(one) - isLast(other))) {
    const change = changeOf(comparison, planned, moves.indexOf(planned) + 1, others);
    if (!change) continue;
    const { move } = planned;
    const origin =
      move.kind === "fields"
        ? change.table.columns.find(({ name }) => name === move.columns[0]?.[1])?.origin
        : change.table.origin;
    const add = (stage: MoveRows["stage"], details: Partial<MoveRows> = {}): Draft =>
      addStep(
        comparison,
        { ...change, stage, ...details },
        { origin, destructive: move.kind === "key" && stage === "keys" },
      );
    if (move.kind === "key") {
      const keys = add("keys");
      const retypes = others.filter(
        ({ change: one }) =>
          one.kind === "retype" && holdersOf(move).some((held) => isHolder(held, one.table, one.column)),
      );
      const isRetyped = (pointer: Pointer): boolean =>
        retypes.some(({ change: one }) => one.kind === "retype" && isHolder(pointer, one.table, one.column));
      const pointers = move.pointers.filter((pointer) => !isRetyped(pointer));
      for (const step of pointers.length > 0 ? [...retypes, add("rows", { move: { ...move, pointers } })] : retypes) {
        step.needs.add(keys);
        tie(keys, step);
      }
      // The key's old sequence and the keys that point at it go only with the change of its type.
      for (const need of retypes.flatMap(({ needs }) => [...needs])) if (need !== keys) tie(keys, need);
      continue;
    }
    const first = add(move.kind === "rows" ? "keys" : "rows");
    const last = move.kind === "rows" ? add("rows") : first;
    const isAfter = (step: Draft | undefined): step is Draft =>
      step?.change.kind === "moveRows" &&
      tablesOf(step.change.move).some((one) => tablesOf(move).some((own) => isSame(one, own)));
    if (isAfter(earlier)) first.needs.add(earlier);
    if (last !== first) {
      last.needs.add(first);
      tie(first, last);
    }
    for (const step of others) {
      const place = placeOf(step.change, change);
      if (place?.isBefore !== undefined) (place.isBefore ? first.needs : step.needs).add(place.isBefore ? step : last);
      if (place?.isTied) tie(last, step);
    }
    earlier = last;
  }
}

function changeOf(comparison: Comparison, planned: PlannedMove, place: number, steps: Draft[]): MoveRows | undefined {
  const { live, wanted, goal } = comparison;
  const { move } = planned;
  const [source, table] = [findByName(live.tables, sourceOf(move)), findByName(wanted.tables, targetOf(move))];
  if (!source || !table) return undefined;
  const tables = tablesOf(move);
  // A column that goes later is still there.
  const others = tables.flatMap((name): Table[] => {
    const [had, has] = [
      findByName(live.tables, name),
      findByName(wanted.tables, name) ?? findByName(live.tables, name),
    ];
    const going = had?.columns.filter((old) => !has?.columns.some((column) => column.name === old.name)) ?? [];
    return has ? [{ ...has, columns: [...has.columns, ...going] }] : [];
  });
  const link =
    move.kind === "fields"
      ? { table: move.link.side === "from" ? source : table, column: move.link.column }
      : undefined;
  const isLinked = link && findByName(live.tables, link.table)?.columns.some(({ name }) => name === link.column);
  const creates = link !== undefined && !isLinked;
  const isRestored = ({ change }: Draft): boolean =>
    (change.kind === "restoreRows" ||
      (change.kind === "updateRows" && change.purpose === "restore" && change.column.name === link?.column)) &&
    isSame(change.table, link?.table ?? table);
  const isDropped = (owner: Table, name: string): boolean =>
    steps.some(
      ({ change }) =>
        change.kind === "dropRule" &&
        isSame(change.table, owner) &&
        change.rule.name === name &&
        isCleared(change, move),
    );
  const leaves = move.kind === "rows" && move.from.base !== undefined;
  const staying = (leaves ? live.tables : []).flatMap((owner) =>
    owner.constraints.flatMap((key) =>
      key.kind === "foreignKey" && isSame(key.target, source) && !isDropped(owner, key.name)
        ? { table: qualifiedName(owner), key }
        : [],
    ),
  );
  const family = (name: QualifiedName): string[] => [name, ...comparison.descendantsOf(name)].map(nameKey);
  return {
    kind: "moveRows",
    stage: "rows",
    ...planned,
    place,
    table,
    source,
    others,
    isRevert: goal.isRevert,
    creates,
    isWhole: findByName(wanted.tables, source)
      ? creates
      : source.columns.every(({ name }) => carriedBy(move).includes(name)),
    hasLinks: isLinked === true || steps.some(isRestored),
    staying: [
      ...staying,
      ...(planned.bystanders ?? []).filter(
        (one) =>
          !staying.some(
            ({ table: owner, key }) => isSame(owner, one.table) && key.columns.join() === one.key.columns.join(),
          ),
      ),
    ],
    triggered: tables.filter((name) =>
      live.definitions.some(
        ({ kind, schema = "public", on = "" }) =>
          kind === "trigger" && family(name).includes(nameKey({ schema, name: on })),
      ),
    ),
    casts: new Map(
      others.flatMap(({ columns }) => columns.map(({ type }) => [type, castTarget(type, [wanted, live])])),
    ),
  };
}

/** Whether another step has to run before a move or after it, and whether it belongs to the same refactoring. */
function placeOf(
  other: Change,
  { move, table, source }: MoveRows,
): { isBefore?: boolean; isTied?: boolean } | undefined {
  const owner = tableOf(other);
  const column = "column" in other ? other.column.name : undefined;
  const target = "rule" in other && other.rule.kind === "foreignKey" ? other.rule.target : undefined;
  const isOn = (name: QualifiedName): boolean => owner !== undefined && isSame(owner, name);
  const isInvolved = tablesOf(move).some(isOn);
  const written = writtenBy(move).some((one) => isOn(one.table) && one.column === column);
  const isWhole = move.kind === "rows" && isOn(table);
  switch (other.kind) {
    case "rename":
      return isInvolved && (other.object === "table" || other.object === "column") ? { isBefore: true } : undefined;
    case "createTable":
      return isInvolved ? { isBefore: true, isTied: true } : undefined;
    case "addColumn":
      return written || isWhole
        ? { isBefore: other.column.generation?.kind === "expression" ? undefined : true, isTied: written }
        : undefined;
    case "retype":
    case "dropNotNull":
    case "setDefault":
    case "restoreRows":
      return isInvolved ? { isBefore: true } : undefined;
    case "updateRows":
      return isInvolved && (other.purpose === "restore" || written || isWhole)
        ? { isBefore: other.purpose === "restore" }
        : undefined;
    case "setNotNull":
    case "setGeneration":
      return written && (other.kind === "setNotNull" || other.column.generation) ? { isBefore: false } : undefined;
    case "dropRule":
      return isCleared(other, move) ? { isBefore: true, isTied: target !== undefined } : undefined;
    case "addRule":
    case "validateRule":
      return (target && isSame(target, table) && move.kind === "rows") || (isWhole && other.rule.kind !== "index")
        ? { isBefore: false }
        : undefined;
    case "dropColumn":
      return isOn(source) || (move.kind === "fields" && isOn(table) && column === move.link.column)
        ? { isBefore: false, isTied: isOn(table) || carriedBy(move).includes(other.column.name) }
        : undefined;
    case "dropTable":
      return isOn(source) ? { isBefore: false, isTied: true } : undefined;
    default:
      return undefined;
  }
}

/** Whether a rule that goes has to be gone before the move: it would refuse the rows, or follow them out. */
function isCleared({ table, rule }: Change & { kind: "dropRule" }, move: Move): boolean {
  if (move.kind !== "rows") return false;
  const isRefusing = rule.kind !== "index" || rule.unique === true;
  return (
    (isRefusing && isSame(table, move.to.table)) || (rule.kind === "foreignKey" && isSame(rule.target, move.from.table))
  );
}

function holdersOf(move: Move & { kind: "key" }): Pointer[] {
  return [{ table: move.table, column: move.key }, ...move.pointers];
}

function isHolder(pointer: Pointer, table: QualifiedName, { name }: Column): boolean {
  return pointer.column === name && isSame(pointer.table, table);
}

function isSame(one: QualifiedName, other: QualifiedName): boolean {
  return nameKey(one) === nameKey(other);
}
