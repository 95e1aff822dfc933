import { type ObjectClass, PRIVILEGES_ON } from "../../design/access";
import { HOST_ROLES } from "../../design/hosts";
import { builtInGrants, defaultsFor, findGrant, withoutGrants } from "../../schema/access";
import { mapAccess } from "../../schema/map-access";
import type { Access, DefaultPrivileges, Grant, Schema } from "../../schema/schema";
import { sparse } from "../../schema/sparse";

/** The first server that has the privilege MAINTAIN, and the first on which not every role may create in `public`. */
const [MAINTAIN_SINCE, CLOSED_PUBLIC_SINCE] = [17, 15];
const BEFORE_MAINTAIN = ["SELECT", "INSERT", "UPDATE", "DELETE", "TRUNCATE", "REFERENCES", "TRIGGER"];

/**
 * An inspected schema with its access as a design would state it: without the usual owner, and with whatever it takes
 * to give each object the same access under the schema's own default privileges.
 */
export function withStatedAccess(schema: Schema): Schema {
  const { server } = schema;
  if (!server) return schema;
  const usual = [server.role, server.databaseOwner, "pg_database_owner"];
  const hasMaintain = server.version >= MAINTAIN_SINCE;
  const stated = (
    { owner, granted = [], revoked = [] }: Access,
    on: ObjectClass | undefined,
    home?: string,
  ): Access => {
    const defaults = defaultsFor(schema.defaultPrivileges, on, home);
    const closed = defaults.flatMap((one) => one.revoked ?? []);
    const given = defaults.flatMap((one) => one.granted ?? []).filter(({ role }) => role !== owner);
    const open = withoutGrants(builtInGrants(on), [...revoked, ...granted]);
    return sparse({
      owner: owner !== undefined && !usual.includes(owner) && owner,
      granted: [...open.filter((grant) => findGrant(closed, grant)), ...granted],
      revoked: [...revoked, ...withoutGrants(given, [...granted, ...revoked, ...open])],
    });
  };
  const whole = <Given extends Access>(access: Given): Given =>
    hasMaintain
      ? access
      : { ...access, ...sparse({ granted: withMaintain(access.granted), revoked: withMaintain(access.revoked) }) };

  const result = mapAccess(schema, (access, { part, on }) => {
    const isPublic = "kind" in part && part.kind === "schema" && part.name === "public";
    // Of what is external, a script states only its own GRANT and REVOKE.
    if (part.external)
      return access.granted || access.revoked
        ? sparse({ granted: access.granted, revoked: access.revoked })
        : undefined;
    const own = isPublic ? publicSchemaAccess(access, server.version) : stated(access, on, part.schema ?? "public");
    return Object.keys(own).length > 0 ? whole(own) : undefined;
  });
  const defaultPrivileges = schema.defaultPrivileges?.map(
    ({ creator, ...defaults }): DefaultPrivileges => ({
      ...whole(defaults),
      ...sparse({ creator: creator !== server.role && creator }),
    }),
  );
  return { ...result, defaultPrivileges };
}

/**
 * A new Supabase project gives its roles all that is made in `public`. So a design that is read from a project, known by
 * those default privileges, has to state whatever its roles lack there.
 */
export function withHostRevocations(schema: Schema): Schema {
  const isHosts = ({ schema: home, granted = [] }: DefaultPrivileges): boolean =>
    home === "public" && granted.some(({ role }) => role === "service_role");
  const all = schema.defaultPrivileges ?? [];
  if (!all.some(isHosts)) return schema;
  const closed = <Given extends Access>(access: Given, on: ObjectClass): Given => {
    const privileges = PRIVILEGES_ON[on].filter(
      (one) => one !== "MAINTAIN" || (schema.server?.version ?? 0) >= MAINTAIN_SINCE,
    );
    const given = HOST_ROLES.flatMap((role) => privileges.map((privilege) => ({ role, privilege, grantable: false })));
    return { ...access, ...sparse({ revoked: [...(access.revoked ?? []), ...withoutGrants(given, access.granted)] }) };
  };
  return {
    ...mapAccess(schema, (access, { part, on }) =>
      (part.schema ?? "public") === "public" && (on === "tables" || on === "sequences" || on === "functions")
        ? closed(access, on)
        : access,
    ),
    defaultPrivileges: all.map((defaults) => (isHosts(defaults) ? closed(defaults, defaults.on) : defaults)),
  };
}

/** What is all privileges on an old server stays all on a new one. */
function withMaintain(grants: Grant[] = []): Grant[] {
  const hasAll = (like: Grant): boolean =>
    BEFORE_MAINTAIN.every((privilege) => findGrant(grants, { ...like, privilege })?.grantable === like.grantable);
  const whole = grants.filter((grant) => grant.privilege === "TRIGGER" && hasAll(grant));
  return [...grants, ...whole.map((grant) => ({ ...grant, privilege: "MAINTAIN" }))];
}

/** How it differs from that of a new database. One that was dropped and made again lacks USAGE without anybody's meaning it. */
function publicSchemaAccess({ owner, granted = [], revoked = [] }: Access, version: number): Access {
  const privileges = version >= CLOSED_PUBLIC_SINCE ? ["USAGE"] : ["USAGE", "CREATE"];
  const initial = privileges.map((privilege) => ({ role: null, privilege, grantable: false }));
  const taken = owner === "pg_database_owner" ? withoutGrants(initial, [...granted, ...revoked]) : [];
  return sparse({ granted: withoutGrants(granted, initial), revoked: [...revoked, ...taken] });
}
