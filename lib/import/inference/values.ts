import type { Design } from "../../design/design";
import { dialectOf } from "../../design/dialect";
import { ModelwrightError } from "../../design/error";
import type { Id } from "../../design/id";
import { compilation } from "../../schema/compile";
import type { Reader } from "../../upgrade/reader";
import { Sampler } from "./sampler";

const MOST_VALUES = 200;
const LIMIT_MS = 15_000;

/** The different values that a field has in all the rows of a database, the commonest first. */
export function readValues(
  design: Design,
  reader: Pick<Reader, "withRows">,
  modelId: Id,
  fieldId: Id,
): Promise<string[]> {
  const { tableOf, columnOf } = compilation(design);
  const [table, column] = [tableOf(modelId), columnOf(modelId, fieldId)];
  if (!table || !column)
    throw new ModelwrightError("The stored design has no such field. Wait until it is saved, and try again.");
  return reader.withRows(async (ask) => {
    const sampler = new Sampler(ask, dialectOf(design), LIMIT_MS);
    const text = sampler.textSql(column.name);
    const rows = await ask(
      `SELECT ${text} AS held FROM ${sampler.tableSql(table)} WHERE ${text} IS NOT NULL GROUP BY 1 ORDER BY count(*) DESC, 1 LIMIT ${MOST_VALUES + 1}`,
      LIMIT_MS,
    );
    if (rows.length > MOST_VALUES)
      throw new ModelwrightError(`${table.name}.${column.name} has more than ${MOST_VALUES} different values.`);
    return rows.map(({ held }) => String(held));
  });
}
