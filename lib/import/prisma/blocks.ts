import { DIALECTS, type Dialect } from "../../design/dialect";
import { byteLength, cutName } from "../../design/naming";
import type { EnumLabel, QualifiedName } from "../../schema/schema";
import type { Block, Call, Entry, Value } from "./parse";

/** The blocks of a schema, by name. */
export interface Blocks {
  dialect: Dialect;
  /** Of each enum. */
  labels: Map<Block, EnumLabel[]>;
  models: Map<string, Block>;
  enums: Map<string, Block>;
}

export function attribute({ attributes }: { attributes: Call[] }, name: string): Call | undefined {
  return attributes.find((candidate) => candidate.name === name);
}

/** An attribute's main argument, which may go with or without its name. */
export function mainArgument(call: Call | undefined, name: string): Value | undefined {
  return call?.positional[0] ?? call?.named.get(name);
}

/** The text of a constant, or the name of a call. */
export function textOf(value: Value | undefined): string | undefined {
  return value?.kind === "call" ? value.name : value && "text" in value ? value.text : undefined;
}

export function itemsOf(value: Value | undefined): readonly Value[] {
  return value?.kind === "list" ? value.items : value ? [value] : [];
}

/** What the database calls a model, an enum, a field or an enum's value. */
export function mappedName(part: Block | Entry): string {
  return textOf(mainArgument(attribute(part, "map"), "name")) ?? part.name;
}

export function qualifiedName(block: Block): QualifiedName {
  return {
    schema: textOf(mainArgument(attribute(block, "schema"), "map")) ?? "public",
    name: cutName(mappedName(block)),
  };
}

export function entryNamed(block: Block | undefined, name: string | undefined): Entry | undefined {
  return block?.entries.find((entry) => entry.name === name);
}

/** The columns of these fields, or nothing if one is missing. */
export function columnsOf(model: Block, fields: readonly Value[]): string[] | undefined {
  const entries = fields.flatMap((field) => entryNamed(model, textOf(field)) ?? []);
  return entries.length === fields.length && fields.length > 0
    ? entries.map((entry) => cutName(mappedName(entry)))
    : undefined;
}

/** The name that `map:` gives, or else Prisma's own, which it cuts from the end to leave room for the suffix. */
export function ruleName(call: Call | undefined, parts: string[], suffix: string, dialect: Dialect): string {
  return (
    textOf(call?.named.get("map")) ??
    cutName(parts.join("_"), DIALECTS[dialect].longestName - byteLength(suffix)) + suffix
  );
}
