import { type DefinitionName, definitionKey } from "../../../../design/definition";
import { displayName, type QualifiedName, qualifiedName } from "../../../../schema/schema";
import { nameDefinition } from "../../../../upgrade/names";
import type { Alignment } from "../live/alignment";

/** The address of a table, enum or definition, of one of its members, or of one property of either. The journal stores it. */
export interface Part {
  object: ({ list: "tables" | "enums" } & QualifiedName) | ({ list: "definitions" } & DefinitionName);
  member?: { list: MemberList; name: string };
  /** A field of that type in `Schema`. There are also `owner`, `name` for a rename, and `values` for what the rows hold. */
  property?: string;
  /** Narrows the property `access` to what one role holds, on the object, its columns and their sequences. */
  role?: string;
}

export type MemberList = "columns" | "indexes" | "constraints" | "labels";

export function tablePart(table: QualifiedName): Part {
  return { object: { list: "tables", ...qualifiedName(table) } };
}

export function enumPart(type: QualifiedName): Part {
  return { object: { list: "enums", ...qualifiedName(type) } };
}

export function definitionPart({ kind, schema, name, on, arguments: types }: DefinitionName): Part {
  return { object: { list: "definitions", kind, schema, name, on, arguments: types } };
}

export function memberPart({ object }: Part, list: MemberList, name: string): Part {
  return { object, member: { list, name } };
}

export function columnPart(table: QualifiedName, name: string): Part {
  return memberPart(tablePart(table), "columns", name);
}

export function propertiesOf(part: Part, ...properties: string[]): Part[] {
  return properties.map((property) => ({ ...part, property }));
}

/** Equal for two parts exactly when they are the same. */
export function partKey(part: Part): string {
  return keysTo(part).at(-1) ?? "";
}

/** The keys of all that holds a part, from the outside in, and last its own. */
function keysTo({ object, member, property, role }: Part): string[] {
  const own = object.list === "definitions" ? definitionKey(object) : `${object.schema}\0${object.name}`;
  const path = [`${object.list}\0${own}`, member?.list, member?.name, property, role].filter(
    (step) => step !== undefined,
  );
  return path.map((_, place) => path.slice(0, place + 1).join("\0"));
}

export class PartSet {
  private readonly own = new Set<string>();
  private readonly around = new Set<string>();

  constructor(parts: Iterable<Part>) {
    for (const part of parts) {
      this.own.add(partKey(part));
      for (const key of keysTo(part)) this.around.add(key);
    }
  }

  /** Whether it has this part, or one that holds it. */
  covers(part: Part): boolean {
    return keysTo(part).some((key) => this.own.has(key));
  }

  /** Whether it covers this part, or has one within it. */
  meets(part: Part): boolean {
    return this.around.has(partKey(part)) || this.covers(part);
  }
}

/** The same part after the alignment's renames. */
export function renamedPart(alignment: Alignment, part: Part): Part {
  const { object, member } = part;
  if (object.list === "definitions") return { ...part, object: alignment.definition(object) };
  const isTable = object.list === "tables";
  const names = isTable ? alignment.columnRenames(object) : alignment.labelRenames(object);
  const follows = member?.list === "columns" || member?.list === "labels";
  return {
    ...part,
    object: { list: object.list, ...qualifiedName(isTable ? alignment.table(object) : alignment.enum(object)) },
    member: member && follows ? { ...member, name: names.get(member.name) ?? member.name } : member,
  };
}

const PROPERTY_WORDS: Record<string, string> = {
  notNull: "NOT NULL",
  rowSecurity: "row security",
  forceRowSecurity: "row security",
  replicaIdentity: "replica identity",
  details: "settings",
  unlogged: "logging",
  inherits: "inheritance",
  parameters: "storage",
  labels: "order of the labels",
};

/** "the default of pets.name", "the index by_name of pets". */
export function namePart({ object, member, property, role }: Part): string {
  const owner = object.list === "definitions" ? `the ${nameDefinition(object)}` : displayName(object);
  const kinds = { indexes: "index", constraints: "constraint", labels: "label" };
  const whole = !member
    ? owner
    : member.list === "columns"
      ? `${owner}.${member.name}`
      : `the ${kinds[member.list]} ${member.name} of ${owner}`;
  if (role !== undefined) return `the access of ${role} to ${whole}`;
  return property === undefined ? whole : `the ${PROPERTY_WORDS[property] ?? property} of ${whole}`;
}
