import type { AssociationScope } from "../../../design/association";
import type { Column } from "../../../schema/schema";
import type { CallNode, Node } from "../ruby/syntax";
import { textOf } from "../ruby/value";

type Literal = string | number | boolean | null;

/** They change how Rails loads the records, and not which. */
const LOADING = new Set(["includes", "preload", "strict_loading", "readonly"]);

/** A scope made only of `where`, `order` and `limit` with literal values, on these columns. Nothing for any other. */
export function literalScope(body: Node[], columns: Column[]): AssociationScope | undefined {
  const calls = body.length === 1 ? callsOf(body[0]) : undefined;
  const scope: AssociationScope = {};
  const idOf = (name: string | undefined): string | undefined => columns.find((each) => each.name === name)?.origin?.id;
  const isRead = calls?.every(({ name, args }) => {
    if (name === "limit") {
      const limit = literalOf(args[0]);
      if (typeof limit === "number") scope.limit = limit;
      return typeof limit === "number" && Number.isInteger(limit) && limit >= 0;
    }
    if (name === "order" || name === "reorder") {
      if (name === "reorder") delete scope.orderBy;
      return args.flatMap(orderTerms).every((term) => {
        const [, column, direction] = /^\s*(\w+)(?:\s+(asc|desc))?\s*$/i.exec(term) ?? [];
        const columnId = idOf(column);
        const descending = direction?.toLowerCase() === "desc";
        if (columnId) scope.orderBy = [...(scope.orderBy ?? []), { columnId, ...(descending && { descending }) }];
        return columnId !== undefined;
      });
    }
    const [hash, ...more] = args;
    if (name !== "where" || hash?.kind !== "hash" || more.length > 0) return LOADING.has(name);
    return hash.entries.every(({ key, value }) => {
      const column = columns.find((each) => each.name === literalOf(key));
      const columnId = column?.origin?.id;
      const values = (value.kind === "list" ? value.items : [value]).map(literalOf);
      const isNew = !scope.where?.some((each) => each.columnId === columnId);
      if (!column || !columnId || !isNew || !values.every((each) => fits(each, column))) return false;
      scope.where = [...(scope.where ?? []), { columnId, values }];
      return true;
    });
  });
  return isRead ? scope : undefined;
}

/** The first call first. */
function callsOf(node: Node | undefined): CallNode[] | undefined {
  if (node?.kind !== "call" || node.block) return undefined;
  const earlier = node.receiver ? callsOf(node.receiver) : [];
  return earlier && [...earlier, node];
}

function orderTerms(node: Node): string[] {
  if (node.kind === "hash") return node.entries.map(({ key, value }) => `${literalOf(key) ?? "?"} ${literalOf(value)}`);
  return String(literalOf(node) ?? "?").split(",");
}

function literalOf(node: Node | undefined): Literal | undefined {
  if (node?.kind !== "value") return undefined;
  const { value } = node;
  if (value.kind === "number") return String(Number(value.text)) === value.text ? Number(value.text) : undefined;
  return value.kind === "nil" ? null : value.kind === "boolean" ? value.value : textOf(value);
}

/** A word for a number column is a label of a Rails enum, which only Ruby can turn into its value. */
function fits(value: Literal | undefined, { type }: Column): value is Literal {
  if (value === undefined || /^(json|timestamp|bytea)|\]$/.test(type)) return value === null;
  const wanted = type === "boolean" ? "boolean" : /int|real|double|numeric/.test(type) ? "number" : "string";
  return value === null || typeof value === wanted;
}
