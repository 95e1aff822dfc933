import { PUBLIC } from "../../../../design/access";
import type { Design } from "../../../../design/design";
import { HOST_ROLES } from "../../../../design/hosts";
import { builtInGrants, defaultsFor, findGrant, roleOf, withoutGrants } from "../../../../schema/access";
import type {
  Access,
  DefaultPrivileges,
  Grant,
  Schema,
  SchemaDefinition,
  Server,
  Table,
} from "../../../../schema/schema";
import {
  columnGrants,
  grantsHeld,
  innateGrants,
  type Securable,
  securable,
  securablesOf,
  withSequenceAccess,
} from "../parts/securables";
import { sequenceOf } from "../parts/sequence";
import { Claims } from "./claims";

/** The first server that has the privilege MAINTAIN. */
const MAINTAIN_SINCE = 17;

/**
 * Turns what a design says about some roles into the whole access that each object should have in one database.
 * The roles that it does not speak for keep what they have.
 */
export class AccessGoal {
  readonly notes: string[];
  /** What the design speaks for by itself, for the journal. */
  readonly stated = new Claims();
  private readonly server: Server;
  private readonly claims: Claims;
  private readonly grantees = new Set<string>();
  private readonly live: Map<string, Securable>;
  private readonly ownDefaults: DefaultPrivileges[];
  private readonly defaults: DefaultPrivileges[];

  /** `database` is in the new names, and `earlier` is what the journal says that the last upgrade spoke for. */
  constructor(
    design: Design,
    whole: Schema,
    private readonly database: Schema,
    earlier: string[] = [],
  ) {
    const { server } = database;
    if (!server) throw new Error("A design is aimed at an inspected schema.");
    this.server = server;
    this.ownDefaults = (whole.defaultPrivileges ?? []).map((one) => ({ ...one, creator: one.creator ?? server.role }));
    const named = new Set(design.access?.roles);
    for (const role of named) this.grantees.add(role);
    const owners = new Set<string>();
    for (const object of securablesOf({
      ...whole,
      tables: whole.tables.filter(statesAccess),
      defaultPrivileges: this.ownDefaults,
    })) {
      const { owner, granted = [], revoked = [] } = object.access ?? {};
      const given = [...granted, ...columnGrants(object)].map(roleOf);
      for (const role of given) this.grantees.add(role);
      for (const role of [...given, ...revoked.map(roleOf)]) {
        named.add(role);
        if (isShared(object)) this.stated.add("role", role, object.key);
      }
      if (owner !== undefined) owners.add(owner);
      if (owner !== undefined && !isShared(object)) this.stated.add("owner", object.key);
      if (builtInGrants(object.objectClass).some((grant) => findGrant(revoked, grant)))
        this.stated.add("closed", object.key);
    }
    for (const role of named) this.stated.add("role", role);
    this.claims = new Claims([...this.stated.list(), ...(design.access ? earlier : [])]);
    this.notes = [...new Set([...named, ...owners])]
      .filter((role) => !this.exists(role))
      .map(
        (role) =>
          `This server has no role ${role}, so what the design says of it is passed over. Create the role, and upgrade again.`,
      );
    const unnamed = this.claims.isEmpty ? new Claims(earlier).roles() : [];
    if (unnamed.length > 0)
      this.notes.push(
        `The design names no role, so what earlier upgrades granted to ${unnamed.join(", ")} stays. To take it back, revoke it in the design.`,
      );
    this.live = new Map(this.claims.isEmpty ? [] : securablesOf(database).map((one) => [one.key, one]));
    this.defaults = this.settleDefaults();
  }

  /** The same parts, each with its whole access. */
  settle(wanted: Schema, withDefaults: boolean): Schema {
    if (this.claims.isEmpty) return { ...wanted, defaultPrivileges: undefined };
    return {
      tables: wanted.tables.map((table) => (table.origin?.memberId ? table : this.settleTable(table))),
      enums: wanted.enums.map((type) => ({ ...type, access: this.accessTo(securable({ kind: "enum", enum: type })) })),
      definitions: wanted.definitions.map((definition) => this.settleDefinition(definition)),
      ...(withDefaults && { defaultPrivileges: this.defaults }),
    };
  }

  private settleDefaults(): DefaultPrivileges[] {
    const keyOf = (defaults: DefaultPrivileges): string => securable({ kind: "defaults", defaults }).key;
    const unstated = (this.database.defaultPrivileges ?? []).map(({ on, creator, schema }) => ({
      on,
      creator,
      schema,
    }));
    const slots = new Map<string, DefaultPrivileges>();
    for (const one of [...unstated, ...this.ownDefaults.filter(({ creator }) => this.exists(creator))]) {
      const { granted = [], revoked = [] } = slots.get(keyOf(one)) ?? {};
      const more: DefaultPrivileges = one;
      slots.set(keyOf(one), {
        ...one,
        granted: [...granted, ...(more.granted ?? [])],
        revoked: [...revoked, ...(more.revoked ?? [])],
      });
    }
    return [...slots.values()].map((defaults) => {
      const object = securable({ kind: "defaults", defaults });
      const live = this.live.get(object.key) ?? { ...object, access: { owner: defaults.creator } };
      const { granted, revoked } = this.existing(object, live, []);
      return { ...defaults, granted, revoked };
    });
  }

  private settleTable(table: Table): Table {
    const object = securable({ kind: "table", table });
    const settled = { ...table, access: this.accessTo(object) };
    const columns = table.columns.map((given) => {
      const column = { ...given, grants: this.columnAccess(object, given.name) };
      if (!sequenceOf(column)) return column;
      const owned = { ...table, access: { owner: settled.access.owner } };
      return withSequenceAccess(column, this.accessTo(securable({ kind: "sequence", table: owned, column })));
    });
    return { ...settled, columns };
  }

  private settleDefinition(definition: SchemaDefinition): SchemaDefinition {
    if (definition.on !== undefined) return definition;
    const object = securable({ kind: "definition", definition });
    const names = new Set([...object.columns, ...(this.live.get(object.key)?.columns ?? [])].map(({ name }) => name));
    const columns = [...names].map((name) => ({ name, grants: this.columnAccess(object, name) }));
    return { ...definition, access: this.accessTo(object), ...(columns.length > 0 && { columns }) };
  }

  private accessTo(object: Securable): Access {
    const { objectClass, schema } = object;
    const givenBy = (defaults: DefaultPrivileges[] | undefined): Grant[] =>
      defaultsFor(defaults, objectClass, schema).flatMap(({ granted = [] }) => granted);
    // Default privileges that the design does not state count for a host's roles, and for one that it only revokes from.
    const tolerated = [
      ...givenBy(this.ownDefaults),
      ...givenBy(this.defaults).filter(
        (grant) => HOST_ROLES.includes(roleOf(grant)) || !this.grantees.has(roleOf(grant)),
      ),
    ];
    // Every database starts with this one, so no source states it.
    if (object.on.kind === "definition" && objectClass === "schemas" && object.on.definition.name === "public")
      tolerated.push({ role: null, privilege: "USAGE", grantable: false });
    const live = this.live.get(object.key);
    if (live) return this.existing(object, live, tolerated);
    const owner = this.ownerOf(object);
    const unwanted = givenBy([...(this.database.defaultPrivileges ?? []), ...this.defaults]).filter(
      (grant) =>
        this.speaksFor(grant, object) && grant.role !== (owner ?? this.server.role) && !findGrant(tolerated, grant),
    );
    const revoked = [...this.known(object.access?.revoked), ...unwanted];
    return {
      owner,
      revoked: revoked.filter((grant) => findGrant(revoked, grant) === grant),
      granted: this.known(object.access?.granted),
    };
  }

  private existing(object: Securable, live: Securable, tolerated: Grant[]): Access {
    const wasStated = this.claims.has("owner", object.key) && !this.stated.has("owner", object.key);
    const owner = this.ownerOf(object) ?? (wasStated ? this.server.role : live.access?.owner);
    const innate = innateGrants(object, owner);
    const [granted, revoked] = [this.known(object.access?.granted), this.known(object.access?.revoked)];
    const reopened = this.claims.has("closed", object.key) ? innate.filter(({ role }) => role === null) : [];
    const had = grantsHeld(live, owner);
    const kept = [...had, ...withoutGrants(reopened, had)].filter(
      (grant) =>
        !findGrant(revoked, grant) &&
        !findGrant(granted, grant) &&
        (!this.speaksFor(grant, object) || findGrant(innate, grant) || findGrant(tolerated, grant)),
    );
    const held = [...kept, ...granted];
    const lacking = withoutGrants(innate, held);
    return {
      owner,
      revoked: [...lacking, ...withoutGrants(revoked, [...held, ...lacking])],
      granted: [...withoutGrants(kept, innate), ...granted],
    };
  }

  private columnAccess(object: Securable, column: string): Grant[] {
    const on = (one: Securable | undefined): Grant[] => one?.columns.find(({ name }) => name === column)?.grants ?? [];
    const others = on(this.live.get(object.key)).filter((grant) => !this.speaksFor(grant, object));
    return [...others, ...this.known(on(object))];
  }

  private speaksFor(grant: Grant, object: Securable): boolean {
    return isShared(object)
      ? this.claims.has("role", roleOf(grant), object.key)
      : this.claims.has("role", roleOf(grant));
  }

  private ownerOf(object: Securable): string | undefined {
    const owner = object.access?.owner;
    return this.exists(owner) && !isExternal(object) ? owner : undefined;
  }

  private known(grants: Grant[] = []): Grant[] {
    const hasMaintain = this.server.version >= MAINTAIN_SINCE;
    return grants.filter((grant) => this.exists(roleOf(grant)) && (hasMaintain || grant.privilege !== "MAINTAIN"));
  }

  private exists(role: string | undefined): boolean {
    return role === PUBLIC || (role !== undefined && this.server.roles.includes(role));
  }
}

function statesAccess({ access, columns }: Table): boolean {
  return access !== undefined || columns.some((column) => column.grants || sequenceOf(column)?.access);
}

/** Others grant on these too, so there a design speaks only for the roles that it names on that very object. */
function isShared(object: Securable): boolean {
  return object.origin === undefined || isExternal(object);
}

function isExternal({ on }: Securable): boolean {
  const part = "table" in on ? on.table : "enum" in on ? on.enum : "definition" in on ? on.definition : undefined;
  return part?.external === true;
}
