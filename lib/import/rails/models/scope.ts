import type { Call } from "../ruby/calls";
import type { Node } from "../ruby/syntax";

/** What the scope of an association does to its rows. One that is not known to leave them all is taken to narrow them. */
export type Scope = "narrows" | "orders";

const KEEPS_ALL_ROWS = new Set(["order", "reorder", "reverse_order", "includes", "preload", "strict_loading"]);

export function scopeOf({ args, options, node }: Call): Scope | undefined {
  // Before Rails 4, a scope was written as options.
  if (["conditions", "finder_sql", "limit", "offset", "group"].some((name) => options.has(name))) return "narrows";
  if (args[1] === undefined || args[1].kind === "nil") return options.has("order") ? "orders" : undefined;
  const lambda = node.args[1];
  const [only, ...more] = lambda?.kind === "lambda" ? lambda.body : [];
  return only && more.length === 0 && keepsAllRows(only) ? "orders" : "narrows";
}

function keepsAllRows(node: Node): boolean {
  return node.kind === "call" && KEEPS_ALL_ROWS.has(node.name) && (!node.receiver || keepsAllRows(node.receiver));
}
