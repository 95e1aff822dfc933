import { columnsOf, type Rule, rulesOf } from "../../../../schema/rule";
import { displayName, nameKey, type QualifiedName, type SchemaDefinition } from "../../../../schema/schema";
import { mentionedColumns } from "../../../../sql/mentions";
import { nameDefinition } from "../../../../upgrade/names";
import type { Planned } from "..";
import { descendantsIn } from "../live/descendants";
import { hiddenFrom } from "../locks/hidden";
import { domainOf } from "../parts/domain";
import { identityColumns, publishingOf } from "../parts/publication";
import { sequenceOf } from "../parts/sequence";
import type { Shadow } from "./shadow";

/** Why this column cannot go through a second one, where it cannot. It completes "since". */
export function whyNoShadow(planned: Planned, shadow: Shadow): string | undefined {
  return inTable(planned, shadow) ?? inColumn(planned, shadow) ?? inRules(planned, shadow);
}

function inTable(planned: Planned, { step, table }: Shadow): string | undefined {
  const { schema: live } = planned.alignment;
  const name = displayName(table);
  if (table.partitionBy) return `${name} is partitioned`;
  if (table.inherits || descendantsIn(live)(table).length > 0) return `${name} takes part in INHERITS`;
  if (hiddenFrom(planned, step).length > 0) return "row security is forced";
  const rule = live.definitions.find((one) => one.kind === "rule" && isOn(one, table));
  if (rule) return `the ${nameDefinition(rule)} would act on the batches`;
  const carriers = publishingOf(live.definitions, table);
  if (carriers.length > 0 && live.server?.subscribers) return "a subscriber would halt at the second column";
  if (carriers.some(({ needsIdentity }) => needsIdentity) && !identityColumns(table))
    return `${name} is published with no replica identity, and so refuses every UPDATE`;
  const isUnchecked =
    table.constraints.some((one) => one.kind === "check" && one.notValid) ||
    table.columns.some(({ details }) => details?.notNullNotValid);
  return isUnchecked ? "a NOT VALID constraint could refuse the old rows as they are written again" : undefined;
}

export function isOn({ schema = "public", on }: SchemaDefinition, table: QualifiedName): boolean {
  return schema === table.schema && on === table.name;
}

function inColumn({ alignment, wanted }: Planned, { step, table, column, value }: Shadow): string | undefined {
  const { schema: live } = alignment;
  if (step.change.kind === "retype" && step.change.staysInEnum) return "its enum is made anew";
  if (step.change.kind === "retype" && step.change.standIn) return "its new keys are chosen for all rows at once";
  if (domainOf(column.type, [wanted, live])) return "to add a column of a domain may rewrite the table too";
  const read = mentionedColumns(value);
  const generated = table.columns.find(
    ({ name, generation }) =>
      generation?.kind === "expression" && (read.has(name) || mentionedColumns(generation.expression).has(column.name)),
  );
  if (generated) return `the column ${generated.name} is generated`;
  const sequence = column.generation?.kind === "identity" ? sequenceOf(column)?.name : undefined;
  if (sequence && live.tables.some(({ columns }) => columns.some((one) => one.default?.includes(sequence))))
    return `another column draws from ${sequence}`;
  const lifted = step.needs.flatMap(({ change }) => (change.kind === "dropDefinition" ? change.definition : []));
  const user = live.definitions.find(
    (one) =>
      !lifted.includes(one) &&
      one.uses?.some(
        (use) => use.kind === "table" && use.column === column.name && nameKey(use.table) === nameKey(table),
      ),
  );
  return user && `the ${nameDefinition(user)} depends on the column`;
}

function inRules({ alignment }: Planned, { table, column }: Shadow): string | undefined {
  const { tables } = alignment.schema;
  const own = rulesOf(table).filter((rule) => columnsOf(rule).includes(column.name));
  const fixed = own.find(hasNoTwin);
  if (fixed) return `PostgreSQL cannot build a second ${fixed.name} while writers go on`;
  const isPlain = (name: QualifiedName): boolean =>
    tables.some((one) => nameKey(one) === nameKey(name) && !one.partitionBy);
  for (const other of tables)
    for (const key of other.constraints.filter((rule) => rule.kind === "foreignKey")) {
      const pointsHere = nameKey(key.target) === nameKey(table);
      const isUnder = own.includes(key) || (pointsHere && key.targetColumns.includes(column.name));
      if (isUnder && !(isPlain(other) && isPlain(key.target)))
        return `the foreign key ${key.name} is from or to a partitioned table`;
      if (!isUnder && pointsHere && own.some(({ name }) => name === key.targetIndex))
        return `the foreign key ${key.name} leans on an index that includes the column`;
    }
  return undefined;
}

/** The twin of a deferrable key would be checked at once. */
export function hasNoTwin(rule: Rule): boolean {
  if (rule.kind === "primaryKey" || rule.kind === "unique") return !!(rule.deferrable || rule.withoutOverlaps);
  return rule.kind === "exclusion";
}
