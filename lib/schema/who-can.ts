import { PUBLIC } from "../design/access";
import type { Design } from "../design/design";
import { HOST_ROLES } from "../design/hosts";
import { type Command, policiesOn, readPolicy } from "../design/policy";
import { defaultsFor, roleOf } from "./access";
import type { Grant, Schema, Table } from "./schema";

/** What a role can do with a table's rows by one command, as far as the design tells. */
export interface Reach {
  /** Where the privilege comes from. `defaults` are the design's default privileges, or its host's. */
  source?: "grant" | "columns" | "public" | "defaults";
  rows: "all" | "policy" | "none";
}

const forSupabase = new WeakMap<Schema, boolean>();

/** Supabase gives its roles all of `public` by default privileges, so a design for it has to reckon with those. */
export function isForSupabase(whole: Schema): boolean {
  const isFor =
    forSupabase.get(whole) ??
    [...whole.tables, ...whole.definitions].some(
      ({ external, schema, name }) => external && schema === "auth" && (name === "users" || name === "uid"),
    );
  forSupabase.set(whole, isFor);
  return isFor;
}

export function isGivenByHost(schema: Schema, home: string, role: string): boolean {
  return home === "public" && HOST_ROLES.includes(role) && isForSupabase(schema);
}

/** Every role that the design has a word on, those of its policies included. */
export function rolesIn(design: Design, schema: Schema): string[] {
  const roles = new Set([...(design.access?.roles ?? []), ...(isForSupabase(schema) ? HOST_ROLES : [])]);
  const add = (grants: Grant[] = []): void => {
    for (const grant of grants) roles.add(roleOf(grant));
  };
  for (const { granted = [], revoked = [] } of schema.defaultPrivileges ?? []) add([...granted, ...revoked]);
  for (const { columns = [] } of [...schema.tables, ...schema.definitions])
    for (const { grants } of columns) add(grants);
  const sequences = schema.tables.flatMap(({ columns }) =>
    columns.flatMap(({ generation }) => (generation && "sequence" in generation ? generation.sequence : [])),
  );
  for (const { access } of [...schema.tables, ...sequences, ...schema.enums, ...schema.definitions])
    add([...(access?.granted ?? []), ...(access?.revoked ?? [])]);
  for (const definition of design.definitions)
    if (definition.kind === "policy") for (const role of readPolicy(definition).roles) roles.add(role);
  return [...roles].sort();
}

/** The roles that a database needs for all of the design to hold there. */
export function rolesNeeded(design: Design, schema: Schema): string[] {
  const owners = [...schema.tables, ...schema.enums, ...schema.definitions].flatMap(
    ({ access }) => access?.owner ?? [],
  );
  const creators = (schema.defaultPrivileges ?? []).flatMap(({ creator }) => creator ?? []);
  return [...new Set([...rolesIn(design, schema), ...owners, ...creators])].filter((role) => role !== PUBLIC);
}

export function reachOf(design: Design, schema: Schema, table: Table, role: string, command: Command): Reach {
  const source = sourceOf(schema, table, role, command);
  if (!source) return { rows: "none" };
  // Supabase's service role has BYPASSRLS.
  if (!table.rowSecurity || role === "service_role") return { source, rows: "all" };
  const isAllowed = policiesOn(design.definitions, table)
    .map(readPolicy)
    .some(
      (policy) =>
        !policy.isRestrictive &&
        (policy.command === "ALL" || policy.command === command) &&
        (policy.roles.includes(role) || policy.roles.includes(PUBLIC)),
    );
  return { source, rows: isAllowed ? "policy" : "none" };
}

function sourceOf(schema: Schema, table: Table, role: string, command: Command): Reach["source"] {
  const has = (grants: Grant[] | undefined, holder = role): boolean =>
    grants?.some((grant) => grant.privilege === command && roleOf(grant) === holder) === true;
  if (has(table.access?.granted)) return "grant";
  if (has(table.access?.granted, PUBLIC)) return "public";
  const isGiven =
    defaultsFor(schema.defaultPrivileges, "tables", table.schema).some(({ granted }) => has(granted)) ||
    isGivenByHost(schema, table.schema, role);
  if (isGiven && !has(table.access?.revoked)) return "defaults";
  return table.columns.some(({ grants }) => has(grants)) ? "columns" : undefined;
}
