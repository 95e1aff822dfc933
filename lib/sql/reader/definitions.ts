import type { Collector } from "./collector";
import type { SyntaxNode } from "./parser";
import { aliasOf, childrenOf, inner, otherName, readQuery } from "./queries";
import type { Scope } from "./references";

/** PostgreSQL's trigger functions whose arguments are columns, with the place of one that is not. */
const TAKE_COLUMNS = new Map([
  ["tsvector_update_trigger", 1],
  ["tsvector_update_trigger_column", -1],
  ["moddatetime", -1],
  ["insert_username", -1],
]);

export function readView(collector: Collector, node: SyntaxNode, outer: Scope): void {
  const result = aliasOf(collector, node);
  const isRecursive = childrenOf(node, "Recursive").length > 0;
  const scope = isRecursive ? { ...outer, commonTables: new Map([[result.alias ?? "", result]]) } : outer;
  for (const query of childrenOf(node, "Query")) result.outputs = readQuery(collector, query, scope).outputs;
  collector.found.result = result;
}

/** Visits a policy, trigger, rule, index, partition or constraint, with its table in scope. */
export function readOnTable(collector: Collector, node: SyntaxNode, outer: Scope): void {
  const [subject] = childrenOf(node, "Subject");
  if (!subject) return;
  const source = collector.tableSource(subject);
  collector.found.subject ??= source.relation;
  const isRule = ["rule", "trigger_with_body"].includes(collector.token(node.from).value);
  const scope = inner(outer, [...(isRule ? [] : [source]), otherName(source, "new"), otherName(source, "old")]);
  for (const child of node.children) {
    if (child.rule === "OwnColumn") collector.noteOwnColumn(child, source);
    else collector.visit(child, scope);
  }
  const [name, ...values] = childrenOf(node, "Execution")[0]?.children ?? [];
  const other = name && TAKE_COLUMNS.get(collector.nameOf(name).name);
  if (other !== undefined)
    for (const [place, value] of values.entries()) if (place !== other) collector.noteOwnColumn(value, source);
}
