import { counted } from "../../../design/inflection";
import { rulesOf } from "../../../schema/rule";
import {
  displayName,
  findByName,
  nameKey,
  type QualifiedName,
  qualifiedName,
  type SchemaDefinition,
} from "../../../schema/schema";
import { mentionedColumns } from "../../../sql/mentions";
import { quoteName, quoteNames, quoteQualified } from "../../../sql/quote";
import { descendantsIn } from "../plan/live/descendants";
import { relationsOf } from "../plan/live/relations";
import { isDefaultPartition, readPartition, readPartitionParts } from "../plan/parts/partition";
import { definitionSample } from "../plan/samples/definition-samples";
import { regclass, SAMPLE } from "../plan/samples/sample";
import { type Finding, notChecked, type Probing, refuseRows, rowsThat } from "./finding";
import { ROW_KEY } from "./projection";
import { probeRule } from "./rules";

/** A new partition is refused while the default one holds rows that belong in it. */
export async function probeDefaultPartition(
  probing: Probing,
  finding: Finding,
  partition: SchemaDefinition,
): Promise<void> {
  const { planned } = probing;
  const parent = readPartition(partition)?.parent;
  const all = relationsOf(planned);
  const [fallback] = (parent ? all.find(parent) : [])
    .flatMap((one) => all.defaultPartitionOf(one))
    .map(({ relation }) => relation);
  if (!parent || !fallback || nameKey(fallback) === nameKey(qualifiedName(partition))) return;
  const name = displayName(fallback);
  const question = `whether ${name} holds rows that belong in it`;
  const condition = await boundsOf(probing, partition);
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

/** The condition that the rows of a partition meet. */
async function boundsOf({ planned, asker }: Probing, partition: SchemaDefinition): Promise<string | undefined> {
  const parent = readPartition(partition)?.parent;
  const between = planned.original.definitions.find(
    (one) => one.kind === "partition" && parent && nameKey(qualifiedName(one)) === nameKey(parent),
  );
  const key = between ? readPartitionParts(between) : parent && planned.pairs.get(nameKey(parent))?.original;
  const sample = definitionSample(partition, key?.partitionBy);
  return (
    sample &&
    (await asker.read({ ...sample, read: `SELECT pg_get_partition_constraintdef(${regclass(SAMPLE)})` })).value
  );
}

/** A table that becomes a partition must hold only rows that belong there, and that pass its parent's keys. */
export async function probeAttachment(
  probing: Probing,
  finding: Finding,
  partition: SchemaDefinition,
  parent: QualifiedName,
): Promise<void> {
  const { pairs, wanted } = probing.planned;
  const table = pairs.get(nameKey(qualifiedName(partition)))?.table;
  if (!table) return;
  const name = displayName(table);
  const question = `whether all rows of ${name} lie within its bounds`;
  const condition = isDefaultPartition(partition) ? undefined : await boundsOf(probing, partition);
  if (condition === undefined)
    notChecked(finding, question, { kind: "unchecked", reason: "its bounds cannot be read beforehand" });
  else {
    await refuseRows(
      probing,
      finding,
      `${probing.projection.rows(table, mentionedColumns(condition))} WHERE NOT (${condition})`,
      {
        question,
        subject: `Attaching ${name}`,
        message: (count) =>
          `${name} is attached to ${displayName(parent)}, but ${rowsThat(count, "lies", "lie")} outside its bounds. Move them out first, or widen the bounds.`,
      },
    );
    await probeDefaultPartition(probing, finding, partition);
  }
  const above = findByName(wanted.tables, parent);
  for (const rule of above ? rulesOf(above) : [])
    if (rule.kind !== "check") await probeRule(probing, finding, table, rule);
}

/** PostgreSQL detaches no partition that holds a row which a foreign key to its parent points at. */
export async function probeDetachment(probing: Probing, finding: Finding, partition: SchemaDefinition): Promise<void> {
  const { original } = probing.planned;
  const own = qualifiedName(partition);
  const descendantsOf = descendantsIn(original);
  for (const table of original.tables) {
    for (const key of table.constraints) {
      if (key.kind !== "foreignKey" || !descendantsOf(key.target).some((one) => nameKey(one) === nameKey(own)))
        continue;
      const pointing = `SELECT NULL::text AS ${ROW_KEY} FROM ${quoteQualified(table)}
        WHERE (${quoteNames(key.columns)}) IN (SELECT ${quoteNames(key.targetColumns)} FROM ${quoteQualified(own)})`;
      await refuseRows(probing, finding, `(${pointing}) pointing`, {
        question: `whether rows of ${displayName(table)} point into it`,
        subject: `Detaching ${displayName(own)}`,
        message: (count) =>
          `${displayName(own)} has to be detached, but in ${displayName(table)} ${rowsThat(count, "points", "point")} into it. Remove the foreign key ${key.name} first, in an upgrade of its own.`,
      });
    }
  }
}

/** No copy is kept of a partition, so only an empty one may go. An upgrade leaves any other alone, and a revert stops at it. */
export async function probeEmptiness(probing: Probing, finding: Finding, partition: SchemaDefinition): Promise<void> {
  const name = displayName(qualifiedName(partition));
  await refuseRows(probing, finding, `(SELECT NULL::text AS ${ROW_KEY} FROM ${quoteQualified(partition)}) held`, {
    question: "whether it is empty",
    subject: `Removing the partition ${name}`,
    message: (count) =>
      `The partition ${name} would go, but it holds ${counted(count, "row")}. Detach it first, or move the rows.`,
  });
  finding.amendment.mustStayFalse = "true";
  if (probing.planned.isRevert || finding.blockers.length === 0) return;
  finding.blockers = [];
  finding.amendment.isIdle = true;
  finding.note = `The design no longer has the partition ${name}. It stays, since it holds rows: drop it by hand when they can go.`;
}

/** Whether a partition is new, or has been seen to hold no row. */
export async function isKnownEmpty(probing: Probing, partition: SchemaDefinition): Promise<boolean> {
  const { planned, asker, withoutRows } = probing;
  if (withoutRows) return false;
  const [live] = relationsOf(planned).find(qualifiedName(partition));
  // A revert may bring rows back into a partition that it makes.
  if (!live) return !planned.steps.some(({ change }) => change.kind === "restoreRows" && change.table.partitionBy);
  return (
    (await asker.count(`SELECT count(*) FROM (SELECT FROM ${quoteQualified(live.relation)} LIMIT 1) first`)).value === 0
  );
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
