import { ModelwrightError } from "../../../design/error";
import { columnsOf, rulesOf } from "../../../schema/rule";
import { displayName, type Schema, type Table } from "../../../schema/schema";
import type { Planned } from "../plan";
import { rulePart } from "../plan/touched/change-parts";
import { columnPart, enumPart, type Part, tablePart } from "../plan/touched/part";
import { SchemaParts } from "../plan/touched/schema-parts";
import { Touches } from "../plan/touched/touched";

/** The wanted schema, with just the parts that one step would change left as the database has them. */
export function wantedWithoutStep(planned: Planned, stepId: string): Schema {
  const step = planned.steps.find(({ id }) => id === stepId);
  if (!step) throw new ModelwrightError("The database no longer differs in that way. Look at it again.");
  const live = new SchemaParts(planned.alignment.schema);
  const [designed, wanted] = [new SchemaParts(planned.wanted), new SchemaParts(planned.wanted)];
  const { enums } = planned.alignment.schema;

  const take = (part: Part): void => {
    wanted.set(part, live.get(part));
    for (const needed of neededBy(part, live, enums)) if (!wanted.has(needed) && live.has(needed)) take(needed);
  };
  for (const part of new Touches(planned).meantBy(step)) if (part.property !== "values") take(part);

  // A rule cannot outlast a column or a table that the database has lost.
  for (const table of wanted.schema.tables)
    for (const rule of rulesOf(table)) {
      const part = rulePart(table, rule);
      const isLost = (needed: Part): boolean => !wanted.has(needed) && designed.has(needed);
      if (neededBy(part, wanted, []).some(isLost)) wanted.set(part, undefined);
    }
  return { ...planned.wanted, ...wanted.schema };
}

/** The columns, tables and enums without which a part of a table cannot stand. */
function neededBy(part: Part, schema: SchemaParts, enums: Schema["enums"]): Part[] {
  const table = part.object.list === "tables" ? schema.object<Table>(part) : undefined;
  if (!table) return [];
  const { member } = part;
  const isMeant = ({ name }: { name: string }): boolean => !member || member.name === name;
  const types = table.columns.filter(isMeant).map(({ type }) => type.replace(/"|\[\]/g, ""));
  return [
    ...enums.filter((type) => types.includes(displayName(type))).map(enumPart),
    ...rulesOf(table)
      .filter(isMeant)
      .flatMap((rule) => [
        ...columnsOf(rule).map((name) => columnPart(table, name)),
        ...(rule.kind === "foreignKey"
          ? [tablePart(rule.target), ...rule.targetColumns.map((name) => columnPart(rule.target, name))]
          : []),
      ]),
  ];
}
