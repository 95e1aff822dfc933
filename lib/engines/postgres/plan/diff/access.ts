import { builtInGrants, findGrant } from "../../../../schema/access";
import type { Schema } from "../../../../schema/schema";
import { columnGrants, grantsHeld, type Securable, securable, securablesOf } from "../parts/securables";
import { sequenceOf } from "../parts/sequence";
import type { PlacedGrant, SetAccess } from "../steps/access-change";
import type { Comparison } from "./comparison";
import { addStep, type Draft } from "./draft";
import { closeToDefaults, madeBy } from "./remade-access";

/**
 * Owners and grants, wherever the goal has a word on them. Call it when all else is drafted: what a step makes gets
 * its access in that step, and what is made again first gets back the access that it had.
 */
export function diffAccess(comparison: Comparison): void {
  const { goal, live, alignment, steps } = comparison;
  for (const step of steps) closeToDefaults(comparison, step);
  const wanted = [goal.wanted, ...(goal.borrowed ? [goal.borrowed] : [])].flatMap(spokenOf);
  if (wanted.length === 0) return;
  const had = new Map(securablesOf({ ...live, enums: alignment.schema.enums }).map((one) => [one.key, one]));
  const made = new Map(steps.flatMap((step) => madeBy(step.change).map((on) => [securable(on).key, { step, on }])));
  for (const to of wanted) {
    const maker = made.get(to.key);
    if (maker && !had.has(to.key)) continue;
    const from = maker ? securable(maker.on) : had.get(to.key);
    const needs = [maker?.step, ...steps.filter((step) => renamesSequence(step, to))];
    compare(comparison, from ?? { ...to, access: { owner: to.access?.owner }, columns: [] }, to, needs);
  }
}

function spokenOf(schema: Schema): Securable[] {
  const { tables, enums, definitions, defaultPrivileges } = schema;
  const isSpoken = defaultPrivileges || [...tables, ...enums, ...definitions].some(({ access }) => access);
  return isSpoken ? securablesOf(schema).filter(({ access }) => access) : [];
}

function renamesSequence({ change }: Draft, { on }: Securable): boolean {
  return on.kind === "sequence" && change.kind === "rename" && change.to.name === sequenceOf(on.column)?.name;
}

function compare(comparison: Comparison, from: Securable, to: Securable, needs: (Draft | undefined)[]): void {
  const isOwn = to.on.kind === "defaults" && to.on.defaults.creator === comparison.live.server?.role;
  const add = (edit: SetAccess["edit"], destructive = false): Draft =>
    addStep(
      comparison,
      { kind: "setAccess", on: to.on, edit, ...(isOwn && { isOwn }) },
      { origin: to.origin, destructive, needs },
    );
  const former = from.access?.owner;
  const { owner = former, revoked: closed, granted: opened } = to.access ?? {};
  // A column's sequence follows its table.
  if (owner !== undefined && owner !== former && to.on.kind !== "sequence" && to.on.kind !== "defaults")
    needs.push(add({ kind: "owner", from: former, to: owner }));

  // A table's column that comes or goes brings its grants with it.
  const stays = ({ column }: PlacedGrant): boolean =>
    to.on.kind !== "table" || [from, to].every(({ columns }) => columns.some(({ name }) => name === column));
  const had: PlacedGrant[] = [...grantsHeld(from, owner), ...columnGrants(from).filter(stays)];
  const has: PlacedGrant[] = [...grantsHeld(to, owner), ...columnGrants(to).filter(stays)];

  const lost = had.filter((grant) => !find(has, grant));
  const options = had.filter((grant) => grant.grantable && find(has, grant)?.grantable === false);
  if (lost.length + options.length > 0) {
    const whole = [...lost, ...options].filter(({ column }) => column === undefined);
    const kept = columnGrants(to).filter((grant) => findGrant(whole, grant));
    // What the design revokes in so many words goes ahead. What it merely lacks may be somebody's way in.
    const isMeant = options.length === 0 && lost.every((grant) => findGrant(closed, grant));
    add({ kind: "revoke", grants: lost, options, kept }, !isMeant);
  }
  const gained = has.filter((grant) => {
    const held = find(had, grant);
    return !held || (grant.grantable && !held.grantable);
  });
  const reopens = gained.some((grant) => findGrant(builtInGrants(to.objectClass), grant) && !findGrant(opened, grant));
  if (gained.length > 0) add({ kind: "grant", grants: gained }, reopens);
}

function find(grants: PlacedGrant[], { role, privilege, column }: PlacedGrant): PlacedGrant | undefined {
  return grants.find((other) => other.role === role && other.privilege === privilege && other.column === column);
}
