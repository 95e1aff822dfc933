import { definitionKey } from "../../../design/definition";
import { type QualifiedName, qualifiedName, type Schema, type SchemaDefinition } from "../../../schema/schema";
import { noRenames, type Renames } from "../../../upgrade/match/renames";
import type { Planned } from "../plan";
import { descendantsIn } from "../plan/live/descendants";
import { sequenceOf } from "../plan/parts/sequence";
import { tableOf } from "../plan/steps/change";
import { keyOf } from "../plan/steps/keys";
import type { Step } from "../plan/steps/step";
import type { Kept } from "./kept";

/** All that a revert needs. It covers only what the upgrade touched, so that a revert leaves the rest alone. */
export interface Undo {
  /** The tables, enums and definitions that it changed or removed, as they were. */
  before: Schema;
  created: { tables: QualifiedName[]; enums: QualifiedName[]; definitions: string[] };
  /** From the new names back to the old. */
  renames: Renames;
  kept: Kept[];
}

export function undoOf(planned: Planned, steps: Step[], kept: Kept[]): Undo {
  const { alignment } = planned;
  const descendantsOf = descendantsIn(alignment.schema);
  const touched = new Set<string>();
  const gone = new Set<string>();
  const created: Undo["created"] = { tables: [], enums: [], definitions: [] };
  const renames = noRenames();
  const liveDefinitions = new Set(alignment.schema.definitions.map(definitionKey));

  for (const { change } of steps) {
    const part = change.kind === "comment" ? change.on : change;
    const table = "definition" in part ? undefined : tableOf(change);
    const family = table ? [table, ...descendantsOf(table)] : [];
    for (const member of family) touched.add(keyOf.table(member));
    if ("enum" in part) touched.add(keyOf.enum(part.enum));
    if ("definition" in part) touched.add(definitionKey(part.definition));

    if (change.kind === "createTable") created.tables.push(qualifiedName(change.table));
    if (change.kind === "createEnum" && !change.replaces) created.enums.push(qualifiedName(change.enum));
    if (change.kind === "createDefinition" && !liveDefinitions.has(definitionKey(change.definition)))
      created.definitions.push(definitionKey(change.definition));
    if (change.kind === "dropTable") for (const member of family) gone.add(keyOf.table(member));
    if (change.kind === "dropColumn") for (const member of family) gone.add(keyOf.column(member, change.column.name));
    if (change.kind === "dropDefinition") gone.add(definitionKey(change.definition));
    if (change.kind === "setGeneration" && change.standalone) {
      const { name = "" } = sequenceOf({ generation: change.from }) ?? {};
      touched.add(definitionKey({ kind: "sequence", schema: change.table.schema, name }));
    }
    if (change.kind !== "rename" || change.purpose) continue;
    const { object, to, owner = to, original = change.from } = change;
    if (object === "enum" || object === "label") touched.add(keyOf.enum(owner));
    if (object === "table" || object === "enum") renames[`${object}s`].push({ from: to, to: original });
    if (object === "column" || object === "label")
      renames[`${object}s`].push({ owner: qualifiedName(owner), from: to.name, to: original.name });
  }

  const goesAlong = (definition: SchemaDefinition): boolean =>
    (definition.kind === "partition" && gone.has(keyOf.table(qualifiedName(definition)))) ||
    (definition.uses ?? []).some((use) =>
      use.kind === "definition"
        ? gone.has(use.key)
        : use.kind === "table" &&
          (gone.has(keyOf.table(use.table)) || gone.has(keyOf.column(use.table, use.column ?? ""))),
    );
  const definitions = alignment.schema.definitions
    .filter((definition) => !definition.implied && (touched.has(definitionKey(definition)) || goesAlong(definition)))
    .map((definition) => ({ ...alignment.source(definition), uses: undefined }));
  const before: Schema = {
    tables: [...planned.pairs.values()]
      .filter(({ live }) => touched.has(keyOf.table(live)))
      .map(({ original }) => original),
    enums: alignment.schema.enums.filter((type) => touched.has(keyOf.enum(type))).map((type) => alignment.source(type)),
    definitions,
  };
  return { before, created, renames, kept };
}
