import type { SchemaDefinition } from "../../../schema/schema";
import { quoteName, quoteQualified } from "../../../sql/quote";
import { columnPath, nameDefinition } from "../../../upgrade/names";
import { elementOf } from "../plan/parts/types";
import { type Finding, type Probing, refuseRows, rowsThat } from "./finding";
import { ROW_KEY } from "./projection";

/** No copy is kept of a composite type's attribute, so only one that holds no value may go. */
export async function probeAttribute(
  probing: Probing,
  finding: Finding,
  type: SchemaDefinition,
  name: string,
): Promise<void> {
  for (const table of probing.planned.original.tables) {
    for (const column of table.columns.filter((one) => elementOf(one.type) === quoteQualified(type))) {
      const values = column.type.endsWith("[]") ? quoteName(column.name) : `ARRAY[${quoteName(column.name)}]`;
      const holding = `SELECT NULL::text AS ${ROW_KEY} FROM ${quoteQualified(table)}
        WHERE EXISTS (SELECT FROM unnest(${values}) modelwright_value WHERE num_nonnulls(modelwright_value.${quoteName(name)}) = 1)`;
      await refuseRows(probing, finding, `(${holding}) holding`, {
        question: `whether ${columnPath(table, column)} holds a value in ${name}`,
        subject: `Changing the ${nameDefinition(type)}`,
        message: (count) =>
          `The ${nameDefinition(type)} loses ${name}, but in ${columnPath(table, column)} ${rowsThat(count, "has", "have")} a value there, of which no copy can be kept. Empty it first.`,
      });
    }
  }
}
