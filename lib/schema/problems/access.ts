import { type ObjectAccess, type ObjectClass, PRIVILEGES_ON, PUBLIC } from "../../design/access";
import type { Design } from "../../design/design";
import { setRowSecurity } from "../../design/edit/access";
import { OPEN_ROLES } from "../../design/hosts";
import type { Id } from "../../design/id";
import { listed } from "../../design/inflection";
import type { Place } from "../../design/place";
import { policiesOn } from "../../design/policy";
import { classOfKind } from "../access";
import { canPromote, promoteJoinTable } from "../promotion";
import { isForSupabase, reachOf } from "../who-can";
import type { Fix, Report } from "./report";

/** A privilege that its object cannot have would be passed over, and PostgreSQL refuses PUBLIC the grant option. */
export function checkGrants(report: Report): void {
  const { models, enums, definitions, access } = report.design;
  const check = (place: Place, name: string, given: ObjectAccess | undefined, on: ObjectClass | undefined): void => {
    if (!given) return;
    const known: readonly string[] = on ? ["ALL", ...PRIVILEGES_ON[on]] : [];
    const privileges = [...(given.grants ?? []), ...(given.revokes ?? [])].flatMap((entry) => entry.privileges);
    const wrong = privileges.find((privilege) => !known.includes(privilege));
    if (wrong)
      report.error(
        place,
        `${name} has no privilege ${wrong}. ${on ? `It has ${known.slice(1).join(", ")}.` : "Nothing is granted on its kind."}`,
      );
    if (given.owner === PUBLIC || given.grants?.some(({ role, grantable }) => role === PUBLIC && grantable))
      report.error(place, `${name} cannot have public as its owner, nor give it the grant option. Name a role.`);
  };
  for (const model of models) {
    check({ modelId: model.id }, model.name, model.access, "tables");
    for (const rights of model.access?.sequences ?? [])
      check({ modelId: model.id }, `A sequence of ${model.name}`, rights, "sequences");
  }
  for (const { id, name, access: given } of enums) check({ enumId: id }, `The enum ${name}`, given, "types");
  for (const { id, name, kind, access: given } of definitions)
    check({ definitionId: id }, name, given, classOfKind(kind));
  check({}, "The schema public", access?.publicSchema, "schemas");
  for (const defaults of access?.defaults ?? []) check({}, `The default for ${defaults.on}`, defaults, defaults.on);
}

/** The tables that anybody could read whole. */
export function checkOpenTables(report: Report): void {
  const { design, compiled } = report;
  const { schema } = compiled;
  const hasDefaults = schema.defaultPrivileges !== undefined || isForSupabase(schema);
  for (const table of schema.tables) {
    const { modelId, memberId, label } = table.origin ?? {};
    const isSpoken = hasDefaults || table.access || table.columns.some(({ grants }) => grants);
    if (!isSpoken || table.rowSecurity || table.external || modelId === undefined) continue;
    const readers = OPEN_ROLES.filter((role) => reachOf(design, schema, table, role, "SELECT").rows === "all");
    if (readers.length === 0) continue;
    const who = readers.includes(PUBLIC) ? "Every role" : listed(readers, 3);
    const why =
      policiesOn(design.definitions, table).length > 0
        ? "its policies do nothing while row security is off"
        : "no policy guards it";
    report.warn(
      { modelId, ...(memberId && { memberId }) },
      `${who} can read every row of ${memberId ? `the join table of ${label}` : label}: ${why}.`,
      fixFor(design, modelId, memberId),
    );
  }
}

/** A join table has no row security of its own. The model that it becomes has the id of its association. */
function fixFor(design: Design, modelId: Id, memberId: Id | undefined): Fix | undefined {
  if (memberId === undefined)
    return { label: "Switch row security on", edit: (now) => setRowSecurity(now, modelId, true) };
  const link = design.models.find(({ id }) => id === modelId)?.associations.find(({ id }) => id === memberId);
  if (link?.kind !== "manyToMany" || !canPromote(design, modelId, link)) return undefined;
  return {
    label: "Make it a model with row security",
    edit: (now) => setRowSecurity(promoteJoinTable(now, modelId, link), link.id, true),
  };
}
