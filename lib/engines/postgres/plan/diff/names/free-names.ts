import { shortHash } from "../../../../../design/naming";
import { rulesOf } from "../../../../../schema/rule";
import { displayName, type Schema } from "../../../../../schema/schema";
import { nameDefinition } from "../../../../../upgrade/names";
import { footprintOf } from "../../footprints";
import type { Footprint } from "../../footprints/footprint";
import { definitionNames, namesWithin, renamedNames, tableNames } from "../../footprints/held-names";
import { asideName } from "../../live/asides";
import { sequenceOf } from "../../parts/sequence";
import type { Rename } from "../../steps/change";
import { renamedAs } from "../../steps/change";
import { keyOf, nameIn } from "../../steps/keys";
import { summarize } from "../../steps/summary";
import type { Draft, Drafts } from "../draft";
import { addStep, tie } from "../draft";
import { parkForMoves } from "./schema-moves";

type Footprints = Map<Draft, Footprint>;
type AddRename = (rename: Rename, like: Draft) => Draft;

/** Adds the renames that let each step have the names that it takes. `live` is `original` in the new names. */
export function freeNames(drafts: Drafts, original: Schema, live: Schema): void {
  parkForMoves(drafts, original);
  const footprints: Footprints = new Map(drafts.steps.map((step) => [step, footprintOf(step)]));
  const taken = new Set([...footprints.values()].flatMap((footprint) => footprint.takes));
  if (taken.size === 0) return;
  const add: AddRename = (rename, like) => {
    const step = addStep(drafts, rename, { origin: like.origin });
    footprints.set(step, footprintOf(step));
    tie(step, like);
    like.needs.add(step);
    return step;
  };
  for (const step of [...footprints.keys()]) freeEarly(step, taken, add);
  breakCycles(footprints, add);
  findClashes(drafts, footprints, original, live);
}

/** Tables and columns are dropped last. Where another step wants the name of their index or sequence, that is set aside first. */
function freeEarly(drop: Draft, taken: Set<string>, add: AddRename): void {
  const { change } = drop;
  if ((change.kind !== "dropTable" && change.kind !== "dropColumn") || drop.role) return;
  const { table } = change;
  const [columns, rules] =
    change.kind === "dropTable" ? [table.columns, rulesOf(table)] : [[change.column], change.rules];
  const holders = [
    ...columns.flatMap((column) => sequenceOf(column) ?? []).map(({ name }) => ({ object: "sequence" as const, name })),
    ...rules.map((rule) => ({ object: renamedAs(rule), name: rule.name })),
  ];
  for (const { object, name } of holders) {
    const [from, to] = [
      { schema: table.schema, name },
      { schema: table.schema, name: asideName(name) },
    ];
    const rename: Rename = { kind: "rename", object, owner: table, from, to, purpose: "aside" };
    const { frees } = footprintOf({ change: rename });
    if (!frees.some((key) => taken.has(key))) continue;
    add(rename, drop);
  }
}

/** In a swap each rename waits for the other's name, so one of them goes by a third. */
function breakCycles(footprints: Footprints, add: AddRename): void {
  const renames = [...footprints.keys()].filter((step) => step.change.kind === "rename");
  const freers = new Map(
    renames.flatMap((step) => footprints.get(step)?.frees.map((key) => [key, step] as const) ?? []),
  );
  const waitsFor = (step: Draft): Draft[] => footprints.get(step)?.takes.flatMap((key) => freers.get(key) ?? []) ?? [];
  for (const step of renames) {
    const reached = new Set(waitsFor(step));
    for (const other of reached) for (const next of waitsFor(other)) reached.add(next);
    const { change } = step;
    if (!reached.has(step) || change.kind !== "rename") continue;
    const between = { schema: change.from.schema, name: `modelwright_swap_${shortHash(step.id)}` };
    const detour = add({ ...change, to: between, purpose: "detour", via: undefined, parked: undefined }, step);
    for (const key of footprints.get(step)?.frees ?? []) freers.set(key, detour);
    step.change = { ...change, from: between, original: change.original ?? change.from };
    footprints.set(step, footprintOf(step));
  }
}

/** A name that is wanted, and held by something that stays. */
function findClashes({ obstacles }: Drafts, footprints: Footprints, original: Schema, live: Schema): void {
  const holders = new Map<string, string>();
  const hold = (keys: string[], words: string): void => {
    for (const key of keys) holders.set(key, words);
  };
  // A table's indexes and sequences move to its new schema with it.
  for (const table of live.tables)
    hold(namesWithin(table, rulesOf(table)), `an index or sequence of ${displayName(table)}`);
  for (const table of original.tables) hold(tableNames(table), `the table ${displayName(table)}`);
  for (const type of original.enums) hold([keyOf.type(type.schema, type.name)], `the enum ${displayName(type)}`);
  for (const definition of original.definitions) hold(definitionNames(definition), `the ${nameDefinition(definition)}`);
  const left = ({ change }: Draft): string[] =>
    change.kind === "rename" && change.original ? renamedNames(change, change.original) : [];
  const freed = new Set([...footprints].flatMap(([step, { frees }]) => [...frees, ...left(step)]));
  for (const [step, { takes }] of footprints) {
    const clash = takes.find((key) => holders.has(key) && !freed.has(key));
    if (clash === undefined) continue;
    obstacles.push({
      stepId: step.id,
      message: `${summarize(step)}: the name ${nameIn(clash)} belongs to ${holders.get(clash)}, which this upgrade leaves alone. Choose another name, or free this one first.`,
    });
  }
}
