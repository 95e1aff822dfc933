import { createHash } from "node:crypto";
import { definitionKey } from "../../../../design/definition";
import type { Schema, SchemaDefinition } from "../../../../schema/schema";
import type { Bindings } from "../../../../upgrade/match/bindings";
import type { Alignment } from "../live/alignment";
/** Tells a design's SQL together with what the server made of it. */
export function spellingOf(wanted: SchemaDefinition, live: SchemaDefinition): string {
  return createHash("sha256").update(`${wanted.sql}\0${live.sql}`).digest("base64url").slice(0, 22);
}

/** The keys of the wanted definitions that the journal shows to be in the database already. */
export function knownSame({ definitions }: Bindings, alignment: Alignment, wanted: Schema): Set<string> {
  const known = new Set(definitions.flatMap(({ spelling }) => spelling ?? []));
  if (known.size === 0) return new Set();
  const live = new Map(alignment.schema.definitions.map((one) => [definitionKey(one), one]));
  for (const one of alignment.original.definitions)
    if (!live.has(definitionKey(one))) live.set(definitionKey(one), one);
  const isKnown = (definition: SchemaDefinition): boolean => {
    const had = live.get(definitionKey(definition));
    return had !== undefined && known.has(spellingOf(definition, had));
  };
  return new Set(wanted.definitions.filter(isKnown).map(definitionKey));
}
