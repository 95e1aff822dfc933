import { type ObjectClass, PUBLIC } from "../design/access";
import type { DefinitionKind } from "../design/definition";
import type { Access, DefaultPrivileges, Grant } from "./schema";

const CLASSES: Partial<Record<DefinitionKind, ObjectClass>> = {
  schema: "schemas",
  sequence: "sequences",
  domain: "types",
  type: "types",
  function: "functions",
  procedure: "functions",
  aggregate: "functions",
  partition: "tables",
  view: "tables",
  materializedView: "tables",
};

/** Nothing for a kind on which nothing can be granted. */
export function classOfKind(kind: DefinitionKind): ObjectClass | undefined {
  return CLASSES[kind];
}

/** As a design names it. */
export function roleOf({ role }: Pick<Grant, "role">): string {
  return role ?? PUBLIC;
}

/** What PostgreSQL gives every role on a new object. */
export function builtInGrants(on: ObjectClass | undefined): Grant[] {
  if (on !== "functions" && on !== "types") return [];
  return [{ role: null, privilege: on === "functions" ? "EXECUTE" : "USAGE", grantable: false }];
}

/** The one for the same role and privilege, with or without the grant option. */
export function findGrant(grants: readonly Grant[] | undefined, { role, privilege }: Grant): Grant | undefined {
  return grants?.find((other) => other.role === role && other.privilege === privilege);
}

export function withoutGrants(grants: readonly Grant[] = [], others: readonly Grant[] = []): Grant[] {
  return grants.filter((grant) => !findGrant(others, grant));
}

/** What roles hold, but for what the owner has by being the owner. */
export function heldGrants({ granted = [], revoked = [] }: Access, builtIn: Grant[]): Grant[] {
  return [...withoutGrants(builtIn, [...revoked, ...granted]), ...granted];
}

/** Those that bear on a new object in this schema. */
export function defaultsFor(
  all: readonly DefaultPrivileges[] = [],
  on: ObjectClass | undefined,
  schema: string | undefined,
): DefaultPrivileges[] {
  return all.filter((defaults) => defaults.on === on && (defaults.schema === undefined || defaults.schema === schema));
}
