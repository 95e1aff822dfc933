import {
  COLUMN_PRIVILEGES,
  type DesignGrant,
  type ObjectAccess,
  type ObjectClass,
  PRIVILEGES_ON,
  type Privilege,
  type TableAccess,
} from "../../design/access";
import { type Definition, definitionKey } from "../../design/definition";
import type { Design } from "../../design/design";
import type { Model } from "../../design/model";
import { classOfKind, roleOf } from "../../schema/access";
import { compile } from "../../schema/compile";
import { rulesOf } from "../../schema/rule";
import { named } from "../../schema/sameness";
import {
  type Access,
  findByName,
  type Grant,
  nameKey,
  qualifiedName,
  type Schema,
  type SchemaDefinition,
  type Table,
} from "../../schema/schema";
import { sparse } from "../../schema/sparse";

/** The design, with the access and replica identities that `source` states for the objects of the same names. */
export function withAccessOf(design: Design, source: Schema): Design {
  const telling = new Map(source.tables.filter(hasWord).map((table) => [nameKey(table), table]));
  const made = new Map((telling.size > 0 ? compile(design).tables : []).map((table) => [table.origin?.id, table]));
  const models = design.models.map((model) => {
    const table = made.get(model.id);
    const given = table && telling.get(nameKey(table));
    return given ? modelWith(model, table, given) : model;
  });
  const enums = design.enums.map((type) => ({
    ...type,
    ...sparse({ access: objectAccess(findByName(source.enums, qualifiedName(type))?.access, "types") }),
  }));
  const given = new Map(source.definitions.map((definition) => [definitionKey(definition), definition]));
  const definitions = design.definitions.map((definition) => ({
    ...definition,
    ...sparse({ access: definitionAccess(given.get(definitionKey(definition))) }),
  }));
  const own = sparse({
    publicSchema: objectAccess(given.get(definitionKey({ kind: "schema", name: "public" }))?.access, "schemas"),
    defaults: source.defaultPrivileges?.map(({ on, creator, schema, ...rights }) => ({
      on,
      ...sparse({ creator, schema }),
      ...objectAccess(rights, on),
    })),
  });
  const hasAny = Object.keys(own).length > 0 || [...models, ...enums, ...definitions].some(({ access }) => access);
  return { ...design, models, enums, definitions, ...(hasAny && { access: { ...design.access, ...own } }) };
}

/** The design as if it said nothing of access or replica identity, but for the roles that it lists. */
export function withoutAccess({ access, ...design }: Design): Design {
  const bare = <Part extends { access?: unknown }>({ access: _access, ...part }: Part): Omit<Part, "access"> => part;
  return {
    ...design,
    models: design.models.map(({ options: { replicaIdentity: _identity, ...options } = {}, ...model }) => ({
      ...bare(model),
      ...sparse({ options }),
    })),
    enums: design.enums.map(bare),
    definitions: design.definitions.map(bare),
    ...(access && { access: sparse({ roles: access.roles }) }),
  };
}

function hasWord({ access, replicaIdentity, columns }: Table): boolean {
  const isNamed = columns.some(
    ({ grants, generation }) => grants ?? (generation && "sequence" in generation && generation.sequence.access),
  );
  return access !== undefined || replicaIdentity !== undefined || isNamed;
}

/** `made` has the ids, and `given` what they should get. */
function modelWith(model: Model, made: Table, given: Table): Model {
  const columns = given.columns.flatMap((column) => {
    const columnId = named(made.columns, column.name)?.origin?.id;
    return columnId === undefined ? [] : { ...column, columnId };
  });
  const access: TableAccess = {
    ...objectAccess(given.access, "tables"),
    ...sparse({
      columns: columns.flatMap(({ columnId, grants }) => (grants ? { columnId, grants: columnGrants(grants) } : [])),
      sequences: columns.flatMap(({ columnId, generation }) => {
        const rights = generation && "sequence" in generation && generation.sequence.access;
        return rights ? { columnId, ...objectAccess(rights, "sequences") } : [];
      }),
    }),
  };
  const identity = given.replicaIdentity;
  const ruleId = typeof identity === "object" ? named(rulesOf(made), identity.index)?.origin?.id : undefined;
  const replicaIdentity = typeof identity === "string" ? identity : ruleId !== undefined && { ruleId };
  return { ...model, ...sparse({ access, options: { ...model.options, ...sparse({ replicaIdentity }) } }) };
}

function definitionAccess(definition: SchemaDefinition | undefined): Definition["access"] {
  if (!definition) return undefined;
  const columns = definition.columns?.flatMap(({ name, grants }) =>
    grants ? { name, grants: columnGrants(grants) } : [],
  );
  return { ...objectAccess(definition.access, classOfKind(definition.kind)), ...sparse({ columns }) };
}

function objectAccess({ owner, granted = [], revoked = [] }: Access = {}, on?: ObjectClass): ObjectAccess {
  const known = on ? PRIVILEGES_ON[on] : [];
  // Since a grant wins, "all but these" is written as a revoke of all.
  const revokes = grouped(
    revoked.map((grant) => ({ ...grant, grantable: false })),
    known,
  ).map(({ role, privileges }) => {
    const isAll = known.every((one) =>
      [...revoked, ...granted].some((grant) => roleOf(grant) === role && grant.privilege === one),
    );
    return { role, privileges: isAll && known.length > 1 ? (["ALL"] satisfies Privilege[]) : privileges };
  });
  return sparse({ owner, grants: grouped(granted, known), revokes });
}

function columnGrants(grants: Grant[]): DesignGrant[] {
  return grouped(grants, COLUMN_PRIVILEGES);
}

function grouped(grants: Grant[], known: readonly Privilege[]): DesignGrant[] {
  return [...new Set(grants.map(roleOf))].sort().flatMap((role) =>
    [false, true].flatMap((grantable): DesignGrant[] => {
      const own = grants.filter((grant) => roleOf(grant) === role && grant.grantable === grantable);
      const privileges = known.filter((privilege) => own.some((grant) => grant.privilege === privilege));
      const isAll = privileges.length === known.length && known.length > 1;
      return privileges.length > 0
        ? [{ role, privileges: isAll ? ["ALL"] : privileges, ...sparse({ grantable }) }]
        : [];
    }),
  );
}
