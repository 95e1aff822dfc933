import type { QualifiedName } from "../../../../schema/schema";
import { mentionedNames } from "../../../../sql/mentions";
import type { Diff } from "../diff";
import { descendantsIn } from "../live/descendants";
import { keyOf } from "../steps/keys";
import type { Change, Step } from "../steps/step";
import type { Footprint } from "./footprint";
import { type Footprints, settleNames } from "./names";
import { rankOf } from "./phase";

/** Completes each step's needs, and gives the steps in an order that meets them. */
export function order(diff: Diff): Step[] {
  if (diff.steps.length === 0) return [];
  const footprints = settleNames(diff, diff.original, diff.alignment.schema);
  const ranks = new Map(diff.steps.map((step) => [step, rankOf(step)]));
  const steps = diff.steps.toSorted((one, other) => (ranks.get(one) ?? 0) - (ranks.get(other) ?? 0));
  const places = new Map(steps.map((step, place) => [step, place]));
  const byPlace = (one: Step, other: Step): number => (places.get(one) ?? 0) - (places.get(other) ?? 0);

  // A need that is only likely gives way where it would close a circle. Those that agree with the phases count first.
  const likely = link(diff, footprints);
  for (const [step, need] of likely) if (byPlace(need, step) < 0) step.needs.add(need);
  for (const [step, need] of likely) if (byPlace(need, step) > 0 && !leadsTo(need, step)) step.needs.add(need);

  const ordered = new Set<Step>();
  const visited = new Set<Step>();
  const visit = (step: Step): void => {
    if (visited.has(step)) return;
    visited.add(step);
    for (const need of [...step.needs].sort(byPlace)) visit(need);
    ordered.add(step);
  };
  for (const step of steps) visit(step);
  return [...ordered];
}

type Edge = [step: Step, need: Step];

/** Adds the sure needs to the steps, and gives the likely ones. */
function link(diff: Diff, footprints: Footprints): Edge[] {
  const index = (keysOf: (footprint: Footprint, step: Step) => string[]): ((keys: string[]) => Step[]) => {
    const steps = new Map<string, Step[]>();
    for (const [step, footprint] of footprints) {
      for (const key of keysOf(footprint, step)) {
        const list = steps.get(key) ?? [];
        steps.set(key, list);
        list.push(step);
      }
    }
    return (keys) => keys.flatMap((key) => steps.get(key) ?? []);
  };
  const descendantsOf = descendantsIn(diff.wanted);
  const makers = index(({ makes }, { change }) => [...makes, ...reachOf(change, descendantsOf)]);
  const freers = index(({ frees }) => frees);
  const releasers = index(({ releases, oldSql }) => [...releases, ...namesIn(oldSql).map(keyOf.mention)]);
  const tablesNamed = new Map<string, QualifiedName[]>();
  for (const table of diff.wanted.tables) tablesNamed.set(table.name, [...(tablesNamed.get(table.name) ?? []), table]);

  const likely: Edge[] = [];
  for (const [step, footprint] of footprints) {
    const { change } = step;
    // What is dropped to be made again does not wait for those who use it.
    const waitsForUsers = step.role === undefined || change.kind === "dropEnum";
    const released = waitsForUsers ? releasers(footprint.destroys) : [];
    for (const need of [...makers(footprint.reads), ...freers(footprint.takes), ...released]) {
      // Two conversions or fills may each read the other's column.
      if (need !== step && need.change.kind === change.kind && "column" in change && change.kind !== "dropColumn")
        likely.push([step, need]);
      else if (need !== step) step.needs.add(need);
    }
    const names = namesIn(footprint.sql);
    const tables = "definition" in change ? names.flatMap((name) => tablesNamed.get(name) ?? []) : [];
    const columns = tables.flatMap((table) => names.map((name) => keyOf.column(table, name)));
    const schemas = "definition" in change && change.definition.kind === "extension" ? names.map(keyOf.schema) : [];
    for (const need of makers([...names.map(keyOf.mention), ...columns, ...schemas])) {
      if (need !== step && isWithinReach(change, need.change)) likely.push([step, need]);
    }
  }
  return likely;
}

function namesIn(texts: string[]): string[] {
  return [...new Set(texts.flatMap((text) => (text ? [...mentionedNames(text)] : [])))];
}

/** What is done to a column is done to that column of every child. */
function reachOf(change: Change, descendantsOf: (table: QualifiedName) => QualifiedName[]): string[] {
  const inChildren = (table: QualifiedName, name: string): string[] =>
    descendantsOf(table).map((child) => keyOf.column(child, name));
  if (change.kind === "addColumn" || change.kind === "retype") return inChildren(change.table, change.column.name);
  const isColumnRename = change.kind === "rename" && change.object === "column";
  return isColumnRename && change.owner ? inChildren(change.owner, change.to.name) : [];
}

/** A table's own SQL cannot name a view, though one of its columns may be named like one. */
function isWithinReach(change: Change, need: Change): boolean {
  if ("definition" in change || change.kind === "updateRows") return true;
  const kind = "definition" in need ? need.definition.kind : undefined;
  return kind !== "view" && kind !== "materializedView" && kind !== "partition";
}

function leadsTo(from: Step, to: Step): boolean {
  const reached = new Set([from]);
  for (const step of reached) {
    if (step === to) return true;
    for (const need of step.needs) reached.add(need);
  }
  return false;
}
