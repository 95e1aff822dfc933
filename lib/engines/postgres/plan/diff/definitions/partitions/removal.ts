import { nameKey, qualifiedName } from "../../../../../../schema/schema";
import { nameDefinition } from "../../../../../../upgrade/names";
import { readPartition } from "../../../parts/partition";
import type { Comparison } from "../../comparison";
import type { LiveDefinition } from "../dependents";

/** A partition goes after its own partitions and its readers, and leaves its parent first where a foreign key reaches it. */
export function settleRemovedPartitions(comparison: Comparison, entries: Map<string, LiveDefinition>): void {
  for (const { live: partition, drop } of entries.values()) {
    if (partition.kind !== "partition" || drop?.change.kind !== "dropDefinition") continue;
    const key = nameKey(qualifiedName(partition));
    for (const other of entries.values()) {
      const { live } = other;
      if (live.kind === "sequence" && other.fate !== "unlisted") continue;
      if (!live.uses?.some((use) => use.kind === "table" && nameKey(use.table) === key)) continue;
      const goesAlong = live.kind === "statistics" || (live.on === partition.name && live.schema === partition.schema);
      if (other.drop) drop.needs.add(other.drop);
      else if (!goesAlong && !live.implied)
        comparison.obstacles.push({
          stepId: drop.id,
          message: `The ${nameDefinition(partition)} cannot go: the ${nameDefinition(live)} depends on it. Remove that first.`,
        });
    }
    const parent = readPartition(partition)?.parent;
    const isReached = comparison.live.tables
      .flatMap(({ constraints }) => constraints)
      .some(
        (rule) =>
          rule.kind === "foreignKey" && comparison.descendantsOf(rule.target).some((one) => nameKey(one) === key),
      );
    if (parent && isReached) drop.change = { ...drop.change, parent: comparison.alignment.table(parent) };
  }
}
