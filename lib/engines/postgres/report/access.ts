import { classOfKind, defaultsFor, roleOf, withoutGrants } from "../../../schema/access";
import { nameKey } from "../../../schema/schema";
import type { Hazard, Subject } from "../../../upgrade/plan";
import type { Planned } from "../plan";
import { madeBy } from "../plan/diff/remade-access";
import { columnGrants, securable } from "../plan/parts/securables";
import { nameSecured, type PlacedGrant, type Secured } from "../plan/steps/access-change";
import { type Alteration, tableOf } from "../plan/steps/change";
import type { Step } from "../plan/steps/step";

/** How a step changes who can read or write. */
export function accessHazards(step: Step, planned: Planned): Hazard[] {
  const { change } = step;
  const hazards = sentencesOf(step, planned).map((message): Hazard => ({ kind: "access", message }));
  const narrows = change.kind === "setAccess" && change.edit.kind === "revoke" && change.on.kind !== "defaults";
  return narrows
    ? [...hazards, { kind: "breaksCode", message: "Running code that relies on it will be refused." }]
    : hazards;
}

function sentencesOf(step: Step, planned: Planned): string[] {
  const { change, role } = step;
  if (change.kind === "setAccess") {
    const { on, edit } = change;
    if (edit.kind === "grant") return byRole(edit.grants, "gets", on);
    if (edit.kind === "revoke")
      return [...byRole(edit.grants, "loses", on), ...byRole(edit.options, "can no longer pass on", on)];
    return [
      `${edit.to} gets all rights to ${nameSecured(on)}${edit.from === undefined ? "" : `, and ${edit.from} loses those of the owner`}.`,
    ];
  }
  if (change.kind === "alterTable" && change.setting === "rowSecurity")
    return [
      change.table.rowSecurity
        ? "Roles then reach only the rows that a policy gives them."
        : "Rows that policies hide now can then be seen.",
    ];
  if (change.kind === "alterTable" && change.setting === "forceRowSecurity")
    return [
      change.table.forceRowSecurity
        ? "The owner then reaches only the rows that a policy gives it."
        : "The owner can then see the rows that policies hide now.",
    ];
  const secures = (one: Alteration): boolean =>
    one.kind === "details" &&
    (one.from.rowSecurity !== one.to.rowSecurity || one.from.forceRowSecurity !== one.to.forceRowSecurity);
  if (change.kind === "alterDefinition" && change.alterations.some(secures))
    return ["It changes which rows roles reach when they name this partition itself."];
  if ("definition" in change && change.definition.kind === "policy") {
    const isOnExisting = planned.pairs.has(nameKey(tableOf(change) ?? { schema: "", name: "" }));
    const isChange = role === undefined || role === "new";
    return isOnExisting && isChange ? ["It changes which rows the policy's roles can read or write."] : [];
  }
  if (change.kind === "addColumn" && !role) {
    const grants = (change.column.grants ?? []).map((grant) => ({ ...grant, column: change.column.name }));
    return byRole(grants, "gets", { kind: "table", table: change.table });
  }
  return role ? [] : madeBy(change).flatMap((on) => (on.kind === "sequence" ? [] : newAccess(on, planned)));
}

/** Who can reach something new, through the design or the database's default privileges. */
function newAccess(on: Secured, { original, wanted }: Planned): string[] {
  if (on.kind === "definition" && !classOfKind(on.definition.kind)) return [];
  const object = securable(on);
  const { granted = [], revoked = [] } = object.access ?? {};
  const maker = original.server?.role;
  const given = defaultsFor(wanted.defaultPrivileges ?? original.defaultPrivileges, object.objectClass, object.schema)
    .flatMap((defaults) => (defaults.creator === maker ? (defaults.granted ?? []) : []))
    .filter(({ role }) => role !== maker);
  return [
    ...byRole([...granted, ...columnGrants(object)], "gets", on),
    ...byRole(withoutGrants(given, [...granted, ...revoked]), "gets, by default privileges,", on),
  ];
}

function byRole(grants: PlacedGrant[], verb: string, on: Secured): string[] {
  return [...new Set(grants.map(roleOf))].map((role) => {
    const privileges = grants
      .filter((grant) => roleOf(grant) === role)
      .map(({ privilege, column }) => (column === undefined ? privilege : `${privilege} (${column})`));
    return `${role === "public" ? "Every role" : `The role ${role}`} ${verb} ${[...new Set(privileges)].join(", ")} on ${nameSecured(on)}.`;
  });
}

/** A policy shows as a change to the model of its table. */
export function accessSubject(subject: Subject, { change }: Step, { pairs }: Planned): Subject {
  const table = "definition" in change ? tableOf(change) : undefined;
  const modelId = table && pairs.get(nameKey(table))?.table.origin?.modelId;
  return { ...subject, ...(modelId && { modelId, effect: "change" }), changesAccess: true };
}
