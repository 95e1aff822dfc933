import type { Design } from "../../design/design";
import type { Dialect } from "../../design/dialect";
import { withDialect } from "../../design/dialect";
import { compilation } from "../compile";
import { convertField, roleOf } from "./fields";

/**
 * For models in code, which name no dialect: their types and usual defaults become this one's.
 * Their SQL is taken for its own, and what it lacks stays, to be refused as a problem.
 */
export function takeDialect(design: Design, dialect: Dialect): Design {
  if (design.dialect || dialect === "postgres") return design;
  const compiled = compilation(design);
  const taken = withDialect(structuredClone(design), dialect);
  for (const model of taken.models)
    for (const field of model.fields.filter(({ virtual }) => !virtual)) {
      const isUnsigned = field.type.kind === "sql" && field.type.unsigned;
      convertField(field, "postgres", dialect, roleOf(compiled, model.id, field));
      if (isUnsigned && field.type.kind === "sql") field.type.unsigned = true;
    }
  return taken;
}
