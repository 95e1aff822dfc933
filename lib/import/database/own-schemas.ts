import { definitionKey } from "../../design/definition";
import { ModelwrightError } from "../../design/error";
import { HOST_SCHEMAS } from "../../design/hosts";
import { expressionsOf, rulesOf, uniqueColumnsOf } from "../../schema/rule";
import {
  type EnumType,
  nameKey,
  qualifiedName,
  type Schema,
  type SchemaDefinition,
  type Table,
} from "../../schema/schema";
import { mentionedNames } from "../../sql/mentions";
import { codeTokens, isWord } from "../../sql/tokens";
import type { SchemaChoice } from "../imported";

/** The database's schemas. Unless `chosen` lists the design's own, they are all but a known host's. */
export function chooseSchemas(schema: Schema, chosen?: string[]): SchemaChoice[] {
  const all = schema.definitions.filter(({ kind }) => kind === "schema");
  const unknown = chosen?.find((name) => !all.some((one) => one.name === name));
  if (unknown !== undefined)
    throw new ModelwrightError(
      `The database has no schema ${unknown}. It has ${all.map(({ name }) => name).join(", ")}.`,
    );
  const hosted = hostSchemas(schema);
  return all.map(({ name }) => ({
    name,
    isOwn: chosen ? chosen.includes(name) : !hosted.has(name),
    tables: schema.tables.filter((table) => table.schema === name).length,
  }));
}

/** An app may have an `auth` of its own. A host's belongs to a role that has nothing else to do with the app. */
function hostSchemas({ server, tables, definitions }: Schema): Set<string> {
  const insiders = new Set([server?.role, server?.databaseOwner]);
  for (const { schema, access } of tables) if (!HOST_SCHEMAS.includes(schema)) insiders.add(access?.owner);
  const candidates = definitions.filter(({ kind, name }) => kind === "schema" && HOST_SCHEMAS.includes(name));
  const foreign = candidates.filter(({ access }) => !insiders.has(access?.owner));
  // Supabase leaves `extensions` and its migration history to the customer's role.
  const isSupabase = foreign.some(({ name }) => name === "auth");
  const along = candidates.filter(
    ({ name }) => isSupabase && (name === "extensions" || name === "supabase_migrations"),
  );
  return new Set([...foreign, ...along].map(({ name }) => name));
}

type Part = Table | EnumType | SchemaDefinition;

/** All of the design's own schemas, and of the others only what that points at, marked as external. */
export function withinSchemas(schema: Schema, choices: SchemaChoice[]): Schema {
  const others = new Set(choices.flatMap(({ name, isOwn }) => (isOwn ? [] : name)));
  if (others.size === 0) return schema;
  const hosted = hostSchemas(schema);
  const byKey = new Map(schema.definitions.map((definition) => [definitionKey(definition), definition]));
  const isOwn = (part: Part): boolean => !others.has(homeOf(part)) || ("sql" in part && isCustomers(part));
  /** A host ships its tables with no policy, and with no trigger that calls the app. */
  const isCustomers = ({ kind, schema: home = "public", uses = [], access }: SchemaDefinition): boolean => {
    if (!hosted.has(home)) return false;
    if (kind === "policy") return home === "storage" || home === "realtime";
    if (kind === "function") return home === "auth" && access?.owner === schema.server?.role;
    const used =
      kind === "trigger" ? uses.flatMap((use) => (use.kind === "definition" && byKey.get(use.key)) || []) : [];
    return used.some((routine) => routine.kind === "function" && isOwn(routine));
  };

  const all: Part[] = [...schema.tables, ...schema.enums, ...schema.definitions];
  const own = new Set(all.filter((part) => isOwn(part) && !isHostsPublication(part, hosted)));
  const candidates = all.filter((part) => !own.has(part) && !("on" in part));
  const kept = new Set(own);
  for (const part of kept) {
    const { names, tables } = pointersOf(own.has(part) ? part : asExternal(part));
    for (const other of candidates) {
      const isNamed = names.has(other.name) && ["", "public", ...names].includes(homeOf(other));
      if (isNamed || ("constraints" in other && tables.has(nameKey(other)))) kept.add(other);
    }
  }
  const chosen = <Kind extends Part>(parts: Kind[]): Kind[] =>
    parts.flatMap((part) => (own.has(part) ? part : kept.has(part) ? asExternal(part) : []));
  const hostRoles = schema.definitions.flatMap(({ kind, name, access }) =>
    kind === "schema" && hosted.has(name) && access?.owner !== schema.server?.role ? (access?.owner ?? []) : [],
  );
  return {
    ...schema,
    tables: chosen(schema.tables),
    enums: chosen(schema.enums),
    definitions: chosen(schema.definitions),
    defaultPrivileges: schema.defaultPrivileges?.filter(
      ({ creator = "", schema: home = "" }) => !others.has(home) && !hostRoles.includes(creator),
    ),
  };
}

function isHostsPublication(part: Part, hosted: Set<string>): boolean {
  return hosted.size > 0 && "sql" in part && part.kind === "publication" && part.name.startsWith("supabase_realtime");
}

function homeOf(part: Part): string {
  if (!("sql" in part)) return part.schema;
  if (part.kind === "schema") return part.name;
  if (part.kind === "publication" || part.kind === "cast") return "";
  if (part.kind !== "extension") return part.schema ?? "public";
  const tokens = codeTokens(part.sql);
  return tokens.find((_, place) => isWord(tokens[place - 1], "schema"))?.value ?? "public";
}

/** The names in its SQL, and the tables that it has a key to or is on. */
function pointersOf(part: Part): { names: Set<string>; tables: Set<string> } {
  if ("labels" in part) return { names: new Set(), tables: new Set() };
  if ("sql" in part) {
    const used = (part.uses ?? []).flatMap((use) => (use.kind === "table" ? nameKey(use.table) : []));
    const host = part.on === undefined ? [] : [nameKey(qualifiedName({ ...part, name: part.on }))];
    return { names: new Set(mentionedNames(part.sql)), tables: new Set([...used, ...host]) };
  }
  const texts = [
    ...part.columns.flatMap(({ type, default: given = "", generation }) => [
      type,
      given,
      generation?.kind === "expression" ? generation.expression : "",
    ]),
    ...rulesOf(part).flatMap(expressionsOf),
  ];
  const targets = part.constraints.flatMap((rule) => (rule.kind === "foreignKey" ? rule.target : []));
  return {
    names: new Set(mentionedNames(texts.join(" , "))),
    tables: new Set([...targets, ...(part.inherits ?? [])].map(nameKey)),
  };
}

/** All that it takes to point at it: of a table, the columns and what makes them unique. */
function asExternal<Kind extends Part>(part: Kind): Kind {
  const bare = { ...part, external: true, access: undefined };
  if (!("constraints" in part)) return { ...bare, columns: undefined, restore: undefined };
  const { schema, name, comment, columns, constraints, indexes }: Table = part;
  const table: Table = {
    schema,
    name,
    ...(comment !== undefined && { comment }),
    external: true,
    columns: columns.map(({ name, type, notNull }) => ({ name, type, ...(notNull && { notNull }) })),
    constraints: constraints.filter(uniqueColumnsOf),
    indexes: indexes.filter(uniqueColumnsOf),
  };
  return table as Kind;
}
