import { definitionKey } from "../../../../../../design/definition";
import { nameKey, qualifiedName } from "../../../../../../schema/schema";
import { descendantsIn } from "../../../live/descendants";
import type { Comparison } from "../../comparison";
import { addStep } from "../../draft";

/** A check that is added NOT VALID is so on every partition, though one that came after it in the source has it valid. */
export function validateOnPartitions(comparison: Comparison): void {
  const { wanted } = comparison.goal;
  const partitions = wanted.definitions.filter(({ details }) => details?.validChecks);
  if (partitions.length === 0) return;
  const [steps, descendantsOf] = [[...comparison.steps], descendantsIn(wanted)];
  for (const step of steps) {
    const { change } = step;
    if (change.kind !== "addRule" || change.rule.kind !== "check" || !change.rule.notValid) continue;
    const [{ name }, below] = [change.rule, new Set(descendantsOf(change.table).map(nameKey))];
    for (const definition of partitions) {
      if (!below.has(nameKey(qualifiedName(definition))) || !definition.details?.validChecks?.includes(name)) continue;
      const key = definitionKey(definition);
      const own = steps.filter(({ change: other }) => "definition" in other && definitionKey(other.definition) === key);
      addStep(
        comparison,
        { kind: "alterDefinition", definition, alterations: [{ kind: "validateCheck", name }] },
        { origin: definition.origin, needs: [step, ...own] },
      );
    }
  }
}
