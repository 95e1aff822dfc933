import { enumTypeSql } from "../../../design/field-type";
import { automaticName } from "../../../schema/automatic-name";
import type { Bridge } from "../../../schema/scaffolding";
import { nameKey, type Table } from "../../../schema/schema";
import { storedName } from "../bridge-mark";
import type { Planned } from ".";
import { originalOf } from "./live/pairs";
import { countLocks } from "./locks/count";
import { hiddenFrom } from "./locks/hidden";
import { mayUseLabel } from "./parts/labels";
import { elementOf } from "./parts/types";
import type { Swap } from "./shadow/shadow";
import { stagesOf } from "./statements/online";
import type { Stage } from "./statements/stage";
import { statementsOf } from "./statements/statements";
import type { Change } from "./steps/change";
import type { Step } from "./steps/step";

const LOCKS_PER_PART = 2000;
/** For a kept copy, or for the tables that an earlier part has made. */
const SPARE_LOCKS_PER_STEP = 4;

/** What commits together. */
export type Batch =
  | { kind: "labels" | "transaction"; steps: Step[] }
  /** One step in stages of its own, after the step that drops what it replaces, which the stages include. */
  | { kind: "staged"; steps: Step[]; stages: Stage[] }
  /** A transaction in which second columns take the place of the first. They are made beforehand. */
  | { kind: "swap"; steps: Step[]; swap: Swap };

/** Cuts ordered steps into what commits together: one transaction, or in low-lock mode as many as keep each lock short. */
export function schedule(planned: Planned, steps: readonly Step[], isOnline: boolean, swap?: Swap): Batch[] {
  const labels = labelsInUse(steps);
  const rest = steps.filter((step) => !labels.includes(step));
  const batches: Batch[] = [
    { kind: "labels", steps: labels },
    ...(isOnline
      ? aroundSwap(planned, rest, swap).flatMap((batch) => inParts(planned, batch))
      : [{ kind: "transaction" as const, steps: rest }]),
  ];
  return batches.filter((batch) => batch.steps.length > 0);
}

function aroundSwap(planned: Planned, steps: Step[], swap: Swap | undefined): Batch[] {
  if (!swap) return cut(planned, steps);
  const isEarly = (step: Step): boolean => swap.before.includes(step);
  const [first, ...rest] = cut(
    planned,
    steps.filter((step) => !isEarly(step)),
    swap.tied,
  );
  return [...cut(planned, steps.filter(isEarly)), { kind: "swap", steps: first?.steps ?? [], swap }, ...rest];
}

/** PostgreSQL lets no transaction use a label that it has added. The labels of one enum stay together, to keep their order. */
function labelsInUse(steps: readonly Step[]): Step[] {
  const additions = steps.flatMap(({ change }) => (change.kind === "addLabel" ? [change] : []));
  if (additions.length === 0) return [];
  const others = steps.map(({ change }) => change).filter(({ kind }) => kind !== "addLabel" && kind !== "comment");
  const texts = others.flatMap(statementsOf);
  const written = new Set(
    others.flatMap((change) => {
      const columns =
        change.kind === "restoreRows" || change.kind === "moveRows" || change.kind === "putRows"
          ? change.table.columns
          : change.kind === "retype" || change.kind === "updateRows"
            ? [change.column]
            : [];
      return columns.map(({ type }) => elementOf(type));
    }),
  );
  const isUsed = ({ label, enum: type }: (typeof additions)[number]): boolean =>
    written.has(enumTypeSql(type)) || texts.some((sql) => mayUseLabel(sql, label));
  const early = new Set(additions.filter(isUsed).map((change) => nameKey(change.enum)));
  return steps.filter(({ change }) => change.kind === "addLabel" && early.has(nameKey(change.enum)));
}

/**
 * Partners must commit together: a view that is lifted and not put back would be lost. So a staged step that falls
 * between partners waits until they are through, or runs the plain way if one of them needs it.
 * The first transaction ends as soon as it has all that are `tied`.
 */
function cut(planned: Planned, steps: Step[], tied: ReadonlySet<Step> = new Set()): Batch[] {
  const staged = new Map(
    steps
      .filter((step) => !tied.has(step))
      .flatMap((step) => stagedBatch(planned, step, steps).map((batch) => [step, batch] as const)),
  );
  const absorbed = new Set([...staged].flatMap(([step, batch]) => batch.steps.filter((other) => other !== step)));
  const batches: Batch[] = [];
  const awaited = new Set(tied);
  const placed = new Set<Step>();
  const waiting = new Set<Step>();
  let open: Step[] = [];
  const runPlain = (step: Step): void => {
    for (const need of step.needs) if (waiting.delete(need)) runPlain(need);
    open.push(...(staged.get(step)?.steps ?? [step]));
    placed.add(step);
    awaited.delete(step);
    for (const partner of step.partners) if (!placed.has(partner) && !absorbed.has(partner)) awaited.add(partner);
  };
  for (const step of steps.filter((one) => !absorbed.has(one))) {
    if (staged.has(step)) waiting.add(step);
    else runPlain(step);
    if (awaited.size > 0 || (waiting.size === 0 && (tied.size === 0 || batches.length > 0))) continue;
    batches.push({ kind: "transaction", steps: open }, ...[...waiting].flatMap((one) => staged.get(one) ?? []));
    waiting.clear();
    open = [];
  }
  return [...batches, { kind: "transaction", steps: open }, ...[...waiting].flatMap((one) => staged.get(one) ?? [])];
}

function stagedBatch(planned: Planned, step: Step, steps: Step[]): Batch[] {
  const { pairs, alignment } = planned;
  const { change, partners } = step;
  if (!("table" in change) || !pairs.has(nameKey(change.table))) return [];
  // A batch records what it writes through WITH, which a table's rules refuse.
  const { schema, name } = change.table;
  const hasRules = (): boolean =>
    alignment.schema.definitions.some(
      (one) => one.kind === "rule" && (one.schema ?? "public") === schema && one.on === name,
    );
  const bridges = steps.flatMap((one) => (one.change.kind === "addBridge" ? one.change.bridges : []));
  if (change.kind === "updateRows" && (hasRules() || storedName(bridges, change.table).name !== name)) return [];
  // FORCE may be lifted only within one transaction.
  if (hiddenFrom(planned, step).length > 0) return [];
  const [partner] = partners;
  // The old rule can stay until the swap, unless another step needs it gone.
  const old =
    partner?.role === "old" &&
    partner.change.kind === "dropRule" &&
    partners.length === 1 &&
    steps.every((other) => other === step || !other.needs.includes(partner))
      ? partner.change.rule
      : undefined;
  const stages = partner && !old ? undefined : stagesOf(behindBridges(validating(planned, change), bridges), old);
  return stages ? [{ kind: "staged", steps: partner ? [partner, step] : [step], stages }] : [];
}

/** SET NOT NULL reads every row under its lock to validate a NOT NULL that is NOT VALID, whatever a check proves. */
function validating({ pairs }: Planned, change: Change & { table: Table }): Change & { table: Table } {
  const pair = pairs.get(nameKey(change.table));
  const had = change.kind === "setNotNull" && pair ? originalOf(pair, change.column) : undefined;
  if (!pair || !had?.details?.notNullNotValid) return change;
  const name = had.details.notNullName ?? automaticName(pair.original.name, [had.name], "not_null");
  return { kind: "validateRule", table: change.table, rule: { kind: "check", name, expression: "" } };
}

/** Stages run once the bridges are up, when a table's own name may be that of a view. */
function behindBridges<Staged extends Change & { table: Table }>(change: Staged, bridges: Bridge[]): Staged {
  const key = "rule" in change && change.rule.kind === "foreignKey" ? change.rule : undefined;
  return {
    ...change,
    table: { ...change.table, ...storedName(bridges, change.table) },
    ...(key && { rule: { ...key, target: storedName(bridges, key.target) } }),
  };
}

/** No transaction of low-lock mode needs more than a small share of a default server's room for locks. */
function inParts(planned: Planned, batch: Batch): Batch[] {
  if (batch.kind !== "transaction") return [batch];
  const parts: Step[][] = [];
  let locks = Infinity;
  for (const group of partnerGroups(batch.steps)) {
    // A data step may take long, so it shares its transaction with no other step's lock.
    const isAlone = group.some(({ change }) => change.kind === "runSql");
    const own = isAlone ? Infinity : countLocks(planned, group, 0) + SPARE_LOCKS_PER_STEP * group.length;
    if (locks + own > LOCKS_PER_PART) {
      parts.push([]);
      locks = 0;
    }
    parts.at(-1)?.push(...group);
    locks += own;
  }
  return parts.map((steps) => ({ kind: "transaction", steps }));
}

/** Cuts steps wherever no partner of an earlier one is still to come. */
export function partnerGroups(steps: Step[]): Step[][] {
  const places = new Map(steps.map((step, place) => [step, place]));
  const groups: Step[][] = [];
  let end = -1;
  for (const [place, step] of steps.entries()) {
    if (place > end) groups.push([]);
    groups.at(-1)?.push(step);
    end = Math.max(end, place, ...step.partners.map((partner) => places.get(partner) ?? 0));
  }
  return groups;
}
