import { definitionKey } from "../../../../design/definition";
import { findByName, type Schema } from "../../../../schema/schema";
import { objectKey } from "../steps/keys";

/** The keys of `Goal.removable` that these would have. */
export function keysOfExternal({ tables, enums, definitions }: Schema): string[] {
  return [...[...tables, ...enums].map(objectKey), ...definitions.map(definitionKey)];
}

/** Those that the database has. Only there can anything be granted on them. */
export function presentIn(live: Schema, { tables, enums, definitions }: Schema): Schema {
  const keys = new Set(live.definitions.map(definitionKey));
  return {
    tables: tables.filter((table) => findByName(live.tables, table)),
    enums: enums.filter((type) => findByName(live.enums, type)),
    definitions: definitions.filter((definition) => keys.has(definitionKey(definition))),
  };
}
