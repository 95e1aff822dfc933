import { type ObjectClass, PRIVILEGES_ON } from "../../../../design/access";
import { builtInGrants, classOfKind, heldGrants } from "../../../../schema/access";
import type { Access, Column, Grant, Origin, Schema } from "../../../../schema/schema";
import { type PlacedGrant, type Secured, securedKey } from "../steps/access-change";
import { sequenceOf } from "./sequence";

/** Anything with an owner or grants, seen alike whatever it is. */
export interface Securable {
  key: string;
  on: Secured;
  origin?: Origin;
  objectClass?: ObjectClass;
  schema?: string;
  /** Nothing where the schema does not say. */
  access?: Access;
  columns: readonly Pick<Column, "name" | "grants">[];
}

export function securablesOf({ tables, enums, definitions, defaultPrivileges = [] }: Schema): Securable[] {
  const all: Secured[] = [
    ...defaultPrivileges.map((defaults): Secured => ({ kind: "defaults", defaults })),
    ...tables.flatMap((table): Secured[] => [
      { kind: "table", table },
      ...table.columns.flatMap((column): Secured[] =>
        sequenceOf(column) ? [{ kind: "sequence", table, column }] : [],
      ),
    ]),
    ...enums.map((type): Secured => ({ kind: "enum", enum: type })),
    ...definitions.flatMap((definition): Secured[] =>
      definition.on === undefined ? [{ kind: "definition", definition }] : [],
    ),
  ];
  return all.map(securable);
}

export function securable(on: Secured): Securable {
  const key = securedKey(on);
  switch (on.kind) {
    case "table": {
      const { origin, schema, access, columns } = on.table;
      return { key, on, origin, objectClass: "tables", schema, access, columns };
    }
    case "sequence": {
      const { table, column } = on;
      const own = sequenceOf(column)?.access;
      const access = (own ?? table.access) && { ...own, owner: table.access?.owner };
      return { key, on, columns: [], origin: table.origin, objectClass: "sequences", schema: table.schema, access };
    }
    case "enum":
      return {
        key,
        on,
        columns: [],
        origin: on.enum.origin,
        objectClass: "types",
        schema: on.enum.schema,
        access: on.enum.access,
      };
    case "definition": {
      const { origin, kind, schema = "public", access, columns = [] } = on.definition;
      return { key, on, origin, objectClass: classOfKind(kind), schema, access, columns };
    }
    case "defaults": {
      const { on: objectClass, creator, schema, revoked, granted } = on.defaults;
      return { key, on, columns: [], objectClass, schema, access: { owner: creator, revoked, granted } };
    }
  }
}

/** What PostgreSQL itself gives on such an object: everything to its owner, and on some to every role. */
export function innateGrants({ on, objectClass, schema }: Securable, owner: string | undefined): Grant[] {
  if (!objectClass || (on.kind === "defaults" && schema !== undefined)) return [];
  const owners =
    owner === undefined
      ? []
      : PRIVILEGES_ON[objectClass].map((privilege) => ({ role: owner, privilege, grantable: false }));
  return [...owners, ...builtInGrants(objectClass)];
}

/** What roles hold on the whole object once `owner` has it. A new owner takes the place of the old one in every grant. */
export function grantsHeld(object: Securable, owner = object.access?.owner): Grant[] {
  const { owner: former, granted = [], revoked = [] } = object.access ?? {};
  const passed = revoked.map((grant) =>
    grant.role === former && owner !== undefined ? { ...grant, role: owner } : grant,
  );
  // An owner has the grant option whatever the catalog says.
  const own = granted.map((grant) => (grant.role === owner ? { ...grant, grantable: false } : grant));
  return heldGrants({ granted: own, revoked: passed }, innateGrants(object, owner));
}

export function columnGrants({ columns }: Securable): PlacedGrant[] {
  return columns.flatMap(({ name, grants = [] }) => grants.map((grant) => ({ ...grant, column: name })));
}

/** A column with other access to its sequence. */
export function withSequenceAccess(column: Column, access: Access | undefined): Column {
  const { generation } = column;
  if (!generation || generation.kind === "expression") return column;
  return { ...column, generation: { ...generation, sequence: { ...generation.sequence, access } } };
}
