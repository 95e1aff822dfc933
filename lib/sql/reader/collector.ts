import { isIdentifier, isSymbol, isWord, type Token } from "../tokens";
import { OperationReader } from "./operations";
import type { SyntaxNode } from "./parser";
import {
  type ColumnReference,
  type NameReference,
  OUTERMOST,
  type References,
  type Scope,
  type Source,
  type TextReference,
} from "./references";

/** Reads a node that brings names into scope. */
export type ScopeReader = (collector: Collector, node: SyntaxNode, scope: Scope) => unknown;

/** Walks a syntax tree, and notes each reference with the scope that it stands in. */
export class Collector {
  readonly found: References = {
    columns: [],
    joinColumns: [],
    relations: [],
    ownNames: [],
    sourceNames: [],
    types: [],
    functions: [],
    texts: [],
    operations: [],
  };
  readonly operations: OperationReader;
  private readonly columns = new Map<SyntaxNode, ColumnReference>();
  private readonly texts = new Map<SyntaxNode, TextReference>();

  constructor(
    readonly tokens: Token[],
    private readonly scopeReaders: Record<string, ScopeReader>,
  ) {
    this.operations = new OperationReader(tokens, this.columns, this.found.operations);
  }

  visitAll(nodes: SyntaxNode[], scope: Scope): void {
    for (const node of nodes) this.visit(node, scope);
  }

  visit(node: SyntaxNode, scope: Scope): void {
    const reader = this.scopeReaders[node.rule];
    if (reader) reader(this, node, scope);
    else {
      this.visitAll(node.children, scope);
      this.note(node, scope);
      this.operations.note(node);
    }
  }

  /** `schema.name` or `name`, from the last tokens before `to`. */
  nameOf({ from, to }: Pick<SyntaxNode, "from" | "to">): NameReference {
    const [schema, name] = [to - from > 2 ? this.tokens[to - 3] : undefined, this.token(to - 1)];
    return { ...(schema && { schema: schema.value }), name: name.value, start: this.token(from).start, end: name.end };
  }

  token(place: number): Token {
    const token = this.tokens[place];
    if (!token) throw new Error("A node reaches past the last token.");
    return token;
  }

  /** Notes a table or view that is read or written, and gives it as a source of columns. */
  tableSource(node: SyntaxNode, alias?: string): Source {
    const relation = { ...this.nameOf(node), lacksAlias: alias === undefined && node.rule === "Relation" };
    this.found.relations.push(relation);
    return { relation, alias, name: alias ?? relation.name, columnAliases: [] };
  }

  /** Notes a name that can only be a column of this source, as in `UPDATE … SET name`. */
  noteOwnColumn(node: SyntaxNode, source: Source): void {
    const token = this.token(node.from);
    this.found.columns.push({ token, start: token.start, end: token.end, scope: { ...OUTERMOST, sources: [source] } });
  }

  /** The column that is all of this node, once it has been visited. */
  bareColumn(node: SyntaxNode): ColumnReference | undefined {
    const [child] = node.children;
    return this.columns.get(node) ?? (child && isWhole(node, child) ? this.bareColumn(child) : undefined);
  }

  /** The name that PostgreSQL gives an output with no alias. If a column lends it, that is noted on the column. */
  outputName(output: SyntaxNode): string | undefined {
    const lender = nameLender(output);
    const column = lender && this.columns.get(lender);
    if (column) column.namesOutputAt = this.token(output.to - 1).end;
    return lender && this.token(lender.to - 1).value;
  }

  private note(node: SyntaxNode, scope: Scope): void {
    const [first, second] = node.children;
    switch (node.rule) {
      case "Column":
        this.noteColumn(node, scope);
        break;
      case "Text": {
        const text = { token: this.token(node.from) };
        if (node.to - node.from > 1) break;
        this.texts.set(node, text);
        this.found.texts.push(text);
        break;
      }
      case "TypeName":
        this.found.types.push(this.nameOf(node));
        break;
      case "Relation":
        this.found.relations.push(this.nameOf(node));
        break;
      case "FunctionName":
        this.found.functions.push(this.nameOf(node));
        break;
      case "SourceName":
        this.found.sourceNames.push({ name: this.nameOf(node), scope });
        break;
      case "Call":
        this.noteCall(node);
        break;
      case "TypedText":
        this.noteCast(second, first);
        break;
      case "Term":
      case "Cast":
        this.noteCast(first, second);
        break;
      case "Test":
        if (first && second?.rule === "Equality") this.noteComparison(first, second.children.slice(0, 1));
        break;
      case "Case":
        if (first?.rule !== "Test") break;
        for (const when of node.children)
          if (when.rule === "When") this.noteComparison(first, when.children.slice(0, 1));
        break;
      case "XmlItem":
        if (!second) this.outputName(node);
    }
  }

  private noteColumn(node: SyntaxNode, scope: Scope): void {
    const token = this.token(node.to - 1);
    const qualifier = node.to - node.from > 1 ? this.nameOf({ from: node.from, to: node.to - 2 }) : undefined;
    if (isIdentifier(token)) {
      const column = {
        token,
        start: this.token(node.from).start,
        end: token.end,
        scope,
        ...(qualifier && { qualifier }),
      };
      this.columns.set(node, column);
      this.found.columns.push(column);
    } else if (qualifier) this.found.sourceNames.push({ name: qualifier, scope });
  }

  private noteCall({ children: [nameNode, argument] }: SyntaxNode): void {
    if (nameNode && argument && ["nextval", "currval"].includes(this.nameOf(nameNode).name))
      for (const text of this.plainValues(argument)?.texts ?? []) text.namesAnObject = true;
  }

  private noteCast(value: SyntaxNode | undefined, type: SyntaxNode | undefined): void {
    const [nameNode] = type?.rule === "Type" ? type.children : [];
    if (!value || !nameNode) return;
    const name = this.nameOf(nameNode);
    for (const text of this.plainValues(value)?.texts ?? []) {
      if (/^reg[a-z]+$/.test(name.name)) text.namesAnObject = true;
      text.type ??= name;
    }
  }

  /** `type = 'Cat'`, `'Cat' <> type`, `type IN ('Cat')`, and `(type)::text = ANY (ARRAY['Cat'::text])`. */
  private noteComparison(left: SyntaxNode, rights: SyntaxNode[]): void {
    const sides = [left, ...rights].map((side) => this.plainValues(side));
    const [column, ...others] = sides.flatMap((side) => side?.columns ?? []);
    if (!column || others.length > 0) return;
    for (const side of sides) for (const text of side?.texts ?? []) text.column = column;
  }

  /** The columns and strings of a node that holds nothing else but brackets, lists and casts. */
  private plainValues(node: SyntaxNode): { columns: ColumnReference[]; texts: TextReference[] } | undefined {
    const values = { columns: [] as ColumnReference[], texts: [] as TextReference[] };
    const gather = (part: SyntaxNode): boolean => {
      const [column, text] = [this.columns.get(part), this.texts.get(part)];
      if (column) values.columns.push(column);
      if (text) values.texts.push(text);
      if (column || text || part.rule === "Type") return true;
      let place = part.from;
      for (const child of part.children) {
        if (!this.isPunctuation(place, child.from) || !gather(child)) return false;
        place = child.to;
      }
      return this.isPunctuation(place, part.to);
    };
    return gather(node) ? values : undefined;
  }

  private isPunctuation(from: number, to: number): boolean {
    return this.tokens
      .slice(from, to)
      .every(
        (token) =>
          isWord(token, "any", "some", "all", "array", "cast", "as", "null") ||
          ["(", ")", "[", "]", ",", "::"].some((symbol) => isSymbol(token, symbol)),
      );
  }
}

function isWhole(node: SyntaxNode, child: SyntaxNode): boolean {
  return child.from === node.from && child.to === node.to;
}

/** The node whose last token names an output: a column keeps its name through brackets, casts and subscripts. */
function nameLender(node: SyntaxNode): SyntaxNode | undefined {
  const [first, second] = node.children;
  if (node.rule === "Column") return node;
  if (!first) return undefined;
  switch (node.rule) {
    case "Call":
      return first;
    case "Term":
      if (first.from !== node.from) return undefined;
      return node.children.findLast(({ rule }) => rule === "Attribute") ?? nameLender(first);
    case "Group":
      return second ? undefined : nameLender(first);
    case "Cast":
      return second?.rule === "Type" ? nameLender(first) : undefined;
    case "Case": {
      const [last, otherwise] = node.children.slice(-2);
      return last?.rule === "When" && otherwise?.rule === "Test" ? nameLender(otherwise) : undefined;
    }
    default:
      return isWhole(node, first) ? nameLender(first) : undefined;
  }
}
