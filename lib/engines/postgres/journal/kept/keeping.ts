import { type Column, displayName, nameKey, type QualifiedName, qualifiedName } from "../../../../schema/schema";
import { bracketed } from "../../../../sql/fragment";
import { quoteName } from "../../../../sql/quote";
import type { TablePair } from "../../plan/live/pairs";
import { keysTableName } from "../../plan/parts/new-keys";
import { tableReader } from "../../plan/statements/moves/reader";
import { isMoving } from "../../plan/statements/moves/writes";
import type { Change, MoveRows } from "../../plan/steps/change";
import type { Step } from "../../plan/steps/step";
import { columnPart, tablePart } from "../../plan/touched/part";
import type { Kept } from "../entry";
import type { StartingPoint } from "../starting-point";
import { oldText, relabelledBy } from "./labels";
import { keptPrefix } from "./names";
import { RowKey } from "./row-key";

/** What one step copies before it destroys or overwrites it. */
export interface Keeping {
  kept: Kept;
  /** The table, and whether its children under INHERITS are left out. */
  source: QualifiedName;
  only: boolean;
  /** The copy's columns, each with its SQL over a row of the source as it is just before the step. */
  values: [name: string, sql: string][];
  /** The rows that the step changes, where that is not all. */
  where?: string;
  /** The kept text of the step's column, given the SQL for its value. */
  textOf(value: string): string;
  /** What the step will write cannot be worked out beforehand, so it is read afterwards. */
  isReadAfterwards: boolean;
  /** Its source is there only once the step has run. */
  isMadeByStep?: true;
  /** A new row can have the key of one that was deleted. */
  hasReusableKey: boolean;
}

type Lossy = Extract<Change, { kind: "dropColumn" | "retype" | "updateRows" }>;

/** The copies that these steps keep. `isUnpredictable` tells a conversion that may give another value each time. */
export function planKeeping(
  start: StartingPoint,
  steps: readonly Step[],
  entryId: number,
  isUnpredictable: (step: Step) => boolean,
): Map<Step, Keeping> {
  const { planned, earlier } = start;
  const pairOf = ({ change }: Step): TablePair | undefined =>
    "table" in change
      ? planned.pairs.get(nameKey(change.kind === "moveRows" ? change.source : change.table))
      : undefined;
  const lossy = new Set(steps.filter((step) => isLossy(start, step)));
  const keys = new Map<TablePair, RowKey>();
  for (const step of [...lossy]) {
    const pair = pairOf(step);
    if (!pair || keys.has(pair) || !("column" in step.change)) continue;
    const key = new RowKey(start, pair, steps, isUnpredictable);
    keys.set(pair, key);
    for (const conversion of key.conversions) lossy.add(conversion);
  }

  const keepings = new Map<Step, Keeping>();
  const kept = [...(earlier?.kept ?? [])];
  for (const step of steps.filter((one) => lossy.has(one))) {
    const pair = pairOf(step);
    const table = pair && start.was(tablePart(pair.live))?.object;
    if (!pair || !table) continue;
    const name = `${keptPrefix(entryId)}${earlier ? `${earlier.runs + 1}_` : ""}${keepings.size + 1}`;
    const item = { name, table: qualifiedName(table) };
    const key = keys.get(pair);
    const keeping =
      step.change.kind === "moveRows"
        ? keepMove(start, pair, item, step.change)
        : step.change.kind === "dropTable" || !key
          ? keepTable(start, pair, item)
          : keepValues(start, pair, step, { ...item, ...key.at(step, item.table, kept) }, key, isUnpredictable(step));
    if (!keeping) continue;
    keepings.set(step, keeping);
    kept.push(keeping.kept);
  }
  return keepings;
}

function isLossy(start: StartingPoint, { change, destructive, keepsCopy, needs }: Step): boolean {
  switch (change.kind) {
    case "moveRows":
      return change.stage === "keys" || change.move.kind === "rows";
    case "dropTable":
      // A move of all its rows has kept them.
      return !needs.some(
        ({ change: need }) =>
          need.kind === "moveRows" &&
          need.move.kind === "rows" &&
          need.move.from.base === undefined &&
          nameKey(need.source) === nameKey(change.table),
      );
    case "dropColumn":
      return destructive && change.column.generation?.kind !== "expression" && hadColumn(start, change);
    case "updateRows":
      return change.purpose !== "carry" && hadColumn(start, change);
    case "retype": {
      const loses = destructive || keepsCopy || change.source !== undefined || relabelledBy(start, change).length > 0;
      return loses && hadColumn(start, change);
    }
    default:
      return false;
  }
}

function hadColumn(start: StartingPoint, { table, column }: Lossy): boolean {
  return start.was(columnPart(table, column.name)) !== undefined;
}

function keepTable(start: StartingPoint, { live }: TablePair, item: Pick<Kept, "name" | "table">): Keeping {
  const values = live.columns.flatMap((column): [string, string][] => {
    const name = start.was(columnPart(live, column.name))?.member?.name;
    return name === undefined ? [] : [[name, oldText(start, column, quoteName(column.name))]];
  });
  return {
    kept: { kind: "table", ...item, summary: `The rows of ${displayName(item.table)}` },
    source: live,
    only: !live.partitionBy,
    values,
    textOf: (value) => value,
    isReadAfterwards: false,
    hasReusableKey: false,
  };
}

/** A move keeps which key became which, and the rows as they were, since not every column need go along. */
function keepMove(
  start: StartingPoint,
  pair: TablePair,
  item: Pick<Kept, "name" | "table">,
  change: MoveRows,
): Keeping {
  const { move, stage } = change;
  const rows = keepTable(start, pair, item);
  const label = move.kind === "fields" ? displayName(item.table) : move.label;
  const kept: Kept = { ...rows.kept, move: { place: start.placeOf(change), stage } };
  if (stage === "rows" && move.kind === "rows") {
    const where = isMoving(move, tableReader(change), quoteName(pair.live.name));
    return {
      ...rows,
      where,
      kept: { ...kept, summary: `The rows of ${label} as they were in ${displayName(item.table)}` },
    };
  }
  return {
    ...rows,
    kept: { ...kept, summary: `The old and new keys of ${label}` },
    source: keysTableName(change),
    only: false,
    values: [
      ["before", "before"],
      ["after", "after"],
    ],
    isMadeByStep: true,
  };
}

function keepValues(
  start: StartingPoint,
  { live }: TablePair,
  step: Step,
  { sql: keySql, ...item }: Required<Pick<Kept, "name" | "table" | "key">> & { sql: string },
  rowKey: RowKey,
  isUnpredictable: boolean,
): Keeping | undefined {
  const change = step.change as Lossy;
  const column = start.was(columnPart(live, change.column.name))?.member?.name;
  if (column === undefined) return undefined;
  const name = quoteName(change.column.name);
  const textOf = (value: string, of: Column = change.column): string => oldText(start, of, value);
  const typed = (sql: string): string => textOf(`${bracketed(sql)}::${change.column.type}`);
  const isFill = change.kind === "updateRows" && change.purpose === "fill";
  // A conversion of the key leaves nothing by which to read its values afterwards.
  const isReadAfterwards = isFill || (isUnpredictable && rowKey.isUnique);
  const { kind, words, where, after, back } = ((): Loss => {
    switch (change.kind) {
      case "dropColumn":
        // A row with no kept value gets the default, so only a column without one can leave its NULLs out.
        return {
          kind: "column",
          words: "",
          after: "NULL",
          where: change.column.default === undefined ? `${name}::text IS NOT NULL` : undefined,
        };
      case "retype":
        return {
          kind: "conversion",
          words: " before their conversion",
          after: typed(change.using ?? name),
          back: relabelledBy(start, change),
        };
      case "updateRows":
        return {
          kind: "update",
          words: " before they were changed",
          after: typed(change.value),
          where: change.where,
          back: change.back,
        };
    }
  })();
  const written = isReadAfterwards ? "NULL" : after;
  // Rows that the key cannot tell apart are all copied, so that a revert knows where they differed.
  const isPartial = where !== undefined && rowKey.isUnique;
  const afterwards =
    where === undefined || isPartial || kind === "column"
      ? written
      : `CASE WHEN ${where} THEN ${written} ELSE ${textOf(name)} END`;
  return {
    kept: { kind, ...item, summary: `The values of ${displayName(item.table)}.${column}${words}`, column, back },
    source: live,
    only: (change.kind === "dropColumn" && !live.partitionBy) || (change.kind === "updateRows" && change.only === true),
    values: [
      ["key", keySql],
      ["before", textOf(name, change.kind === "retype" ? change.from : change.column)],
      ["after", `quote_nullable(${afterwards})`],
    ],
    where: isPartial ? where : undefined,
    textOf,
    isReadAfterwards,
    hasReusableKey: rowKey.isUnique && !rowKey.isGenerated,
  };
}

interface Loss extends Pick<Kept, "kind" | "back"> {
  /** Completes "The values of pets.name". */
  words: string;
  /** The text that the step leaves in a row, and the rows that it changes. */
  after: string;
  where?: string;
}
