import { ModelwrightError } from "../../../../design/error";
import type { QualifiedName, Schema } from "../../../../schema/schema";
import { mentionedNames } from "../../../../sql/mentions";
import type { Draft } from "../diff/draft";
import { footprintOf } from "../footprints";
import type { Footprint } from "../footprints/footprint";
import { descendantsIn } from "../live/descendants";
import type { Change } from "../steps/change";
import { keyOf } from "../steps/keys";
import { summarize } from "../steps/summary";
import { rankOf } from "./phase";

/** The steps, with all their needs, in an order that meets them. It throws where the needs run in a circle. */
export function order(drafts: readonly Draft[], wanted: Schema): Ordered[] {
  const ranks = new Map(drafts.map((step) => [step, rankOf(step)]));
  const steps = drafts.toSorted((one, other) => (ranks.get(one) ?? 0) - (ranks.get(other) ?? 0));
  const places = new Map(steps.map((step, place) => [step, place]));
  const byPlace = (one: Draft, other: Draft): number => (places.get(one) ?? 0) - (places.get(other) ?? 0);

  const needs: Needs = new Map(steps.map((step) => [step, new Set(step.needs)]));
  const { sure, likely } = link(drafts, wanted);
  for (const [step, need] of sure) needs.get(step)?.add(need);
  // A need that is only likely gives way where it would close a circle. Those that agree with the phases count first.
  const isForward = ([step, need]: Edge): boolean => byPlace(need, step) < 0;
  const hasBackwardNeed = steps.some((step) => [...(needs.get(step) ?? [])].some((need) => !isForward([step, need])));
  for (const edge of [...likely.filter(isForward), ...likely.filter((one) => !isForward(one))]) {
    const [step, need] = edge;
    if ((isForward(edge) && !hasBackwardNeed) || !leadsTo(needs, need, step)) needs.get(step)?.add(need);
  }

  const ordered = new Map<Draft, Ordered>();
  const trail = new Set<Draft>();
  const visit = (step: Draft): void => {
    if (ordered.has(step)) return;
    if (trail.has(step)) throw circleThrough([...trail].slice([...trail].indexOf(step)));
    trail.add(step);
    const own = [...(needs.get(step) ?? [])].filter((need) => places.has(need)).sort(byPlace);
    for (const need of own) visit(need);
    trail.delete(step);
    ordered.set(step, { step, needs: own });
  };
  for (const step of steps) visit(step);
  return [...ordered.values()];
}

interface Ordered {
  step: Draft;
  needs: Draft[];
}

type Needs = Map<Draft, Set<Draft>>;

function circleThrough(steps: Draft[]): ModelwrightError {
  return new ModelwrightError(
    `These steps have no order, since each needs the next and the last needs the first: ${steps.map(summarize).join("; ")}. Nothing has changed. Make the changes in two upgrades.`,
  );
}

type Edge = [step: Draft, need: Draft];

function link(drafts: readonly Draft[], wanted: Schema): { sure: Edge[]; likely: Edge[] } {
  const footprints = new Map(drafts.map((step) => [step, footprintOf(step)]));
  const index = (keysOf: (footprint: Footprint, step: Draft) => string[]): ((keys: string[]) => Draft[]) => {
    const steps = new Map<string, Draft[]>();
    for (const [step, footprint] of footprints) {
      for (const key of keysOf(footprint, step)) {
        const list = steps.get(key) ?? [];
        steps.set(key, list);
        list.push(step);
      }
    }
    return (keys) => keys.flatMap((key) => steps.get(key) ?? []);
  };
  const descendantsOf = descendantsIn(wanted);
  const makers = index(({ makes }, { change }) => [...makes, ...reachOf(change, descendantsOf)]);
  const freers = index(({ frees }) => frees);
  const releasers = index(({ releases, oldSql }) => [...releases, ...namesIn(oldSql).map(keyOf.mention)]);
  const tablesNamed = new Map<string, QualifiedName[]>();
  for (const table of wanted.tables) tablesNamed.set(table.name, [...(tablesNamed.get(table.name) ?? []), table]);

  const sure: Edge[] = [];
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
      else if (need !== step) sure.push([step, need]);
    }
    const names = namesIn(footprint.sql);
    const tables = "definition" in change ? names.flatMap((name) => tablesNamed.get(name) ?? []) : [];
    const columns = tables.flatMap((table) => names.map((name) => keyOf.column(table, name)));
    const schemas = "definition" in change && change.definition.kind === "extension" ? names.map(keyOf.schema) : [];
    for (const need of makers([...names.map(keyOf.mention), ...columns, ...schemas])) {
      if (need !== step && isWithinReach(change, need.change)) likely.push([step, need]);
    }
  }
  return { sure, likely };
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
  if ("definition" in change || change.kind === "updateRows" || change.kind === "runSql") return true;
  const kind = "definition" in need ? need.definition.kind : undefined;
  return kind !== "view" && kind !== "materializedView" && kind !== "partition";
}

function leadsTo(needs: Needs, from: Draft, to: Draft): boolean {
  const reached = new Set([from]);
  for (const step of reached) {
    if (step === to) return true;
    for (const need of needs.get(step) ?? []) reached.add(need);
  }
  return false;
}
