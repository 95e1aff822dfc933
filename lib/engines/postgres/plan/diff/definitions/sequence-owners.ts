import { definitionKey } from "../../../../../design/definition";
import { findByName, type SchemaDefinition } from "../../../../../schema/schema";
import type { Alteration } from "../../steps/change";
import { keyOf } from "../../steps/keys";
import type { Comparison } from "../comparison";
import { addStep } from "../draft";
import { isSameData } from "../same-data";
import type { LiveDefinition } from "./dependents";
import { findPartition } from "./partitions/as-table";

type Owner = NonNullable<Extract<Alteration, { kind: "ownedBy" }>["owner"]>;

/** A column may own more sequences than the one that gives its values. One that stays leaves its owner before that is dropped. */
export function diffSequenceOwners(comparison: Comparison, entries: Map<string, LiveDefinition>): void {
  const { wanted, alignment, steps, removals } = comparison;
  for (const definition of wanted.definitions.filter(({ kind }) => kind === "sequence")) {
    const key = definitionKey(definition);
    const live = entries.get(key)?.live;
    const stated = ownerOf(definition);
    const had = live && renamed(comparison, ownerOf(alignment.source(live)));
    // An edit of the design does not reach into a definition's details, so they may have old names.
    const owner = [stated, renamed(comparison, stated)].find((one) => one && canOwn(comparison, one));
    const drops = (had ? [keyOf.table(had.table), keyOf.column(had.table, had.column)] : [])
      .flatMap((place) => removals.get(place) ?? [])
      .filter(({ step }) => step.change.kind !== "retype");
    if (drops.length === 0 && (isSameData(had, owner) || (stated && !owner))) continue;
    const needs = steps.filter(({ change }) => "definition" in change && definitionKey(change.definition) === key);
    const step = addStep(
      comparison,
      { kind: "alterDefinition", definition, alterations: [{ kind: "ownedBy", owner }] },
      { origin: definition.origin, needs },
    );
    for (const drop of drops) drop.step.needs.add(step);
  }
}

function ownerOf({ schema = "public", details }: SchemaDefinition): Owner | undefined {
  return details?.ownedBy && { table: { schema, name: details.ownedBy.table }, column: details.ownedBy.column };
}

function renamed({ alignment }: Comparison, owner: Owner | undefined): Owner | undefined {
  if (!owner) return undefined;
  const { schema, name } = alignment.table(owner.table);
  return { table: { schema, name }, column: alignment.columnRenames(owner.table).get(owner.column) ?? owner.column };
}

/** The only sequence of a table's column would make it a serial one. */
function canOwn({ wanted }: Comparison, { table, column }: Owner): boolean {
  const found = findByName(wanted.tables, table)?.columns.find(({ name }) => name === column);
  return found ? found.generation !== undefined : findPartition(wanted.definitions, table) !== undefined;
}
