import type { Detail } from "../../design/design";
import type { Id } from "../../design/id";
import type { Row } from "../picture";

/** What every part of a drawing has to know. */
export interface Scope {
  shows(modelId: Id): boolean;
  detail: Detail;
  /** A box that shows all its fields, whatever the detail. */
  inFullId: Id | undefined;
  unfolded: ReadonlySet<Id>;
}

/** A model with more rows than this folds to `FOLDED_ROWS`, and to its keys and links. */
const MOST_ROWS = 20;
const FOLDED_ROWS = 12;

export function detailOf(id: Id, { detail, inFullId }: Scope): Detail {
  return id === inFullId ? "all" : detail;
}

/** The rows that the detail leaves of a box, with a wide model's rest folded into one. */
export function shownRows(id: Id, rows: Row[], scope: Scope): Row[] {
  const detail = detailOf(id, scope);
  if (detail === "names") return [];
  if (detail === "keys") return rows.filter(({ kind }) => kind !== "field").map(keyRow);
  if (rows.length <= MOST_ROWS || id === scope.inFullId) return rows;
  if (scope.unfolded.has(id)) return [...rows, { ids: [], label: "Show fewer", detail: "", kind: "unfolded" }];
  const hidden = new Set(rows.slice(FOLDED_ROWS).filter(({ kind }) => kind === "field"));
  if (hidden.size < 2) return rows;
  const ids = [...hidden].flatMap((row) => row.ids);
  return [...rows.filter((row) => !hidden.has(row)), { ids, label: `${hidden.size} more`, detail: "", kind: "folded" }];
}

/** Among keys the lines say what a row points at, and nearly every row has an index. */
function keyRow(row: Row): Row {
  return {
    ...row,
    label: row.label.replace(/ → .*/, ""),
    detail: "",
    rule: row.rule?.kind === "index" ? undefined : row.rule,
  };
}
