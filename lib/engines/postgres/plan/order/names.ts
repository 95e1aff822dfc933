import { shortHash } from "../../../../design/naming";
import { displayName, type Schema } from "../../../../schema/schema";
import { addStep, type Findings } from "../diff/comparison";
import { asideName } from "../diff/renames";
import { sequenceOf } from "../diff/tables/generation";
import { keyOf } from "../steps/keys";
import { nameDefinition } from "../steps/names";
import { type Rename, renamedAs, rulesOf, type Step, tie } from "../steps/step";
import { summarize } from "../steps/summary";
import { type Footprint, footprintOf } from "./footprint";
import { definitionNames, namesWithin, renamedNames, tableNames } from "./held-names";
import { parkForMoves } from "./moves";

export type Footprints = Map<Step, Footprint>;
type AddRename = (rename: Rename, like: Step) => Step;

/** Adds the renames that let each step have the names that it takes. `live` is `original` in the new names. */
export function settleNames(findings: Findings, original: Schema, live: Schema): Footprints {
  parkForMoves(findings, original);
  const footprints: Footprints = new Map(findings.steps.map((step) => [step, footprintOf(step.change)]));
  const taken = new Set([...footprints.values()].flatMap((footprint) => footprint.takes));
  if (taken.size === 0) return footprints;
  const add: AddRename = (rename, like) => {
    const step = addStep(findings, rename, { origin: like.origin });
    footprints.set(step, footprintOf(rename));
    tie(step, like);
    like.needs.add(step);
    return step;
  };
  for (const [step, footprint] of [...footprints]) freeEarly(step, footprint, taken, add);
  breakCycles(footprints, add);
  findClashes(findings, footprints, original, live);
  return footprints;
}

/** Tables and columns are dropped last. Where another step wants the name of their index or sequence, that is set aside first. */
function freeEarly(drop: Step, footprint: Footprint, taken: Set<string>, add: AddRename): void {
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
    const { frees } = footprintOf(rename);
    if (!frees.some((key) => taken.has(key))) continue;
    add(rename, drop);
    footprint.frees = footprint.frees.filter((key) => !frees.includes(key));
  }
}

/** In a swap each rename waits for the other's name, so one of them goes by a third. */
function breakCycles(footprints: Footprints, add: AddRename): void {
  const renames = [...footprints.keys()].filter((step) => step.change.kind === "rename");
  const freers = new Map(
    renames.flatMap((step) => footprints.get(step)?.frees.map((key) => [key, step] as const) ?? []),
  );
  const waitsFor = (step: Step): Step[] => footprints.get(step)?.takes.flatMap((key) => freers.get(key) ?? []) ?? [];
  for (const step of renames) {
    const reached = new Set(waitsFor(step));
    for (const other of reached) for (const next of waitsFor(other)) reached.add(next);
    const { change } = step;
    if (!reached.has(step) || change.kind !== "rename") continue;
    const between = { schema: change.from.schema, name: `modelwright_swap_${shortHash(step.id)}` };
    const detour = add({ ...change, to: between, purpose: "detour", via: undefined, parked: undefined }, step);
    for (const key of footprints.get(step)?.frees ?? []) freers.set(key, detour);
    step.change = { ...change, from: between, original: change.original ?? change.from };
    footprints.set(step, footprintOf(step.change));
  }
}

/** A name that is wanted, and held by something that stays. */
function findClashes({ obstacles }: Findings, footprints: Footprints, original: Schema, live: Schema): void {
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
  const left = ({ change }: Step): string[] =>
    change.kind === "rename" && change.original ? renamedNames(change, change.original) : [];
  const freed = new Set([...footprints].flatMap(([step, { frees }]) => [...frees, ...left(step)]));
  for (const [step, { takes }] of footprints) {
    const clash = takes.find((key) => holders.has(key) && !freed.has(key));
    if (clash === undefined) continue;
    obstacles.push({
      step,
      message: `${summarize(step)}: the name ${clash.split("\0").at(-1)} belongs to ${holders.get(clash)}, which this upgrade leaves alone. Choose another name, or free this one first.`,
    });
  }
}
