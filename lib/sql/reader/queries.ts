import { isSymbol } from "../tokens";
import type { Collector } from "./collector";
import type { SyntaxNode } from "./parser";
import type { Output, Scope, Source } from "./references";

export interface Result {
  outputs: Output[];
  /** What an ORDER BY after it can name. */
  scope: Scope;
}

/** Visits a query with each part in the scope that PostgreSQL gives it. */
export function readQuery(collector: Collector, node: SyntaxNode, outer: Scope): Result {
  const scope = withCommonTables(collector, node, outer);
  const results: Result[] = [];
  for (const child of node.children) {
    const [first, second] = results;
    if (child.rule === "Query") results.push(readQuery(collector, child, scope));
    else if (child.rule === "Select" || child.rule === "Performed") results.push(readSelect(collector, child, scope));
    else if (child.rule === "Values") results.push(readValues(collector, child, scope));
    else if (child.rule === "WholeTable") {
      const source = readSource(collector, child, scope, inner(scope));
      results.push({ outputs: [{ sources: source.sources }], scope: source });
    } else if (first && child.rule !== "CommonTable") {
      const visible = second ? inner(scope, [{ outputs: first.outputs, columnAliases: [] }]) : first.scope;
      readClause(collector, child, visible, first.outputs);
    }
  }
  return results[0] ?? { outputs: [], scope };
}

/** Visits an INSERT, UPDATE or DELETE. */
export function readChange(collector: Collector, node: SyntaxNode, outer: Scope): Result {
  const around = withCommonTables(collector, node, outer);
  const [target] = childrenOf(node, "Target");
  const [relationNode, label] = target?.children ?? [];
  if (!relationNode) return { outputs: [], scope: around };
  const source = collector.tableSource(relationNode, label && labelOf(collector, label));
  let scope = inner(around, [source, otherName(source, "excluded")]);
  for (const from of childrenOf(node, "From")) scope = joinScopes(scope, readFrom(collector, from, around, scope));
  const outputs: Output[] = [];
  for (const child of node.children) {
    if (child.rule === "OwnColumn") collector.noteOwnColumn(child, source);
    else if (child.rule === "NewRows") collector.visit(child, around);
    else if (child.rule === "Output") outputs.push(readOutput(collector, child, scope));
    else if (!["CommonTable", "Target", "From"].includes(child.rule)) collector.visit(child, scope);
  }
  return { outputs, scope };
}

/** A row of the source under a name such as NEW, whose columns are reached only through that name. */
export function otherName(source: Source, name: string): Source {
  return { ...source, alias: name, name, needsQualifier: true };
}

export function inner(parent: Scope, sources: Source[] = []): Scope {
  return { sources, joined: [], commonTables: parent.commonTables, parent };
}

export function childrenOf(node: SyntaxNode | undefined, rule: string): SyntaxNode[] {
  return node?.children.filter((child) => child.rule === rule) ?? [];
}

function withCommonTables(collector: Collector, node: SyntaxNode, outer: Scope): Scope {
  const tables = childrenOf(node, "CommonTable").map((table) => {
    const source: Source = aliasOf(collector, table);
    return { table, source, entry: [source.alias ?? "", source] as const };
  });
  const knowing = (known: typeof tables): Scope =>
    known.length === 0
      ? outer
      : { ...inner(outer), commonTables: new Map([...outer.commonTables, ...known.map(({ entry }) => entry)]) };
  const isRecursive = childrenOf(node, "Recursive").length > 0;
  tables.forEach(({ table, source }, place) => {
    const [, body, ...more] = table.children;
    if (!body) return;
    const read = body.rule === "Change" ? readChange : readQuery;
    const { outputs } = read(collector, body, knowing(isRecursive ? tables : tables.slice(0, place)));
    const added = more.filter(({ rule }) => rule === "Label").map((label) => ({ name: labelOf(collector, label) }));
    source.outputs = [...outputs, ...added];
    collector.found.ownNames.push(source.alias ?? "");
  });
  return knowing(tables);
}

function readValues(collector: Collector, node: SyntaxNode, scope: Scope): Result {
  collector.visitAll(node.children, scope);
  return { outputs: [{}], scope: inner(scope, [{ columnAliases: [] }]) };
}

function readSelect(collector: Collector, node: SyntaxNode, outer: Scope): Result {
  let scope = inner(outer);
  for (const from of childrenOf(node, "From")) scope = joinScopes(scope, readFrom(collector, from, outer, scope));
  const outputs = childrenOf(node, "Output").map((output) => readOutput(collector, output, scope));
  for (const child of node.children)
    if (child.rule !== "From" && child.rule !== "Output") readClause(collector, child, scope, outputs);
  return { outputs, scope };
}

function readOutput(collector: Collector, node: SyntaxNode, scope: Scope): Output {
  collector.visitAll(node.children, scope);
  const [label] = childrenOf(node, "Label");
  if (label) return { name: labelOf(collector, label) };
  if (!isSymbol(collector.token(node.to - 1), "*")) return { name: collector.outputName(node) };
  if (node.children.length === 0) return { sources: scope.sources.filter(({ needsQualifier }) => !needsQualifier) };
  const sources = scope.sources.filter(({ name }) => name === collector.tokens[node.to - 3]?.value);
  return sources.length > 0 ? { sources } : {};
}

function readClause(collector: Collector, node: SyntaxNode, scope: Scope, outputs: Output[]): void {
  collector.visit(node, scope);
  const column = node.rule === "SortKey" || node.rule === "GroupKey" ? collector.bareColumn(node) : undefined;
  if (!column || column.qualifier) return;
  const names = outputs.flatMap((output) => ("name" in output && output.name !== undefined ? [output.name] : []));
  column.outputs = { names, comeFirst: node.rule === "SortKey" };
}

/** Gives the sources of one item of FROM. `left` has those before it, which a LATERAL item may read. */
function readFrom(collector: Collector, node: SyntaxNode, outer: Scope, left: Scope): Scope {
  let scope = inner(outer);
  let last = scope;
  let before = scope;
  for (const child of node.children) {
    if (child.rule === "Source" || child.rule === "From") {
      const read = child.rule === "From" ? readFrom : readSource;
      [before, last] = [scope, read(collector, child, outer, joinScopes(left, scope))];
      scope = joinScopes(scope, last);
    } else if (child.rule === "Natural") scope = { ...scope, joined: "all" };
    else if (child.rule === "Using") scope = readUsing(collector, child, scope, [before, last]);
    else collector.visit(child, scope);
  }
  return scope;
}

/** A name in USING is a column of each side at once, so neither side's can be renamed alone. */
function readUsing(collector: Collector, node: SyntaxNode, scope: Scope, sides: Scope[]): Scope {
  const tokens = childrenOf(node, "Label").map((label) => collector.token(label.from));
  for (const token of tokens)
    for (const side of sides)
      collector.found.joinColumns.push({
        token,
        start: token.start,
        end: token.end,
        scope: { ...side, parent: undefined },
      });
  const names = tokens.map(({ value }) => value);
  const { alias } = aliasOf(collector, node);
  const sources = alias ? [{ alias, name: alias, outputs: names.map((name) => ({ name })), columnAliases: [] }] : [];
  return joinScopes(scope, { ...scope, sources, joined: names });
}

function readSource(collector: Collector, node: SyntaxNode, outer: Scope, left: Scope): Scope {
  const named = aliasOf(collector, node);
  const isLateral = node.children[0]?.rule === "Lateral";
  const [item, ...rest] = node.children.slice(isLateral ? 1 : 0);
  collector.visitAll(rest, outer);
  if (named.alias !== undefined) collector.found.ownNames.push(named.alias);
  const only = (source: Partial<Source>): Scope => inner(outer, [{ ...named, ...source }]);
  switch (item?.rule) {
    case "Query":
      return only({ outputs: readQuery(collector, item, isLateral ? left : outer).outputs });
    case "From": {
      const joined = readFrom(collector, item, outer, left);
      return named.alias === undefined ? joined : only({ outputs: [{ sources: joined.sources }] });
    }
    case "Relation": {
      const { schema, name } = collector.nameOf(item);
      const common = schema === undefined ? outer.commonTables.get(name) : undefined;
      if (common) return only({ name: named.alias ?? name, outputs: [{ sources: [common] }] });
      return only({ ...collector.tableSource(item, named.alias), columnAliases: named.columnAliases });
    }
    default: {
      collector.visitAll(item?.children ?? [], left);
      const name = named.alias ?? (item && collector.token((item.children[0]?.children[0]?.to ?? item.to) - 1).value);
      // A function that returns single values names its one column as it is named itself.
      return only({ name, columnAliases: named.columnAliases.length > 0 || !name ? named.columnAliases : [name] });
    }
  }
}

function joinScopes(one: Scope, other: Scope): Scope {
  const joined = one.joined === "all" || other.joined === "all" ? "all" : [...one.joined, ...other.joined];
  return { ...one, sources: [...one.sources, ...other.sources], joined };
}

export function aliasOf(collector: Collector, node: SyntaxNode): Source {
  const [aliasNode] = childrenOf(node, "Alias");
  const [alias, ...columnAliases] = childrenOf(aliasNode, "Label").map((label) => labelOf(collector, label));
  return { alias, name: alias, columnAliases };
}

function labelOf(collector: Collector, node: SyntaxNode): string {
  return collector.token(node.from).value;
}
