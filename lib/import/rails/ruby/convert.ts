import type * as Ruby from "@ruby/prism";
import type { Site } from "../report";
import { MAX_DEPTH, MAX_LEVELS, TooDeep } from "./nesting";
import type { CallNode, Node, Parameter, Routine } from "./syntax";
import type { Value } from "./value";

export type Prism = typeof Ruby;

const SITE_BYTES = 160;
const decoder = new TextDecoder();

/** Turns Prism's tree of one file into our much smaller one. */
export class Converter {
  readonly calls: CallNode[] = [];
  private depth = 0;
  private levels = 0;

  constructor(
    private readonly prism: Prism,
    private readonly path: string,
    private readonly bytes: Uint8Array,
  ) {}

  file(program: Ruby.ProgramNode): Node[] {
    return this.all(program.statements.body);
  }

  site(location: Ruby.Location): Site {
    const start = this.bytes.subarray(location.startOffset).subarray(0, Math.min(location.length, SITE_BYTES));
    return { file: this.path, line: location.startLine(), text: decoder.decode(start).split("\n")[0] ?? "" };
  }

  private statements(node: Ruby.Node | null): Node[] {
    if (node instanceof this.prism.StatementsNode) return this.inside(node, () => this.all(node.body));
    if (node instanceof this.prism.ElseNode) return this.statements(node.statements);
    return node ? [this.node(node)] : [];
  }

  /** Converts what lies one level of brackets or blocks further in. */
  private inside<Result>({ location }: Ruby.Node, convert: () => Result): Result {
    this.levels += 1;
    if (this.levels > MAX_LEVELS) throw new TooDeep(location.startLine());
    const result = convert();
    this.levels -= 1;
    return result;
  }

  private all(nodes: Ruby.Node[]): Node[] {
    return nodes.map((node) => this.node(node));
  }

  private node(node: Ruby.Node): Node {
    this.depth += 1;
    if (this.depth > MAX_DEPTH) throw new TooDeep(node.location.startLine());
    const value = this.literal(node);
    const converted: Node = value ? { kind: "value", value } : (this.expression(node) ?? this.statement(node));
    this.depth -= 1;
    return converted;
  }

  private literal(node: Ruby.Node): Value | undefined {
    const { prism } = this;
    if (node instanceof prism.StringNode) return { kind: "string", text: node.unescaped.value };
    if (node instanceof prism.SymbolNode) return { kind: "symbol", text: node.unescaped.value };
    if (node instanceof prism.IntegerNode) return { kind: "number", text: String(node.value) };
    if (node instanceof prism.FloatNode) return { kind: "number", text: node.location.slice().replaceAll("_", "") };
    if (node instanceof prism.TrueNode) return { kind: "boolean", value: true };
    if (node instanceof prism.FalseNode) return { kind: "boolean", value: false };
    if (node instanceof prism.RegularExpressionNode) {
      const flags = [node.isIgnoreCase() && "i", node.isMultiLine() && "m", node.isExtended() && "x"];
      return { kind: "pattern", source: node.unescaped.value, flags: flags.filter(Boolean).join("") };
    }
    return node instanceof prism.NilNode ? { kind: "nil" } : undefined;
  }

  private expression(node: Ruby.Node): Node | undefined {
    const { prism } = this;
    if (node instanceof prism.CallNode) return this.call(node);
    if (node instanceof prism.SelfNode) return { kind: "self" };
    if (node instanceof prism.ArrayNode)
      return { kind: "list", items: this.inside(node, () => this.all(node.elements)) };
    if (node instanceof prism.LocalVariableReadNode) return { kind: "local", name: node.name };
    if (node instanceof prism.ItLocalVariableReadNode) return { kind: "local", name: "_1" };
    if (node instanceof prism.ImplicitNode) return this.node(node.value);
    if (node instanceof prism.LambdaNode) return { kind: "lambda", body: this.statements(node.body) };
    if (node instanceof prism.RangeNode) {
      const [from, to] = [this.statements(node.left), this.statements(node.right)];
      return { kind: "range", from, to, excludesEnd: node.isExcludeEnd() };
    }
    if (node instanceof prism.SplatNode && node.expression)
      return { kind: "splat", operand: this.node(node.expression) };
    if (node instanceof prism.InterpolatedStringNode || node instanceof prism.InterpolatedSymbolNode)
      return { kind: "interpolation", parts: this.all(node.parts) };
    if (node instanceof prism.HashNode) return this.inside(node, () => this.hash(node));
    if (node instanceof prism.KeywordHashNode) return this.hash(node);
    const path = this.constantPath(node);
    return path === undefined ? undefined : { kind: "constant", path };
  }

  private statement(node: Ruby.Node): Node {
    const { prism } = this;
    if (node instanceof prism.ParenthesesNode) return { kind: "sequence", body: this.statements(node.body) };
    if (node instanceof prism.BeginNode || node instanceof prism.EmbeddedStatementsNode)
      return { kind: "sequence", body: this.statements(node.statements) };
    if (node instanceof prism.LocalVariableWriteNode)
      return { kind: "setLocal", name: node.name, value: this.node(node.value) };
    if (node instanceof prism.ConstantWriteNode)
      return { kind: "setConstant", name: node.name, value: this.node(node.value) };
    if (node instanceof prism.SingletonClassNode) return { kind: "singleton", body: this.statements(node.body) };
    if (node instanceof prism.IfNode) return this.condition(node.predicate, node.statements, node.subsequent);
    if (node instanceof prism.UnlessNode) return this.condition(node.predicate, node.elseClause, node.statements);
    if (node instanceof prism.DefNode)
      return { kind: "method", name: node.name, isSingleton: node.receiver !== null, routine: this.routine(node) };
    if (node instanceof prism.ClassNode || node instanceof prism.ModuleNode) {
      const superclass = node instanceof prism.ClassNode ? this.constantPath(node.superclass) : undefined;
      return {
        kind: node instanceof prism.ClassNode ? "class" : "module",
        path: this.constantPath(node.constantPath) ?? node.name,
        superclass,
        site: this.site(node.location),
        body: this.statements(node.body),
      };
    }
    // Only to collect the calls inside.
    for (const child of node.compactChildNodes()) this.statements(child);
    return { kind: "other" };
  }

  private condition(test: Ruby.Node, whenTrue: Ruby.Node | null, whenFalse: Ruby.Node | null): Node {
    return {
      kind: "condition",
      test: this.node(test),
      whenTrue: this.statements(whenTrue),
      whenFalse: this.statements(whenFalse),
    };
  }

  private call(node: Ruby.CallNode): CallNode {
    const given = node.arguments_;
    const call: CallNode = {
      kind: "call",
      receiver: node.receiver ? this.node(node.receiver) : undefined,
      name: node.name,
      args: given ? this.inside(given, () => this.all(given.arguments_)) : [],
      block: this.block(node.block),
      site: this.site(node.location),
    };
    this.calls.push(call);
    return call;
  }

  /** `&:to_s` stands for a block that calls `to_s` on what it is given. */
  private block(node: Ruby.Node | null): Routine | undefined {
    if (node instanceof this.prism.BlockNode) return this.routine(node);
    const symbol = node instanceof this.prism.BlockArgumentNode ? node.expression : null;
    if (!(symbol instanceof this.prism.SymbolNode)) return undefined;
    const [name, site] = [symbol.unescaped.value, this.site(symbol.location)];
    return {
      parameters: [{ kind: "positional", name: "_1" }],
      body: [{ kind: "call", receiver: { kind: "local", name: "_1" }, name, args: [], site }],
    };
  }

  private hash({ elements }: Ruby.HashNode | Ruby.KeywordHashNode): Node {
    return { kind: "hash", entries: elements.map((element) => this.entry(element)) };
  }

  private entry(element: Ruby.Node): { key?: Node; value: Node } {
    if (element instanceof this.prism.AssocNode)
      return { key: this.node(element.key), value: this.node(element.value) };
    const operand = element instanceof this.prism.AssocSplatNode ? element.value : null;
    return { value: operand ? this.node(operand) : { kind: "other" } };
  }

  private routine({ parameters, body }: Ruby.BlockNode | Ruby.DefNode): Routine {
    return { parameters: this.parameters(parameters), body: this.statements(body) };
  }

  private parameters(node: Ruby.Node | null): Parameter[] {
    const { prism } = this;
    if (node instanceof prism.BlockParametersNode) return this.parameters(node.parameters);
    if (node instanceof prism.ItParametersNode || node instanceof prism.NumberedParametersNode)
      return [{ kind: "positional", name: "_1" }];
    if (!(node instanceof prism.ParametersNode)) return [];
    const read = (kind: Parameter["kind"], nodes: (Ruby.Node | null)[]): Parameter[] =>
      nodes
        .filter((parameter) => parameter !== null)
        .map((parameter) => ({
          kind,
          name: "name" in parameter ? String(parameter.name) : "",
          fallback:
            parameter instanceof prism.OptionalParameterNode || parameter instanceof prism.OptionalKeywordParameterNode
              ? this.node(parameter.value)
              : undefined,
        }));
    return [
      ...read("positional", [...node.requireds, ...node.optionals]),
      ...read("rest", [node.rest]),
      ...read("keyword", node.keywords),
      ...read("keywordRest", [node.keywordRest]),
    ];
  }

  private constantPath(node: Ruby.Node | null): string | undefined {
    if (node instanceof this.prism.ConstantReadNode) return node.name;
    if (!(node instanceof this.prism.ConstantPathNode)) return undefined;
    const parent = node.parent ? this.constantPath(node.parent) : "";
    return parent === undefined ? undefined : `${parent}::${node.name}`;
  }
}
