import { definitionKey } from "../../../../design/definition";
import type { Design } from "../../../../design/design";
import { ignoreTest } from "../../../../schema/ignored";
import { nameKey, type Schema } from "../../../../schema/schema";
import { BOOKKEEPING, isSameDesign } from "../../../../upgrade/goal/scope";
import type { Bindings } from "../../../../upgrade/match/bindings";
import { objectKey } from "../steps/keys";
import { keysOfExternal } from "./external";

/** The keys of what an upgrade to this design may propose to remove. */
export function removableIn(
  live: Schema,
  design: Design,
  wanted: Schema,
  external: Schema,
  bindings: Bindings,
): Set<string> {
  const schemas = new Set([...wanted.tables, ...wanted.enums].map(({ schema }) => schema));
  if (schemas.size === 0) schemas.add("public");
  for (const { kind, name } of wanted.definitions) if (kind === "schema") schemas.add(name);
  // To put a function or a table into another's schema is not to own the rest of it.
  for (const { kind, name } of external.definitions) if (kind === "schema") schemas.delete(name);
  for (const { schema } of external.tables)
    if (!wanted.tables.some((own) => own.schema === schema)) schemas.delete(schema);
  const isOwn = isSameDesign(bindings, wanted);
  const made = new Set(isOwn ? [...bindings.tables, ...bindings.enums].map(nameKey) : []);
  const deleted = new Set(design.removedDefinitions.map(definitionKey));
  const applied = new Set(bindings.definitions.map(({ key }) => key));
  const isIgnored = ignoreTest(design);
  const objects = [...live.tables, ...live.enums].filter(
    (item) =>
      !isIgnored(item) && (made.has(nameKey(item)) || (schemas.has(item.schema) && !BOOKKEEPING.includes(item.name))),
  );
  const definitions = live.definitions.filter((definition) => {
    const key = definitionKey(definition);
    const { kind, schema = "public", on } = definition;
    if (on !== undefined && isIgnored({ schema, name: on })) return false;
    if (kind === "partition" && (!applied.has(key) || isIgnored({ schema, name: definition.name }))) return false;
    // A schema or an extension may hold what others have put there.
    const isShared = kind === "schema" || kind === "extension";
    return deleted.has(key) || (applied.has(key) && (isOwn || (!isShared && schemas.has(schema))));
  });
  const spared = new Set(keysOfExternal(external));
  return new Set([...objects.map(objectKey), ...definitions.map(definitionKey)].filter((key) => !spared.has(key)));
}
