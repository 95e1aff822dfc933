import { parameterOf } from "./codec";
import { serverErrorOf } from "./drizzle";
import { DuplicateRecordError, MissingParentError, RecordInUseError } from "./errors";
import { columnOf, type Family, familyOf, type Model } from "./registry";
import type { Row } from "./types";

/** The values as an insert or an update takes them. */
export function parametersOf(family: Family, values: Row): Row {
  return Object.fromEntries(
    Object.entries(values).map(([name, value]) => [name, parameterOf(columnOf(family, name), value)]),
  );
}

/** Runs a statement, and gives the refusals that an app has to expect an error class of their own. */
export async function written<Result>(
  model: Model,
  statement: PromiseLike<Result>,
  action: "write" | "delete" = "write",
): Promise<Result> {
  try {
    return await statement;
  } catch (error) {
    const found = serverErrorOf(error);
    if (!found) throw error;
    const refusal = { ...found, failure: error };
    // The words of the detail depend on the server's language, but `(columns)=(values)` does not.
    const listed = /\((.*?)\)=\(/.exec(refusal.detail)?.[1]?.split(", ") ?? [];
    const columns = Object.entries(familyOf(model).columns);
    const fields = listed.flatMap(
      (each) => columns.find(([, { name }]) => each === name || each === `"${name}"`)?.[0] ?? [],
    );
    const what = fields.join(" and ") || refusal.constraint;
    if (refusal.code === "23505")
      throw new DuplicateRecordError(`Another ${model.name} has the same ${what}.`, refusal, fields);
    if (refusal.code !== "23503" && refusal.code !== "23001") throw error;
    if (action === "delete")
      throw new RecordInUseError(`Other rows point at this ${model.name} (${refusal.constraint}).`, refusal, fields);
    throw new MissingParentError(`The ${what} of this ${model.name} points at no row.`, refusal, fields);
  }
}
