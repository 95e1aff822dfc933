import { commonType, parseType } from "../../../../design/field-type";
import { hasIndex, type Rule, rulesOf } from "../../../../schema/rule";
import { type Column, nameKey, type Table } from "../../../../schema/schema";
import type { Planned } from "..";
import { relationsOf } from "../live/relations";
import { sequenceOf } from "../parts/sequence";
import type { Step } from "../steps/step";
import { locksOf } from ".";

/** From this version on, a new type or constraint is locked as well as a new relation. */
const LOCKS_NEW_OBJECTS_SINCE = 17;
const FIXED_WIDTH = [
  "smallint",
  "integer",
  "bigint",
  "real",
  "float",
  "boolean",
  "date",
  "timestamp",
  "timestamptz",
  "uuid",
];
/** A TOAST table and its index. */
const TOAST = 2;
/** A new file for the table and for its TOAST table, each with its type or index. */
const REWRITE = 6;
const KEY_TRIGGERS = 4;

/**
 * About how many objects one transaction locks for these steps, and rather more than fewer. Whatever is made or dropped
 * stays locked until the commit, down to each index, default and trigger. `copies` is the number of kept copies.
 */
export function countLocks(planned: Planned, steps: readonly Step[], copies: number): number {
  const all = relationsOf(planned);
  const extra = Number((planned.original.server?.version ?? Infinity) >= LOCKS_NEW_OBJECTS_SINCE);
  const existing = new Map(steps.flatMap((step) => locksOf(planned, step)).map((one) => [nameKey(one.relation), one]));
  const indexes = [...existing.values()]
    .flatMap((one) => all.table(one) ?? [])
    .flatMap(rulesOf)
    .filter(hasIndex);
  const own = sum(steps, (step) => objectsOf(step, extra));
  return existing.size + indexes.length + own + copies * (1 + TOAST + extra);
}

/** Those that the step makes or drops, but for the relations that exist and their indexes. */
function objectsOf({ change }: Step, extra: number): number {
  const made = (rule: Rule): number =>
    Number(hasIndex(rule)) + (rule.kind === "index" || rule.kind === "check" ? 0 : extra);
  const dropped = ({ kind }: Rule): number => (kind === "index" ? 0 : kind === "foreignKey" ? 1 + KEY_TRIGGERS : 1);
  const ofColumn = ({ default: given, generation, notNull }: Column): number =>
    Number(given !== undefined || (generation !== undefined && generation.kind !== "identity")) + (notNull ? extra : 0);
  switch (change.kind) {
    case "createTable":
      return (
        1 +
        extra +
        toastOf(change.table) +
        sum(change.table.columns, (one) => (sequenceOf(one) ? 1 : 0)) +
        sum(change.constraints, made)
      );
    case "dropTable":
      // Its row type, and the array of that.
      return 2 + toastOf(change.table) + sum(change.table.columns, ofColumn) + sum(rulesOf(change.table), dropped);
    case "addRule":
      return made(change.rule);
    case "dropRule":
      return dropped(change.rule);
    case "dropColumn":
      return 1 + ofColumn(change.column) + sum(change.rules, dropped);
    case "retype":
      return REWRITE;
    case "addColumn":
      return change.column.generation ? 1 + REWRITE : 0;
    case "createEnum":
      return extra;
    case "dropEnum":
      return 2;
    case "createDefinition":
      return change.definition.kind === "partition"
        ? 2 + TOAST + 2 * extra
        : change.definition.on === undefined
          ? 1 + extra
          : 1;
    case "dropDefinition":
      return ["partition", "view", "materializedView"].includes(change.definition.kind) ? 3 + TOAST : 1;
    default:
      return 0;
  }
}

function toastOf({ columns }: Table): number {
  const isFixed = ({ type }: Column): boolean =>
    !type.endsWith("[]") && FIXED_WIDTH.includes(commonType(parseType(type).name)?.name ?? "");
  return columns.every(isFixed) ? 0 : TOAST;
}

function sum<Item>(items: readonly Item[], count: (item: Item) => number): number {
  return items.reduce((total, item) => total + count(item), 0);
}
