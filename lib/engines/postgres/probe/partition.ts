import { counted } from "../../../design/inflection";
import { displayName, nameKey, qualifiedName, type SchemaDefinition } from "../../../schema/schema";
import { quoteName, quoteQualified } from "../../../sql/quote";
import { relationsOf } from "../plan/live/relations";
import { readPartition } from "../plan/parts/partition";
import { definitionSample } from "../plan/samples/definition-samples";
import { regclass, SAMPLE } from "../plan/samples/sample";
import { type Finding, notChecked, type Probing, refuseRows, rowsThat } from "./finding";
import { ROW_KEY } from "./projection";

/** A new partition is refused while the default one holds rows that belong in it. */
export async function probeDefaultPartition(
  probing: Probing,
  finding: Finding,
  partition: SchemaDefinition,
): Promise<void> {
  const { planned, asker } = probing;
  const parent = readPartition(partition)?.parent;
  const all = relationsOf(planned);
  const [fallback] = (parent ? all.find(parent) : [])
    .flatMap((one) => all.defaultPartitionOf(one))
    .map(({ relation }) => relation);
  if (!parent || !fallback) return;
  const name = displayName(fallback);
  const question = `whether ${name} holds rows that belong in it`;
  const sample = definitionSample(partition, planned.pairs.get(nameKey(parent))?.original.partitionBy);
  const read = `SELECT pg_get_partition_constraintdef(${regclass(SAMPLE)})`;
  const { value: condition } = sample ? await asker.read({ ...sample, read }) : {};
  if (condition === undefined) {
    notChecked(finding, question, { kind: "unchecked", reason: "its bounds cannot be read beforehand" });
    return;
  }
  const source = `(SELECT NULL::text AS ${ROW_KEY} FROM ${quoteQualified(fallback)} WHERE ${condition}) strays`;
  await refuseRows(probing, finding, source, {
    question,
    subject: `Creating the partition ${partition.name}`,
    message: (count) =>
      `${displayName(parent)} gets the partition ${partition.name}, but ${rowsThat(count, "belongs", "belong")} there that the default partition ${name} holds. Move them out first.`,
  });
}

/** No copy is kept of a partition, so only an empty one may go. */
export async function probeEmptiness(probing: Probing, finding: Finding, partition: SchemaDefinition): Promise<void> {
  const name = displayName(qualifiedName(partition));
  await refuseRows(probing, finding, `(SELECT NULL::text AS ${ROW_KEY} FROM ${quoteQualified(partition)}) held`, {
    question: "whether it is empty",
    subject: `Removing the partition ${name}`,
    message: (count) =>
      `The partition ${name} would go, but it holds ${counted(count, "row")}. Detach it first, or move the rows.`,
  });
  finding.amendment.mustStayFalse = "true";
}

/** A column that only this partition requires. The rows are asked as they are now, before any fill. */
export async function probeOwnNulls(
  probing: Probing,
  finding: Finding,
  partition: SchemaDefinition,
  column: string,
): Promise<void> {
  const name = `${displayName(qualifiedName(partition))}.${column}`;
  const empty = `SELECT NULL::text AS ${ROW_KEY} FROM ${quoteQualified(partition)} WHERE num_nulls(${quoteName(column)}) = 1`;
  await refuseRows(probing, finding, `(${empty}) empty`, {
    question: "whether every row has a value",
    subject: `Requiring ${name}`,
    message: (count) => `${name} becomes required, but ${rowsThat(count, "has", "have")} none. Fill them first.`,
  });
}
