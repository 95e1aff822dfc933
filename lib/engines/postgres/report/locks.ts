import { listed } from "../../../design/inflection";
import { isSame } from "../../../design/same";
import { hasIndex } from "../../../schema/rule";
import { displayName, nameKey, type QualifiedName, type SchemaDefinition } from "../../../schema/schema";
import type { Hazard, LockMode, StatedLock, TableWork } from "../../../upgrade/plan";
import type { Planned } from "../plan";
import { type Relation, relationsOf } from "../plan/live/relations";
import { locksOf } from "../plan/locks";
import { linksUnder } from "../plan/locks/links";
import { type Lock, strongerOf } from "../plan/locks/modes";
import { foreignKeyTarget } from "../plan/parts/partition";
import { tableOf } from "../plan/steps/change";
import type { Step } from "../plan/steps/step";
import type { Probed } from "../probe";

export interface Locking {
  lock?: LockMode;
  locks: StatedLock[];
  hazards: Hazard[];
  /** It reads or writes every row while it keeps writers out. */
  stalls: boolean;
}

type Held = Lock & { work?: TableWork };

const BLOCKS: Record<LockMode, string> = {
  "ACCESS EXCLUSIVE": "Blocks reads and writes of",
  EXCLUSIVE: "Blocks writes to",
  "SHARE ROW EXCLUSIVE": "Blocks writes to",
  SHARE: "Blocks writes to",
  "SHARE UPDATE EXCLUSIVE": "Blocks no reads or writes of",
  "ROW EXCLUSIVE": "Locks only the rows that it changes in",
};

/** What a step locks, reads and rewrites. `way` is `staged` where low-lock mode has a way for it, and `online` where it has none. */
export function lockingOf(step: Step, way: "plain" | "online" | "staged", planned: Planned, probed: Probed): Locking {
  const work = workByTable(step, planned, probed.work.get(step.id));
  const held = locksOf(planned, step).map((lock) => ({
    ...lock,
    mode: way === "staged" ? stagedMode(step, lock.mode) : lock.mode,
    work: work.get(nameKey(lock.relation)),
  }));
  const tables = held.filter(({ kind }) => kind !== "sequence");
  const sizeOf = ({ relation }: Held) => probed.sizes.get(nameKey(relation));
  const named = (one: Held): string => {
    const size = sizeOf(one);
    return `${one.kind === "sequence" ? "the sequence " : ""}${displayName(one.relation)}${size ? ` (${size.words})` : ""}`;
  };
  // A column's sequence is drawn from only by those who write its table.
  const told = tables.length > 0 ? tables : held;
  return {
    lock: tables.length > 0 ? tables.map(({ mode }) => mode).reduce(strongerOf) : undefined,
    locks: held.map(({ relation, mode, work: done }) => ({
      relation: displayName(relation),
      mode,
      // Stages read the rows under a weaker lock than the one that they take for a moment.
      work: way === "staged" ? undefined : done,
    })),
    hazards: way === "staged" ? stagedHazards(told, named) : [...lockHazards(told, named), ...workHazards(told, way)],
    stalls: way !== "staged" && held.some((one) => blocksWrites(one) && one.work && !sizeOf(one)?.isEmpty),
  };
}

function blocksWrites({ mode }: Lock): boolean {
  return mode !== "ROW EXCLUSIVE" && mode !== "SHARE UPDATE EXCLUSIVE";
}

/** Rows are changed in batches. An index is built concurrently. One that replaces another is then swapped in. */
function stagedMode({ change, role, partners }: Step, mode: LockMode): LockMode {
  if (change.kind === "updateRows") return "ROW EXCLUSIVE";
  if (change.kind !== "addRule") return mode;
  if (role === "new" && partners.length > 0) return "ACCESS EXCLUSIVE";
  return mode === "SHARE" ? "SHARE UPDATE EXCLUSIVE" : mode;
}

/** The step's own work reaches the tables below its own. Other tables are read to check a key or a partition's bounds. */
function workByTable(step: Step, planned: Planned, work: TableWork | undefined): Map<string, TableWork> {
  const all = relationsOf(planned);
  const { change, mustStayFalse } = step;
  const definition = "definition" in change ? change.definition : undefined;
  const table = tableOf(change);
  const own =
    definition?.kind === "domain"
      ? all.usersOf(definition)
      : table
        ? all.find(table)
        : definition
          ? all.own(definition)
          : [];
  const family = all.withDescendants(own);
  const read: Relation[] = mustStayFalse === undefined ? [] : [...family];
  if (change.kind === "moveRows") read.push(...locksOf(planned, step));
  const target =
    "rule" in change && change.rule.kind === "foreignKey"
      ? change.rule.target
      : definition?.kind === "constraint" && foreignKeyTarget(definition);
  if (target && work) read.push(...all.find(target));
  if (change.kind === "retype" && work === "rewrite")
    read.push(...linksUnder(planned, step, family, change.column).map(({ other }) => other));
  if (change.kind === "createDefinition" && definition?.kind === "partition") {
    const [parent] = locksOf(planned, step);
    read.push(...(parent ? all.defaultPartitionOf(parent) : []));
  }
  for (const alteration of change.kind === "alterDefinition" ? change.alterations : [])
    if (alteration.kind === "attach")
      read.push(...all.find(alteration.parent).flatMap((one) => all.defaultPartitionOf(one)));
  const worked = family.filter(({ relation }) => !hasShare(step, planned, relation));
  return new Map([
    ...all.withPartitions(read).map(({ relation }) => [nameKey(relation), "scan"] as const),
    ...(work ? worked.map(({ relation }) => [nameKey(relation), work] as const) : []),
  ]);
}

/** A new index of a partitioned table takes over a partition's own that fits, and does not read that partition. */
function hasShare({ change, needs }: Step, { original }: Planned, { schema, name }: QualifiedName): boolean {
  if (change.kind !== "addRule" || !change.table.partitionBy || !hasIndex(change.rule)) return false;
  const isOnIt = (one: SchemaDefinition): boolean => one.on === name && (one.schema ?? "public") === schema;
  const unnamed = { name: "", origin: undefined, comment: undefined };
  return (
    needs.some(({ change: need }) => need.kind === "createDefinition" && isOnIt(need.definition)) ||
    original.definitions.some(
      (one) =>
        isOnIt(one) && !one.details?.shareOf && isSame({ ...one.rule, ...unnamed }, { ...change.rule, ...unnamed }),
    )
  );
}

function lockHazards(held: Held[], named: (one: Held) => string): Hazard[] {
  return [...new Set(held.map(({ mode }) => mode))].map((mode) => {
    const same = held.filter((one) => one.mode === mode);
    const until = same.some(blocksWrites) ? " until it commits" : "";
    return { kind: "lock", message: `${BLOCKS[mode]} ${listed(same.map(named))}${until} (${mode}).` };
  });
}

function workHazards(held: Held[], way: "plain" | "online"): Hazard[] {
  return (["rewrite", "scan"] as const).flatMap((kind) => {
    const worked = held.filter(({ work }) => work === kind);
    if (worked.length === 0) return [];
    const names = held.length > 1 && listed(worked.map(({ relation }) => displayName(relation)));
    const sentence =
      kind === "scan"
        ? `Reads every row${names ? ` of ${names}` : ""}.`
        : `Rewrites ${names || "the table"} and ${worked.length > 1 ? "their" : "its"} indexes.`;
    const noWay = way === "online" && worked.some(blocksWrites) ? " There is no low-lock way to do it here." : "";
    return { kind, message: sentence + noWay };
  });
}

function stagedHazards(held: Held[], named: (one: Held) => string): Hazard[] {
  const [own] = held;
  if (!own) return [];
  const blocking = held.filter(blocksWrites);
  const where = held.length > 1 ? ` on ${listed(blocking.map(({ relation }) => displayName(relation)))}` : "";
  const moment =
    blocking.length > 0
      ? `, and takes ${blocking.map(({ mode }) => mode).reduce(strongerOf)}${where} for a moment`
      : "";
  return [{ kind: "scan", message: `Goes through ${named(own)} while reads and writes go on${moment}.` }];
}
