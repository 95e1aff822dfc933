import { run } from "./connection";
import type { Dialect, Queries } from "./dialect";
import { causesOf } from "./drizzle";
import { DuplicateRecordError, MissingParentError, RecordInUseError } from "./errors";
import { familyOf, type Model } from "./registry";

/** Runs a write, and gives the refusals that an app has to expect an error class of their own. */
export function written<Result>(
  model: Model,
  work: (queries: Queries, dialect: Dialect) => PromiseLike<Result>,
  action: "write" | "delete" = "write",
): Promise<Result> {
  const { table, columns } = familyOf(model);
  return run(async (queries, dialect) => {
    try {
      return await work(queries, dialect);
    } catch (failure) {
      for (const cause of causesOf(failure)) {
        const found = await dialect.refusalOf(cause, queries, table);
        if (!found) continue;
        const { kind, constraint } = found;
        const refusal = { failure, cause, constraint };
        const fields = found.columns.flatMap(
          (each) => Object.keys(columns).find((name) => columns[name]?.name === each) ?? [],
        );
        const what = fields.join(" and ") || constraint || "foreign key";
        if (kind === "duplicate")
          throw new DuplicateRecordError(`Another ${model.name} has the same ${what}.`, refusal, fields);
        if (action === "delete")
          throw new RecordInUseError(
            `Other rows point at this ${model.name}${constraint && ` (${constraint})`}.`,
            refusal,
            fields,
          );
        throw new MissingParentError(`The ${what} of this ${model.name} points at no row.`, refusal, fields);
      }
      throw failure;
    }
  }, true);
}
