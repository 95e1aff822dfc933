import {
  COLUMN_PRIVILEGES,
  type DesignGrant,
  type ObjectAccess,
  type ObjectClass,
  PRIVILEGES_ON,
  PUBLIC,
} from "../../design/access";
import type { Definition } from "../../design/definition";
import type { Design } from "../../design/design";
import { classOfKind, findGrant } from "../access";
import { rulesOf } from "../rule";
import type { Access, DefaultPrivileges, Grant, SchemaDefinition } from "../schema";
import { sparse } from "../sparse";
import type { Draft } from "./draft";

/** Call it last: it finds the table's columns and rules by their ids. */
export function addAccessAndIdentity({ base, table, columns }: Draft): void {
  const identity = base.options?.replicaIdentity;
  if (typeof identity === "string") table.replicaIdentity = identity;
  else if (identity) {
    const rule = rulesOf(table).find(({ origin }) => origin?.id === identity.ruleId);
    table.replicaIdentity = rule ? { index: rule.name } : "default";
  }
  if (!base.access) return;
  Object.assign(table, compileAccess(base.access, "tables"));
  for (const { columnId, grants } of base.access.columns ?? []) {
    const column = columns.get(columnId);
    if (column) Object.assign(column, sparse({ grants: expand(grants, COLUMN_PRIVILEGES) }));
  }
  for (const { columnId, ...rights } of base.access.sequences ?? []) {
    const generation = columns.get(columnId)?.generation;
    if (generation && "sequence" in generation) Object.assign(generation.sequence, compileAccess(rights, "sequences"));
  }
}

/** To be spread into a part of the schema. */
export function compileAccess(given: ObjectAccess | undefined, on: ObjectClass | undefined): { access?: Access } {
  if (!given) return {};
  const known = on ? PRIVILEGES_ON[on] : [];
  return sparse({
    access: sparse({ owner: given.owner, revoked: expand(given.revokes, known), granted: expand(given.grants, known) }),
  });
}

export function compileDefinitionAccess({ kind, access }: Definition): Pick<SchemaDefinition, "access" | "columns"> {
  const columns = access?.columns?.map(({ name, grants }) => ({ name, grants: expand(grants, COLUMN_PRIVILEGES) }));
  return { ...compileAccess(access, classOfKind(kind)), ...sparse({ columns }) };
}

export function compileDefaults({ access }: Design): { defaultPrivileges?: DefaultPrivileges[] } {
  const defaultPrivileges = access?.defaults?.map(({ on, creator, schema, ...rights }) => ({
    on,
    ...sparse({ creator, schema }),
    ...compileAccess(rights, on).access,
  }));
  return sparse({ defaultPrivileges });
}

/** One grant for each role and each of the `known` privileges that it is given. */
function expand(entries: DesignGrant[] = [], known: readonly string[]): Grant[] {
  const grants: Grant[] = [];
  for (const { role, privileges, grantable = false } of entries) {
    for (const privilege of known.filter((one) => privileges.some((given) => given === "ALL" || given === one))) {
      const grant = { role: role === PUBLIC ? null : role, privilege, grantable };
      const earlier = findGrant(grants, grant);
      if (earlier) earlier.grantable ||= grantable;
      else grants.push(grant);
    }
  }
  return grants;
}
