import { definitionKey } from "../../../../../design/definition";
import type { SchemaDefinition } from "../../../../../schema/schema";
import { sameTokens } from "../../../../../sql/tokens";
import { nameDefinition } from "../../steps/names";
import { addComment, addStep, type Comparison } from "../comparison";
import { liftCallers } from "./callers";
import { compareDefinitions, compareSequences, type Verdict } from "./compare";
import { type Standing, takeDownDependents } from "./dependents";
import { outdatedNames, respell } from "./new-names";

export function diffDefinitions(comparison: Comparison): void {
  const { alignment, goal, handedOver } = comparison;
  const standings = new Map(
    alignment.schema.definitions.map((live): [string, Standing] => [definitionKey(live), { live, fate: "unlisted" }]),
  );
  const byOldKey = new Map([...standings.values()].map((one) => [definitionKey(alignment.source(one.live)), one]));
  const wantedKeys = new Set(comparison.wanted.definitions.map(definitionKey));

  for (const wanted of comparison.wanted.definitions) {
    const key = definitionKey(wanted);
    const former = byOldKey.get(key);
    // The design may still put a trigger on a table by its old name.
    const standing = standings.get(key) ?? (former && !wantedKeys.has(definitionKey(former.live)) ? former : undefined);
    const released = handedOver.get(key);
    if (standing) settle(comparison, standing, wanted);
    else if (released) alter(comparison, wanted, compareSequences(released, wanted));
    else addStep(comparison, { kind: "createDefinition", definition: wanted }, { origin: wanted.origin });
  }
  for (const [key, standing] of standings) {
    const { live, wanted } = standing;
    const mayGo =
      !wanted && !live.implied && (live.kind !== "partition" || goal.removesPartitions) && !handedOver.has(key);
    if (mayGo && (goal.mayRemoveDefinition(alignment.source(live)) || isSucceeded(comparison, live)))
      standing.fate = "removed";
  }
  takeDownDependents(comparison, standings);
  for (const standing of standings.values()) liftCallers(comparison, standing);

  for (const { live, wanted, drop } of standings.values()) {
    // An extension's comment comes with its version.
    if (wanted?.origin && !drop && wanted.kind !== "extension")
      addComment(comparison, { kind: "definition", definition: wanted }, live, wanted);
  }
}

/** A view whose name the design gives to the other sort of view is listed after all. */
function isSucceeded({ wanted }: Comparison, live: SchemaDefinition): boolean {
  if (live.kind !== "view" && live.kind !== "materializedView") return false;
  const key = definitionKey({ ...live, kind: live.kind === "view" ? "materializedView" : "view" });
  return wanted.definitions.some((definition) => definition.name === live.name && definitionKey(definition) === key);
}

function settle(comparison: Comparison, standing: Standing, wanted: SchemaDefinition): void {
  const { origin } = wanted;
  const original = comparison.alignment.source(standing.live);
  standing.wanted = wanted;
  standing.fate = "same";
  const outdated = outdatedNames(comparison, original);
  const respelled = outdated.length > 0 ? respell(comparison, original) : undefined;
  if (respelled !== undefined && sameTokens(respelled, wanted.sql)) return;

  let verdict = compareDefinitions(comparison, original, wanted);
  const lost = outdated.filter(({ isReused }) => !isReused).map(({ words }) => words);
  if (verdict.kind === "same" && lost.length > 0) {
    const { kind, schema, name, on, arguments: types } = standing.live;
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
  if (verdict.kind === "same" && outdated.length > 0) verdict = { kind: "replace" };
  if (verdict.kind === "replace") standing.fate = "changed";
  else if (verdict.kind === "inPlace") {
    standing.inPlace = addStep(comparison, { kind: "createDefinition", definition: wanted, inPlace: true }, { origin });
  } else alter(comparison, wanted, verdict);
}

function alter(comparison: Comparison, definition: SchemaDefinition, verdict: Verdict): void {
  const { origin } = definition;
  if (verdict.kind === "alter") {
    const { clauses, checks, required, removes } = verdict;
    addStep(
      comparison,
      { kind: "alterDefinition", definition, clauses, checks, required },
      { origin, destructive: removes === true },
    );
  } else if (verdict.kind === "impossible") {
    comparison.obstacles.push({
      origin,
      message: `The ${nameDefinition(definition)} differs from the one in the database, and Modelwright cannot ${verdict.why}. Change it by hand, or give the new one another name.`,
    });
  }
}
