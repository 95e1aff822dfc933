import { definitionKey } from "../design/definition";
import { withoutGrants } from "../schema/access";
import { mapAccess } from "../schema/map-access";
import {
  type Access,
  type DefaultPrivileges,
  type EnumType,
  nameKey,
  type Schema,
  type SchemaDefinition,
  type Table,
} from "../schema/schema";
import { splitExternal } from "../upgrade/goal/external";

type Part = Table | EnumType | SchemaDefinition;

function keyOf(part: Part): string {
  return "sql" in part ? definitionKey(part) : nameKey(part);
}

/** The earlier schema as a database would hold it: with all that either design takes to be external. */
export function withExternalMade(had: Schema, wanted: Schema): Schema {
  const { external } = splitExternal(wanted);
  const joined = <Kind extends Part>(own: Kind[], more: Kind[]): Kind[] => {
    const keys = new Set(own.map(keyOf));
    const added = more.filter((part) => !keys.has(keyOf(part))).map((part) => ({ ...part, access: undefined }));
    return [...own, ...added].map((part) => ({ ...part, external: undefined }));
  };
  return {
    ...had,
    tables: joined(had.tables, external.tables),
    enums: joined(had.enums, external.enums),
    definitions: joined(had.definitions, external.definitions),
  };
}

/** What was external and is no longer pointed at is somebody else's. Left in, it would be taken for a removed table. */
export function withoutFormerExternal(live: Schema, had: Schema, wanted: Schema): Schema {
  const { tables, enums } = splitExternal(had).external;
  const gone = new Set([...tables, ...enums].map(keyOf));
  for (const part of [...wanted.tables, ...wanted.enums]) gone.delete(keyOf(part));
  const stays = (part: Part): boolean => !gone.has(keyOf(part));
  return { ...live, tables: live.tables.filter(stays), enums: live.enums.filter(stays) };
}

/** A real database may have default privileges that the scratch one lacks. So whatever is newly revoked counts as held, and gets its step. */
export function withRevokedHeld(live: Schema, had: Schema, wanted: Schema): Schema {
  const held = <Given extends Access>(access: Given, before: Access = {}, after: Access = {}): Given => {
    const fresh = withoutGrants(after.revoked, [
      ...(before.revoked ?? []),
      ...(after.granted ?? []),
      ...(access.granted ?? []),
    ]);
    return fresh.length > 0 ? { ...access, granted: [...(access.granted ?? []), ...fresh] } : access;
  };
  const [before, after] = [had, wanted].map(
    ({ tables, enums, definitions }) =>
      new Map([...tables, ...enums, ...definitions].map((part) => [keyOf(part), part.access])),
  );
  const creatorOf = ({ creator }: DefaultPrivileges): string | undefined => creator ?? live.server?.role;
  const find = ({ defaultPrivileges = [] }: Schema, like: DefaultPrivileges): DefaultPrivileges | undefined =>
    defaultPrivileges.find(
      (one) => one.on === like.on && one.schema === like.schema && creatorOf(one) === creatorOf(like),
    );
  const absent = (wanted.defaultPrivileges ?? []).filter((one) => !find(live, one));
  const slots: DefaultPrivileges[] = [
    ...(live.defaultPrivileges ?? []),
    ...absent.map((one) => ({ on: one.on, schema: one.schema, creator: creatorOf(one) })),
  ];
  return {
    ...mapAccess(live, (access, { part, on }) =>
      on === "sequences" && !("sql" in part) ? access : held(access, before?.get(keyOf(part)), after?.get(keyOf(part))),
    ),
    defaultPrivileges: slots.map((slot) => held(slot, find(had, slot), find(wanted, slot))),
  };
}
