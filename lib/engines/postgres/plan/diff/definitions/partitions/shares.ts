import { definitionKey } from "../../../../../../design/definition";
import { automaticName } from "../../../../../../schema/automatic-name";
import { columnsOf, isInvalid } from "../../../../../../schema/rule";
import { nameKey, type QualifiedName, qualifiedName, type SchemaDefinition } from "../../../../../../schema/schema";
import { descendantsIn } from "../../../live/descendants";
import { isForeignKey, isIndexed, readPartitionParts } from "../../../parts/partition";
import type { Alteration } from "../../../steps/change";
import { keyOf } from "../../../steps/keys";
import type { Comparison } from "../../comparison";
import { addStep, type Draft, tie, withdraw } from "../../draft";
import type { LiveDefinition } from "../dependents";
import { findPartition, isRuleOn } from "./as-table";

/**
 * A partition's share of its parent's index goes with that index, and can be neither dropped nor exchanged while the
 * partition is attached. This mends the steps that were drafted for shares as for any other definition.
 */
export function settleShares(comparison: Comparison, entries: Map<string, LiveDefinition>): void {
  const shares = [...entries.values()].filter(({ live }) => live.details?.shareOf !== undefined);
  const left = new Set(shares);
  for (const step of [...comparison.steps]) {
    const whole = indexOf(step, "drop");
    if (whole && comparison.steps.includes(step)) goWith(comparison, step, whole, left);
  }
  for (const step of [...comparison.steps]) {
    const { change } = step;
    if (change.kind === "createDefinition" && change.definition.details?.shareOf !== undefined)
      addShare(comparison, step, change.definition, left);
  }
  for (const step of comparison.steps) leaveInvalid(comparison, step);
  if (comparison.goal.isExact || comparison.goal.isRevert) keepOwnIndexesApart(comparison);
  for (const { live, drop, create } of left) {
    if (!drop || !comparison.steps.includes(drop)) continue;
    const change = whileDetached(comparison, hostOf(live), [{ kind: "dropShare", share: live }]);
    if (change) drop.change = change;
    if (create) tie(create, drop);
  }
}

interface Index {
  table: QualifiedName;
  name: string;
  isConstraint: boolean;
}

function hostOf({ schema = "public", on = "" }: SchemaDefinition): QualifiedName {
  return { schema, name: on };
}

function indexOf({ change }: Draft, verb: "add" | "drop"): Index | undefined {
  if (change.kind === `${verb}Rule` && "rule" in change && change.rule.kind !== "check")
    return { table: change.table, name: change.rule.name, isConstraint: change.rule.kind !== "index" };
  if (change.kind !== (verb === "add" ? "createDefinition" : "dropDefinition")) return undefined;
  const { definition } = change;
  return isIndexed(definition) || isForeignKey(definition) ? indexFor(definition) : undefined;
}

function indexFor(definition: SchemaDefinition): Index {
  return { table: hostOf(definition), name: definition.name, isConstraint: definition.kind === "constraint" };
}

/** Whether the definition is a share of this index. */
function isShareOf(comparison: Comparison, share: SchemaDefinition, { table, name }: Index): boolean {
  if (share.details?.shareOf !== name) return false;
  const partition = findPartition([...comparison.definitions, ...comparison.wanted.definitions], hostOf(share));
  const parent = partition && readPartitionParts(partition)?.parent;
  return parent !== undefined && nameKey(comparison.alignment.table(parent)) === nameKey(table);
}

/** `step` drops `whole`, or an index above it. A share that is still wanted is made again. */
function goWith(comparison: Comparison, step: Draft, whole: Index, left: Set<LiveDefinition>): void {
  for (const entry of [...left].filter(({ live }) => isShareOf(comparison, live, whole))) {
    const { live, wanted, drop } = entry;
    left.delete(entry);
    if (drop && drop !== step) replace(comparison, drop, step);
    // Under a plain index, a partition's own key would go only by CASCADE.
    const isOwnKey = live.kind === "constraint" && !whole.isConstraint;
    const parting = isOwnKey && whileDetached(comparison, hostOf(live), [{ kind: "dropShare", share: live }]);
    if (parting) {
      const first = addStep(comparison, parting, { destructive: !wanted });
      step.needs.add(first);
      tie(first, step);
    } else if (step.change.kind === "dropRule" || step.change.kind === "dropDefinition")
      step.change = { ...step.change, shares: [...(step.change.shares ?? []), live] };
    if (wanted) {
      entry.drop = step;
      entry.create ??= addStep(
        comparison,
        { kind: "createDefinition", definition: wanted },
        { origin: wanted.origin, role: "putBack" },
      );
      entry.create.needs.add(step);
      tie(entry.create, step);
    }
    goWith(comparison, step, indexFor(live), left);
  }
}

/** An index that is still to be made takes over the shares that it finds. Under one that is there, the partition has to be apart. */
function addShare(comparison: Comparison, create: Draft, share: SchemaDefinition, left: Set<LiveDefinition>): void {
  const { steps } = comparison;
  const host = hostOf(share);
  const coming = steps.find((step) => {
    const whole = indexOf(step, "add");
    return whole && isShareOf(comparison, share, whole);
  });
  if (coming) {
    coming.needs.add(create);
    return;
  }
  const key = definitionKey({ kind: "partition", ...host });
  const birth = steps.find(
    ({ change }) => change.kind === "createDefinition" && definitionKey(change.definition) === key,
  );
  if (birth?.change.kind === "createDefinition") {
    birth.change = { ...birth.change, shares: [...(birth.change.shares ?? []), share] };
    replace(comparison, create, birth);
    return;
  }
  const renamed = steps.find(
    ({ change }) => change.kind === "rename" && change.to.name === share.details?.shareOf,
  )?.change;
  const whole = renamed?.kind === "rename" ? renamed.from.name : share.details?.shareOf;
  const old = [...left].find(({ live }) => isRuleOn(live, host) && live.details?.shareOf === whole);
  const change =
    old &&
    whileDetached(comparison, host, [
      { kind: "dropShare", share: old.live },
      { kind: "addShare", share },
    ]);
  if (!change) return;
  left.delete(old);
  if (old.drop) replace(comparison, old.drop, create);
  create.change = change;
}

/** An index that is wanted as invalid gets only the shares that are wanted too. */
function leaveInvalid(comparison: Comparison, step: Draft): void {
  const [{ change }, whole] = [step, indexOf(step, "add")];
  if (!whole || change.kind !== "addRule" || !change.table.partitionBy || !isInvalid(change.rule)) return;
  const shares = comparison.wanted.definitions.filter((one) => isShareOf(comparison, one, whole));
  step.change = { ...change, onlyWith: shares.map(qualifiedName) };
}

/** A partition's own index comes after its parent's, which would otherwise take it for a share. */
function keepOwnIndexesApart({ steps, wanted, definitions }: Comparison): void {
  const own = steps.flatMap((step) => {
    const { change } = step;
    const isOwn =
      change.kind === "createDefinition" && isIndexed(change.definition) && !change.definition.details?.shareOf;
    return isOwn ? { step, index: change.definition } : [];
  });
  if (own.length === 0) return;
  const descendantsOf = descendantsIn({ ...wanted, definitions: [...wanted.definitions, ...definitions] });
  for (const whole of steps.filter(({ change }) => change.kind !== "addRule" || change.rule.kind !== "foreignKey")) {
    const { table } = indexOf(whole, "add") ?? {};
    const below = new Set(table && descendantsOf(table).map(nameKey));
    for (const { step, index } of own)
      if (below.has(nameKey(hostOf(index))) && !takesNameOf(whole, index)) step.needs.add(whole);
  }
}

/** An index that has the name which the server would give a share has to come first, to get that name. */
function takesNameOf({ change }: Draft, { name, on = "" }: SchemaDefinition): boolean {
  if (change.kind !== "addRule") return false;
  const { rule } = change;
  if (rule.kind === "primaryKey") return name === automaticName(on, [], "pkey");
  return name === automaticName(on, columnsOf(rule), rule.kind === "index" ? "idx" : "key");
}

/** One step, so that no other finds the partition gone. */
function whileDetached(comparison: Comparison, name: QualifiedName, work: Alteration[]): Draft["change"] | undefined {
  const definition = findPartition(comparison.definitions, name);
  const parts = definition && readPartitionParts(definition);
  if (!parts || comparison.removals.has(keyOf.table(qualifiedName(definition)))) return undefined;
  const parent = comparison.alignment.table(parts.parent);
  const alterations: Alteration[] = [
    { kind: "detach", parent },
    ...work,
    { kind: "attach", parent, values: parts.values },
  ];
  return { kind: "alterDefinition", definition, alterations };
}

/** Takes back a draft whose work another does. */
function replace(comparison: Comparison, draft: Draft, heir: Draft): void {
  withdraw(comparison, draft);
  for (const step of comparison.steps) {
    if (step.needs.delete(draft) && step !== heir) step.needs.add(heir);
    if (step.partners.delete(draft) && step !== heir) tie(step, heir);
  }
}
