import { mentionedNames, readName } from "../../sql/mentions";
import { codeTokens } from "../../sql/tokens";
import type { Definition } from "../definition";
import { readHead } from "../definition-sql";
import type { Design } from "../design";
import type { Id } from "../id";
import { Lineage } from "../lineage";
import { columnNameOf, tableNameOf } from "../naming";

export interface BoundDefinitions {
  /** The triggers, rules, policies, constraints and partitions of a deleted table. They cannot exist without it. */
  attached: Definition[];
  /** The others whose SQL has the name of a deleted table, column or enum. Only the user can say what they should become. */
  mentioning: Definition[];
}

/** The SQL definitions that the deletion of these parts bears on. `gone` includes the parts' dependants. */
export function boundDefinitions(design: Design, gone: ReadonlySet<Id>): BoundDefinitions {
  const lineage = new Lineage(design.models);
  const tables = new Set<string>();
  /** A column counts only in SQL that also names its table. */
  const names = design.enums.filter(({ id }) => gone.has(id)).map(({ name }) => [name]);
  for (const model of design.models) {
    const base = lineage.baseOf(model);
    if (base === model && gone.has(model.id)) {
      const schema = [model, ...lineage.ancestorsOf(model)].find((other) => other.schema)?.schema;
      tables.add(keyOf({ schema, name: tableNameOf(model) }));
      names.push([tableNameOf(model)]);
    } else if (base) {
      for (const field of model.fields) if (gone.has(field.id)) names.push([tableNameOf(base), columnNameOf(field)]);
    }
  }
  const left = names.length === 0 ? [] : design.definitions.filter(({ id }) => !gone.has(id));
  const attached = new Set<Definition>();
  // A partition has triggers, indexes and partitions of its own.
  for (let size = -1; size !== attached.size; ) {
    size = attached.size;
    for (const definition of left.filter((candidate) => tables.has(tableKeyOf(candidate)))) {
      attached.add(definition);
      if (definition.kind === "partition") tables.add(keyOf(definition));
    }
  }
  const mentioning = left.filter((definition) => {
    const mentioned = attached.has(definition) ? undefined : mentionedNames(definition.sql);
    return mentioned && names.some((together) => together.every((name) => mentioned.has(name)));
  });
  return { attached: [...attached], mentioning };
}

/** Of the table that a definition is on, or is a partition of. */
function tableKeyOf({ kind, schema, on, sql }: Definition): string {
  if (kind !== "partition") return on === undefined ? "" : keyOf({ schema, name: on });
  // The tail starts PARTITION OF.
  const parent = readName(codeTokens(readHead(kind, sql)?.tail ?? ""), 2);
  return parent ? keyOf(parent) : "";
}

function keyOf({ schema = "public", name }: { schema?: string; name: string }): string {
  return JSON.stringify([schema, name]);
}
