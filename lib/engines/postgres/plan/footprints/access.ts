import type { SetAccess } from "../steps/access-change";
import { keyOf } from "../steps/keys";

/** The names that a change of access speaks of. The diff itself ties it to the step that makes its object anew. */
export function accessReads({ on, edit }: SetAccess): string[] {
  switch (on.kind) {
    case "table": {
      const grants =
        edit.kind === "owner"
          ? []
          : edit.kind === "grant"
            ? edit.grants
            : [...edit.grants, ...edit.options, ...edit.kept];
      const columns = grants.flatMap(({ column }) => (column === undefined ? [] : keyOf.column(on.table, column)));
      return [keyOf.table(on.table), ...columns];
    }
    case "sequence":
      return [keyOf.table(on.table), keyOf.column(on.table, on.column.name)];
    case "enum":
      return [keyOf.enum(on.enum)];
    case "definition":
      return [];
    case "defaults":
      return on.defaults.schema === undefined ? [] : [keyOf.schema(on.defaults.schema)];
  }
}
