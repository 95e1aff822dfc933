import { definitionKey } from "../../../../../design/definition";
import type { SchemaDefinition } from "../../../../../schema/schema";
import { sameTokens } from "../../../../../sql/tokens";
import { nameDefinition } from "../../../../../upgrade/names";
import { isIndexed } from "../../parts/partition";
import type { Alteration } from "../../steps/change";
import { TEMPORARY_PREFIX } from "../../steps/change";
import type { Comparison } from "../comparison";
import { addComment, addStep } from "../draft";
import { liftCallers } from "./callers";
import { compareDefinitions, compareSequences } from "./compare";
import { type LiveDefinition, takeDownDependents } from "./dependents";
import type { Difference } from "./difference";
import { outdatedNames, respell } from "./new-names";
import { settleRemovedPartitions } from "./partitions/removal";
import { settleShares } from "./partitions/shares";
import { diffSequenceOwners } from "./sequence-owners";

export function diffDefinitions(comparison: Comparison): void {
  const { alignment, goal, handedOver } = comparison;
  const entries = new Map(
    comparison.definitions.map((live): [string, LiveDefinition] => [definitionKey(live), { live, fate: "unlisted" }]),
  );
  const byOldKey = new Map([...entries.values()].map((one) => [definitionKey(alignment.source(one.live)), one]));
  const wantedKeys = new Set(comparison.wanted.definitions.map(definitionKey));

  for (const wanted of comparison.wanted.definitions) {
    const key = definitionKey(wanted);
    const former = byOldKey.get(key);
    // The design may still put a trigger on a table by its old name.
    const entry = entries.get(key) ?? (former && !wantedKeys.has(definitionKey(former.live)) ? former : undefined);
    const released = handedOver.get(key);
    if (entry) settle(comparison, entry, wanted);
    else if (released) alter(comparison, wanted, compareSequences(released, wanted));
    else addStep(comparison, { kind: "createDefinition", definition: wanted }, { origin: wanted.origin });
  }
  for (const [key, entry] of entries) {
    const { live, wanted } = entry;
    if (wanted || live.implied || handedOver.has(key)) continue;
    const isLeftover = live.name.startsWith(TEMPORARY_PREFIX) && live.kind === "trigger";
    if (isLeftover) addStep(comparison, { kind: "dropDefinition", definition: live }, { role: "leftover" });
    else if (goal.removable.has(definitionKey(alignment.source(live))) || isSucceeded(comparison, live))
      entry.fate = "removed";
  }
  takeDownDependents(comparison, entries);
  diffSequenceOwners(comparison, entries);
  for (const entry of entries.values()) liftCallers(comparison, entry);
  settleRemovedPartitions(comparison, entries);
  settleShares(comparison, entries);

  for (const { live, wanted, drop } of entries.values()) {
    if (wanted && !drop) diffDetails(comparison, live, wanted);
    // An extension's comment comes with its version.
    if (wanted?.origin && !drop && wanted.kind !== "extension")
      addComment(comparison, { kind: "definition", definition: wanted }, live, wanted);
  }
}

function diffDetails(comparison: Comparison, live: SchemaDefinition, definition: SchemaDefinition): void {
  const [from = {}, to = {}] = [live.details, definition.details];
  const settings = ["firing", "replicaIdentity", "rowSecurity", "forceRowSecurity"] as const;
  if (settings.every((setting) => from[setting] === to[setting])) return;
  const opensRows = (from.rowSecurity && !to.rowSecurity) || (from.forceRowSecurity && !to.forceRowSecurity);
  addStep(
    comparison,
    { kind: "alterDefinition", definition, alterations: [{ kind: "details", from, to }] },
    { origin: definition.origin, destructive: opensRows === true },
  );
}

/** A view whose name the design gives to the other sort of view is listed after all. So is an index that becomes a key. */
function isSucceeded({ wanted }: Comparison, live: SchemaDefinition): boolean {
  const { name, schema, on } = live;
  if (isIndexed(live))
    return wanted.definitions.some(
      (one) => one.name === name && one.schema === schema && one.on === on && isIndexed(one),
    );
  if (live.kind !== "view" && live.kind !== "materializedView") return false;
  const key = definitionKey({ ...live, kind: live.kind === "view" ? "materializedView" : "view" });
  return wanted.definitions.some((definition) => definition.name === live.name && definitionKey(definition) === key);
}

function settle(comparison: Comparison, entry: LiveDefinition, wanted: SchemaDefinition): void {
  const { origin } = wanted;
  const original = comparison.alignment.source(entry.live);
  entry.wanted = wanted;
  entry.fate = "same";
  const outdated = outdatedNames(comparison, original);
  const respelled = outdated.length > 0 ? respell(comparison, original) : undefined;
  if (respelled !== undefined && sameTokens(respelled, wanted.sql)) return;

  let difference = compareDefinitions(comparison, original, wanted);
  const lost = outdated.filter(({ isReused }) => !isReused).map(({ words }) => words);
  if (difference.kind === "same" && lost.length > 0) {
    const { kind, schema, name, on, arguments: types } = entry.live;
    comparison.obstacles.push({
      origin,
      message: `The ${nameDefinition(wanted)} still names ${lost.join(" and ")}, which this upgrade renames. Change its SQL in the design.`,
      ...(origin && {
        wayOut: {
          kind: "redefine",
          definitionId: origin.id,
          sql: respelled,
          name: { kind, schema, name, on, arguments: types },
        },
      }),
    });
    return;
  }
  // The same text now means the things that took over those names.
  if (difference.kind === "same" && outdated.length > 0) difference = { kind: "replace" };
  if (difference.kind === "replace") entry.fate = "changed";
  else if (difference.kind === "inPlace") {
    entry.inPlace = addStep(comparison, { kind: "createDefinition", definition: wanted, inPlace: true }, { origin });
  } else alter(comparison, wanted, difference);
}

function alter(comparison: Comparison, definition: SchemaDefinition, difference: Difference): void {
  const { origin } = definition;
  if (difference.kind === "alter") {
    const { alterations } = difference;
    const count = (kind: Alteration["kind"]): number => alterations.filter((one) => one.kind === kind).length;
    const destructive =
      count("dropCheck") > count("addCheck") ||
      count("dropAttribute") > 0 ||
      alterations.some((one) => one.kind === "logging" && one.unlogged);
    addStep(comparison, { kind: "alterDefinition", definition, alterations }, { origin, destructive });
  } else if (difference.kind === "impossible") {
    comparison.obstacles.push({
      origin,
      message: `The ${nameDefinition(definition)} differs from the one in the database, and Modelwright cannot ${difference.why}. Change it by hand, or give the new one another name.`,
    });
  }
}
