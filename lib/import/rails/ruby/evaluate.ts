import { demodulize, type Inflector } from "../../../design/inflector";
import type { Nesting, Program } from "./program";
import type { CallNode, Node, Routine } from "./syntax";
import { entriesOf, isTruthy, stringValue, textOf, UNKNOWN, type Value } from "./value";

export interface Scope {
  program: Program;
  inflector: Inflector;
  nesting: Nesting;
  self: Value;
  locals: Map<string, Value>;
  /** One `map` inside another is not followed, since the work would multiply. */
  isInMap?: boolean;
}

const MAPPERS = new Set(["map", "to_h", "index_by", "index_with"]);

/** Far above any real name, default or list. It stops constants that double one another. */
const MAX_LENGTH = 1_000_000;

/** The address that HTML's email input accepts, which Ruby's standard library has as a constant. */
const DOMAIN_LABEL = "[a-zA-Z\\d](?:[a-zA-Z\\d-]{0,61}[a-zA-Z\\d])?";
const EMAIL_PATTERN: Value = {
  kind: "pattern",
  source: `\\A[\\w.!#$%&'*+/=?^\`{|}~-]+@${DOMAIN_LABEL}(?:\\.${DOMAIN_LABEL})*\\z`,
  flags: "",
};

const constantValues = new WeakMap<Node, Value>();

/** Works out literals, constants and the usual ways to build a name from them. Anything else is unknown. */
export function evaluate(node: Node, scope: Scope): Value {
  switch (node.kind) {
    case "value":
      return node.value;
    case "list":
      return { kind: "list", items: evaluateAll(node.items, scope) };
    case "range":
      return { ...node, from: resultOf(node.from, scope), to: resultOf(node.to, scope) };
    case "hash":
      return evaluateHash(node.entries, scope);
    case "interpolation":
      return concatenate(node.parts.map((part) => evaluate(part, scope)));
    case "constant":
      return evaluateConstant(node.path, scope);
    case "local":
      return scope.locals.get(node.name) ?? UNKNOWN;
    case "self":
      return scope.self;
    case "lambda":
      return { kind: "lambda", result: resultOf(node.body, scope) };
    case "sequence":
      return resultOf(node.body, scope);
    case "call":
      return evaluateCall(node, scope);
    default:
      return UNKNOWN;
  }
}

export function evaluateAll(nodes: readonly Node[], scope: Scope): Value[] {
  const values = nodes.flatMap((node) => {
    const value = evaluate(node.kind === "splat" ? node.operand : node, scope);
    return node.kind === "splat" && value.kind === "list" ? value.items : [value];
  });
  return values.length > MAX_LENGTH ? [UNKNOWN] : values;
}

/** What a body of one expression gives. */
export function resultOf([first, ...rest]: readonly Node[], scope: Scope): Value {
  return first === undefined ? { kind: "nil" } : rest.length === 0 ? evaluate(first, scope) : UNKNOWN;
}

/** The scope inside a block or method that is given these arguments. */
export function enter({ parameters }: Routine, args: readonly Value[], scope: Scope): Scope {
  const inner = { ...scope, locals: new Map(scope.locals) };
  const takesKeywords = parameters.some(({ kind }) => kind === "keyword" || kind === "keywordRest");
  const positional = [...args];
  const keywords = new Map(takesKeywords && args.at(-1)?.kind === "hash" ? entriesOf(positional.pop()) : []);
  for (const { kind, name, fallback } of parameters) {
    let given: Value | undefined;
    if (kind === "positional") given = positional.shift();
    else if (kind === "rest") given = { kind: "list", items: positional };
    else if (kind === "keywordRest") given = { kind: "hash", entries: keywords };
    else {
      given = keywords.get(name);
      keywords.delete(name);
    }
    inner.locals.set(name, given ?? (fallback ? evaluate(fallback, inner) : UNKNOWN));
  }
  return inner;
}

function evaluateHash(entries: { key?: Node; value: Node }[], scope: Scope): Value {
  const map = new Map<string, Value>();
  for (const entry of entries) {
    const value = evaluate(entry.value, scope);
    const key = entry.key && textOf(evaluate(entry.key, scope));
    if (key !== undefined) map.set(key, value);
    else if (entry.key || value.kind !== "hash") return UNKNOWN;
    else for (const [name, spread] of value.entries) map.set(name, spread);
  }
  return { kind: "hash", entries: map };
}

function evaluateConstant(path: string, scope: Scope): Value {
  const name = scope.program.resolve(path, scope.nesting);
  const constant = scope.program.constants.get(name) ?? scope.program.inheritedConstant(name, scope.nesting);
  if (!constant) {
    if (name === "URI::MailTo::EMAIL_REGEXP") return EMAIL_PATTERN;
    const isValue = /^[A-Z\d_]+$/.test(demodulize(name)) && !scope.program.namespaces.has(name);
    return isValue ? UNKNOWN : { kind: "constant", name };
  }
  if (!constantValues.has(constant.value)) {
    // Set first, for a constant that refers to itself.
    constantValues.set(constant.value, UNKNOWN);
    const own = { ...scope, nesting: constant.nesting, self: UNKNOWN, locals: new Map(), isInMap: false };
    constantValues.set(constant.value, evaluate(constant.value, own));
  }
  return constantValues.get(constant.value) ?? UNKNOWN;
}

function evaluateCall({ receiver, name, args, block }: CallNode, scope: Scope): Value {
  if (block) {
    const isLambda = receiver ? name === "new" : name === "lambda" || name === "proc";
    if (isLambda) return { kind: "lambda", result: resultOf(block.body, scope) };
    return receiver && MAPPERS.has(name) && !scope.isInMap
      ? mapList(evaluate(receiver, scope), name, block, scope)
      : UNKNOWN;
  }
  const [argument] = evaluateAll(args, scope);
  if (name === "BigDecimal" && argument) return argument;
  const target = receiver ? evaluate(receiver, scope) : scope.self;
  if (target.kind === "unknown" || name === "freeze" || name === "dup" || name === "itself") return target;
  if (argument) return combine(target, name, argument);
  if (name === "!") return { kind: "boolean", value: !isTruthy(target) };
  if (target.kind === "hash" && name === "keys")
    return { kind: "list", items: [...target.entries.keys()].map(stringValue) };
  if (target.kind === "hash" && name === "values") return { kind: "list", items: [...target.entries.values()] };
  if (target.kind === "list" && name === "to_h") return hashOf(target.items);
  const text = textOf(target);
  if (text !== undefined && name === "to_sym") return { kind: "symbol", text };
  const result = text === undefined ? undefined : transform(text, name, scope.inflector);
  return result === undefined ? UNKNOWN : stringValue(result);
}

function mapList(list: Value, method: string, block: Routine, scope: Scope): Value {
  if (list.kind !== "list") return UNKNOWN;
  const items = list.items.map((item): Value => {
    const result = resultOf(block.body, enter(block, [item], { ...scope, isInMap: true }));
    if (method === "index_by") return { kind: "list", items: [result, item] };
    return method === "index_with" ? { kind: "list", items: [item, result] } : result;
  });
  return method === "map" ? { kind: "list", items } : hashOf(items);
}

function hashOf(pairs: readonly Value[]): Value {
  const entries = new Map<string, Value>();
  for (const pair of pairs) {
    const [key, value] = pair.kind === "list" ? pair.items : [];
    const name = textOf(key);
    if (name === undefined || !value) return UNKNOWN;
    entries.set(name, value);
  }
  return { kind: "hash", entries };
}

function combine(target: Value, method: string, argument: Value): Value {
  if (target.kind === "hash" && method === "[]") return target.entries.get(textOf(argument) ?? "") ?? { kind: "nil" };
  if (target.kind === "hash" && argument.kind === "hash" && method === "merge")
    return { kind: "hash", entries: new Map([...target.entries, ...argument.entries]) };
  return method === "+" && target.kind === "string" ? concatenate([target, argument]) : UNKNOWN;
}

function concatenate(parts: Value[]): Value {
  const texts = parts.map(textOf);
  const length = texts.reduce((sum, text) => sum + (text?.length ?? Number.POSITIVE_INFINITY), 0);
  return length > MAX_LENGTH ? UNKNOWN : stringValue(texts.join(""));
}

function transform(text: string, method: string, inflector: Inflector): string | undefined {
  switch (method) {
    case "name":
    case "model_name":
    case "to_s":
      return text;
    case "strip":
    case "chomp":
      return text.trim();
    case "squish":
      return text.trim().replace(/\s+/g, " ");
    case "downcase":
      return text.toLowerCase();
    case "demodulize":
      return demodulize(text);
    case "underscore":
    case "camelize":
      return inflector[method](text);
    case "param_key":
      return inflector.underscore(text).replaceAll("/", "_");
    case "pluralize":
      return inflector.plural(text);
    case "singularize":
      return inflector.singular(text);
    case "classify":
      return inflector.camelize(inflector.singular(text));
    default:
      return undefined;
  }
}
