import { isSymbol, isWord, type Token } from "../tokens";
import type { SyntaxNode } from "./parser";
import type { ColumnReference, Operand, Operation } from "./references";

const UNKNOWN: Operand = { kind: "unknown" };
const BOOLEAN: Operand = { kind: "typed", type: "boolean" };
const CONSTANTS = new Map([
  ["true", "boolean"],
  ["false", "boolean"],
  ["current_date", "date"],
  ["current_timestamp", "timestamptz"],
  ["localtimestamp", "timestamp"],
  ["current_user", "text"],
]);
const ORDERINGS = ["<", ">", "<=", ">="];
/** From the loosest. Any other operator binds between the first two. */
const PRECEDENCE = [ORDERINGS, [], ["+", "-"], ["*", "/", "%"], ["^"], ["at"]];

/** Notes what is done with the values of a syntax tree. It is given each node after the node's children. */
export class OperationReader {
  private readonly operands = new Map<SyntaxNode, Operand>();

  constructor(
    private readonly tokens: Token[],
    private readonly columns: ReadonlyMap<SyntaxNode, ColumnReference>,
    private readonly found: Operation[],
  ) {}

  note(node: SyntaxNode): void {
    this.operands.set(node, this.read(node));
  }

  of(node: SyntaxNode | undefined): Operand {
    return (node && this.operands.get(node)) ?? UNKNOWN;
  }

  private read(node: SyntaxNode): Operand {
    const { rule, from, to, children } = node;
    const [first, second] = children;
    switch (rule) {
      case "Column": {
        const column = this.columns.get(node);
        return column ? { kind: "column", column } : UNKNOWN;
      }
      case "Text":
        return to - from === 1 ? { kind: "text", value: this.tokens[from]?.value ?? "" } : UNKNOWN;
      case "TypedText":
        return this.typed(first);
      case "Cast":
        return second?.rule === "Type" ? this.cast(this.of(first), second) : UNKNOWN;
      case "Group":
        return first?.rule === "Test" && !second ? this.of(first) : UNKNOWN;
      case "Term":
        return this.readTerm(node);
      case "Value":
        return children.every((child) => child.rule === "Term") ? this.readOperators(children) : UNKNOWN;
      case "Call":
        return this.readCall(node);
      case "Case":
        return this.readCase(node);
      case "Test":
        return this.readTest(node);
      case "SortKey":
      case "GroupKey":
        return second ? UNKNOWN : this.apply("order by", [this.of(first)]);
      default:
        return UNKNOWN;
    }
  }

  private apply(name: string, operands: Operand[]): Operation {
    const operation: Operation = { kind: "operation", name, operands };
    this.found.push(operation);
    return operation;
  }

  private typed(type: SyntaxNode | undefined): Operand & { kind: "typed" } {
    const words = this.tokens.slice(type?.from, type?.to).map(({ value }) => value);
    return { kind: "typed", type: words.join(" ").replace(/ ?([.[\]]) ?/g, "$1") };
  }

  private cast(value: Operand, type: SyntaxNode): Operand {
    const result = this.typed(type);
    this.apply("cast", [value, result]);
    return result;
  }

  private readTerm({ from, to, children }: SyntaxNode): Operand {
    const sign = isSymbol(this.tokens[from], "-") ? 1 : 0;
    const [token, first] = [this.tokens[from + sign], children[0]];
    const isNode = first?.from === from + sign;
    let [value, place] = isNode ? [this.of(first), first.to] : [constantOf(token), from + sign + 1];
    // These two have a syntax of their own, and so no node.
    const isForm = !isNode && isWord(token, "extract", "trim") && isSymbol(this.tokens[first?.to ?? -1], ")");
    if (isForm && first) [value, place] = [this.apply(token?.value ?? "", [this.of(first)]), first.to + 1];
    for (const child of children.slice(isNode || isForm ? 1 : 0)) {
      if (child.rule !== "Type" || child.from !== place + 1) return UNKNOWN;
      [value, place] = [this.cast(value, child), child.to];
    }
    return place !== to ? UNKNOWN : sign ? this.apply("-", [value]) : value;
  }

  /** The grammar leaves a row of terms, whose loosest operator is the last to be applied. */
  private readOperators(terms: SyntaxNode[]): Operand {
    const signs = terms.slice(0, -1).map(({ to }) => this.tokens[to]?.value ?? "");
    const levels = signs.map((sign) => Math.abs(PRECEDENCE.findIndex((level) => level.includes(sign))));
    const values = terms.map((term) => this.of(term));
    while (signs.length > 0) {
      const place = levels.indexOf(Math.max(...levels));
      const [sign = ""] = signs.splice(place, 1);
      levels.splice(place, 1);
      values.splice(place, 2, this.apply(ORDERINGS.includes(sign) ? "<" : sign, values.slice(place, place + 2)));
    }
    return values[0] ?? UNKNOWN;
  }

  private readCall({ children: [name, ...rest] }: SyntaxNode): Operand {
    if (!name || name.to - name.from > 1) return UNKNOWN;
    const start = name.to + (isWord(this.tokens[name.to + 1], "distinct", "all") ? 2 : 1);
    const values = this.listFrom(start, rest);
    return values ? this.apply(this.tokens[name.from]?.value ?? "", values) : UNKNOWN;
  }

  /** The values from this token to the closing bracket, if only commas stand between them. */
  private listFrom(start: number, nodes: SyntaxNode[]): Operand[] | undefined {
    if (isSymbol(this.tokens[start], ")") || isSymbol(this.tokens[start], "*")) return [];
    const values: Operand[] = [];
    let place = start;
    for (const node of nodes) {
      if (node.from !== place || node.rule !== "Test") return undefined;
      values.push(this.of(node));
      if (isSymbol(this.tokens[node.to], ")")) return values;
      if (!isSymbol(this.tokens[node.to], ",")) return undefined;
      place = node.to + 1;
    }
    return undefined;
  }

  private readCase({ children }: SyntaxNode): Operand {
    const subject = children[0]?.rule === "Test" ? children[0] : undefined;
    const results = children.flatMap((child, place) => {
      if (child.rule !== "When")
        return place > 0 && children[place - 1]?.rule === "When" ? [children.slice(place)] : [];
      const then = child.children.findIndex(({ from }) => isWord(this.tokens[from - 1], "then"));
      const test = this.of(child.children[0]);
      if (then === 1) this.apply(subject ? "=" : "where", subject ? [this.of(subject), test] : [test]);
      return [child.children.slice(then)];
    });
    return this.apply(
      "case",
      results.map(([result, more]) => (more ? BOOLEAN : this.of(result))),
    );
  }

  private readTest(node: SyntaxNode): Operand {
    const { from, to, children } = node;
    const [left, ...rest] = children;
    const value = this.of(left);
    if (left && left.to < to) this.readPredicate(value, left.to, to, rest);
    const isBare = left?.to === to;
    if (isBare && (left.from > from || this.isCondition(node))) this.apply("where", [value]);
    return isBare && left.from === from ? value : BOOLEAN;
  }

  private readPredicate(value: Operand, from: number, to: number, [first, second]: SyntaxNode[]): void {
    const word = this.tokens.slice(from, to).find((token) => !isWord(token, "not", "is"))?.value;
    const [right] = first?.rule === "Equality" ? first.children : [];
    if (right?.rule === "Value") this.apply("=", [value, this.of(right)]);
    else if (right && right.to === first?.to)
      for (const item of this.listFrom(right.from + 1, right.children) ?? []) this.apply("=", [value, item]);
    else if (word === "true" || word === "false") this.apply("where", [value]);
    else if (word === "like" || word === "ilike") this.apply(word, [value, this.of(first)]);
    else if (word === "between" && second?.to === to)
      for (const bound of [first, second]) this.apply("<", [value, this.of(bound)]);
  }

  private isCondition({ from, to }: SyntaxNode): boolean {
    const [before, after] = [this.tokens[from - 1], this.tokens[to]];
    if (isWord(after, "preceding", "following")) return false;
    const isClause = isSymbol(before, "(") && isWord(this.tokens[from - 2], "using", "check");
    return isClause || isWord(before, "where", "having", "and", "or") || isWord(after, "and", "or");
  }
}

function constantOf(token: Token | undefined): Operand {
  if (token?.kind === "number") return { kind: "typed", type: /^\d+$/.test(token.value) ? "integer" : "numeric" };
  const type = token?.kind === "word" && CONSTANTS.get(token.value);
  return type ? { kind: "typed", type } : isWord(token, "null") ? { kind: "null" } : UNKNOWN;
}
