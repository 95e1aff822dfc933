import { definitionKey } from "../../../../../design/definition";
import { findByName, type SchemaDefinition } from "../../../../../schema/schema";
import type { Alteration } from "../../steps/change";
import { keyOf } from "../../steps/keys";
import type { Comparison } from "../comparison";
import { addStep, tie } from "../draft";
import { isSameData } from "../same-data";
import type { LiveDefinition } from "./dependents";
import { findPartition } from "./partitions/as-table";

type Owner = NonNullable<Extract<Alteration, { kind: "ownedBy" }>["owner"]>;

/**
 * A column may own more sequences than the one that gives its values. Such a one leaves its owner before that is
 * dropped: to stay, or to be dropped after all that draws from it. Call this when the drops are drafted.
 */
export function diffSequenceOwners(comparison: Comparison, entries: Map<string, LiveDefinition>): void {
  const { wanted, alignment, steps, removals } = comparison;
  const going = [...entries.values()].flatMap(({ live, fate }) => (fate === "removed" ? live : []));
  for (const definition of [...wanted.definitions, ...going].filter(({ kind }) => kind === "sequence")) {
    const key = definitionKey(definition);
    const entry = entries.get(key);
    const had = entry && renamed(comparison, ownerOf(alignment.source(entry.live)));
    const stated = entry?.drop ? undefined : ownerOf(definition);
    // An edit of the design does not reach into a definition's details, so they may have old names.
    const owner = [stated, renamed(comparison, stated)].find((one) => one && canOwn(comparison, one));
    const drops = [
      had && removals.get(keyOf.table(had.table))?.step,
      had && removals.get(keyOf.column(had.table, had.column))?.step,
      had && entries.get(definitionKey({ kind: "partition", ...had.table }))?.drop,
    ].flatMap((step) => (step && step.change.kind !== "retype" ? step : []));
    if (drops.length === 0 && (entry?.drop || isSameData(had, owner) || (stated && !owner))) continue;
    const own = steps.filter(({ change }) => "definition" in change && definitionKey(change.definition) === key);
    const step = addStep(
      comparison,
      { kind: "alterDefinition", definition, alterations: [{ kind: "ownedBy", owner }] },
      { origin: definition.origin, needs: entry?.drop ? [] : own },
    );
    for (const drop of drops) drop.needs.add(step);
    if (!entry?.drop) continue;
    entry.drop.needs.add(step);
    tie(step, entry.drop);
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
