import type { CallExpression, Node, ObjectExpression, OptionalCallExpression, Statement } from "@babel/types";
import { ModelwrightError } from "../../../design/error";
import type { SourceFile } from "../../imported";
import { bind, declare, nameOf } from "./bindings";
import { binaryResult, methodResult, objectFunctionResult } from "./operations";
import { isKind, isPrimitive, type Scope, type Site, unknownAt, type Value } from "./value";

/** 10,000 tables of 50 columns take about a quarter of this. */
const MOST_STEPS = 30_000_000;
const DEEPEST = 500;

/**
 * Works out what expressions stand for, from their syntax alone. It follows constants, spreads and the project's own
 * small functions; calls to Drizzle are only written down, and all else is unknown. No imported code ever runs.
 */
export class Evaluator {
  private steps = 0;
  private depth = 0;

  constructor(private readonly exported: (file: SourceFile, name: string, site: Site) => Value) {}

  evaluate(node: Node, scope: Scope): Value {
    const site = { file: scope.file, node };
    if (this.depth > DEEPEST) return unknownAt(site);
    this.depth += 1;
    try {
      const value = this.valueOf(node, scope, site);
      // Text and lists can double at each step, so their size counts too.
      this.spend(1 + (typeof value === "string" ? value.length >> 4 : 0), site);
      return value;
    } finally {
      this.depth -= 1;
    }
  }

  call(callee: Value, args: Value[], site: Site): Value {
    if (isKind(callee, "path")) {
      const last = callee.steps.at(-1);
      const isMethod = last !== undefined && last.args === undefined;
      // These are kept for every column, and unlike a spread, `slice` and `concat` leave no spare room in a list.
      const step = { name: isMethod ? last.name : "", args: args.slice(), site };
      return { kind: "path", steps: (isMethod ? callee.steps.slice(0, -1) : callee.steps).concat(step) };
    }
    if (!isKind(callee, "closure") || callee.node.async) return unknownAt(site);
    const scope: Scope = { file: callee.scope.file, parent: callee.scope, names: new Map() };
    for (const [place, parameter] of callee.node.params.entries()) {
      if (parameter.type === "RestElement") bind(this, parameter.argument, () => args.slice(place), scope);
      else bind(this, parameter, () => args[place], scope);
    }
    const { body } = callee.node;
    return body.type === "BlockStatement" ? this.returned(body.body, scope)?.value : this.evaluate(body, scope);
  }

  member(owner: Value, key: Value, site: Site): Value {
    if (typeof key !== "string" && typeof key !== "number") return unknownAt(site);
    if (owner instanceof Map)
      return owner.has(String(key)) ? owner.get(String(key)) : [...owner].find(([name]) => name.startsWith("..."))?.[1];
    if (Array.isArray(owner))
      return key === "length" ? owner.length : typeof key === "number" ? owner[key] : unknownAt(site);
    if (isKind(owner, "namespace")) return this.exported(owner.file, String(key), site);
    if (owner === undefined || owner === null) return undefined;
    if (isKind(owner, "template"))
      return {
        kind: "path",
        steps: [
          { name: "sql", args: [owner], site },
          { name: String(key), site },
        ],
      };
    if (!isKind(owner, "path")) return unknownAt(site);
    const last = owner.steps.at(-1);
    const labels =
      key === "enumValues" && (last?.name === "pgEnum" || last?.name === "enum") ? last.args?.[1] : undefined;
    this.spend(owner.steps.length >> 2, site);
    if (labels) return labels instanceof Map ? [...labels.values()] : labels;
    return { kind: "path", steps: [...owner.steps, { name: String(key), site }] };
  }

  private valueOf(node: Node, scope: Scope, site: Site): Value {
    const of = (inner: Node): Value => this.evaluate(inner, scope);
    switch (node.type) {
      case "StringLiteral":
      case "NumericLiteral":
      case "BooleanLiteral":
        return node.value;
      case "BigIntLiteral":
        return BigInt(node.value);
      case "NullLiteral":
        return null;
      case "Identifier": {
        const found = lookUp(node.name, scope);
        return found ? relocated(found(), site) : node.name === "undefined" ? undefined : unknownAt(site);
      }
      case "TSAsExpression":
      case "TSSatisfiesExpression":
      case "TSNonNullExpression":
      case "TSTypeAssertion":
      case "TSInstantiationExpression":
        return of(node.expression);
      case "TemplateLiteral": {
        const values = node.expressions.map(of);
        if (!values.every(isPrimitive)) return unknownAt(site);
        return node.quasis
          .map(({ value }, place) => `${value.cooked}${place < values.length ? values[place] : ""}`)
          .join("");
      }
      case "TaggedTemplateExpression": {
        const tag = of(node.tag);
        if (nameOf(node.tag) === "sql" && !lookUp("sql", scope)) return { ...unknownAt(site), missing: "sql" };
        if (!isKind(tag, "path") || tag.steps.at(-1)?.name !== "sql") return unknownAt(site);
        const texts = node.quasi.quasis.map(({ value }) => value.cooked ?? value.raw);
        return { kind: "template", texts, values: node.quasi.expressions.map(of) };
      }
      case "ArrayExpression":
        return this.items(node.elements, scope);
      case "ObjectExpression":
        return this.object(node, scope);
      case "ArrowFunctionExpression":
      case "FunctionExpression":
      case "FunctionDeclaration":
        return { kind: "closure", node, scope };
      case "MemberExpression":
      case "OptionalMemberExpression":
        return this.member(of(node.object), node.computed ? of(node.property) : nameOf(node.property), site);
      case "CallExpression":
      case "OptionalCallExpression":
        return this.callResult(node, scope, site);
      case "NewExpression": {
        if (nameOf(node.callee) === "QueryBuilder") return { kind: "path", steps: [] };
        // A fixed date is only ever a default, for which its text does as well.
        const [text, ...rest] = nameOf(node.callee) === "Date" ? this.items(node.arguments, scope) : [];
        const isFixed = typeof text === "string" && rest.length === 0 && !Number.isNaN(Date.parse(text));
        return isFixed ? new Date(text).toISOString() : unknownAt(site);
      }
      case "UnaryExpression": {
        const value = of(node.argument);
        if (node.operator === "-" && (typeof value === "number" || typeof value === "bigint")) return -value;
        return node.operator === "!" && !isKind(value, "unknown") ? !value : unknownAt(site);
      }
      case "BinaryExpression":
        return binaryResult(node.operator, of(node.left), of(node.right)) ?? unknownAt(site);
      case "LogicalExpression": {
        const left = of(node.left);
        const isSettled =
          node.operator === "??" ? left !== null && left !== undefined : Boolean(left) === (node.operator === "||");
        return isSettled || isKind(left, "unknown") ? left : of(node.right);
      }
      case "ConditionalExpression": {
        const test = of(node.test);
        return isKind(test, "unknown") ? test : of(test ? node.consequent : node.alternate);
      }
      default:
        return unknownAt(site);
    }
  }

  private callResult(node: CallExpression | OptionalCallExpression, scope: Scope, site: Site): Value {
    const { callee } = node;
    const args = (): Value[] => this.items(node.arguments, scope);
    if (callee.type !== "MemberExpression" || callee.computed) {
      if (nameOf(callee) === "BigInt" || nameOf(callee) === "String") return args()[0];
      if (callee.type === "Identifier" && !lookUp(callee.name, scope))
        return { ...unknownAt(site), missing: callee.name };
      return this.call(this.evaluate(callee, scope), args(), site);
    }
    const name = nameOf(callee.property);
    if (nameOf(callee.object) === "Object") return objectFunctionResult(name, args()[0]) ?? unknownAt(site);
    const owner = this.evaluate(callee.object, scope);
    if (isKind(owner, "unknown")) return owner;
    if (typeof owner !== "string" && !Array.isArray(owner))
      return this.call(this.member(owner, name, site), args(), site);
    this.spend(owner.length, site);
    return methodResult(owner, name, args(), (closure, given) => this.call(closure, given, site)) ?? unknownAt(site);
  }

  private items(nodes: (Node | null)[], scope: Scope): Value[] {
    return nodes.flatMap((node): Value[] => {
      if (node?.type !== "SpreadElement") return [node ? this.evaluate(node, scope) : undefined];
      const [spread, site] = [this.evaluate(node.argument, scope), { file: scope.file, node }];
      this.spend(Array.isArray(spread) ? spread.length : 0, site);
      // A list from Drizzle, such as that of `crudPolicy`, means the same whether or not it is spread.
      if (isKind(spread, "path") && spread.steps[0]?.name === "crudPolicy") return [spread];
      return Array.isArray(spread) ? spread : [unknownAt(site)];
    });
  }

  /** What cannot be named is kept under a key that starts with `...`, so that it is reported. */
  private object(node: ObjectExpression, scope: Scope): Value {
    const entries = new Map<string, Value>();
    for (const property of node.properties) {
      const site = { file: scope.file, node: property };
      if (property.type === "SpreadElement") {
        const spread = this.evaluate(property.argument, scope);
        this.spend(spread instanceof Map ? spread.size : 0, site);
        if (spread instanceof Map) for (const [key, value] of spread) entries.set(key, value);
        else if (spread) entries.set(`...${property.start}`, unknownAt(site));
        continue;
      }
      const key = property.computed ? this.evaluate(property.key, scope) : nameOf(property.key);
      if (!isPrimitive(key)) entries.set(`...${property.start}`, unknownAt(site));
      else if (property.type === "ObjectMethod") entries.set(String(key), { kind: "closure", node: property, scope });
      else entries.set(String(key), this.evaluate(property.value, scope));
    }
    return entries;
  }

  /** Nothing when the statements end without a `return`. One that might change a value makes the result unknown. */
  private returned(statements: Statement[], scope: Scope): { value: Value } | undefined {
    for (const statement of statements) {
      const unknown = { value: unknownAt({ file: scope.file, node: statement }) };
      if (statement.type === "ReturnStatement")
        return { value: statement.argument ? this.evaluate(statement.argument, scope) : undefined };
      if (statement.type === "IfStatement") {
        const test = this.evaluate(statement.test, scope);
        if (isKind(test, "unknown")) return unknown;
        const branch = test ? statement.consequent : statement.alternate;
        const inner = { file: scope.file, parent: scope, names: new Map() };
        const result = branch && this.returned(branch.type === "BlockStatement" ? branch.body : [branch], inner);
        if (result) return result;
      } else if (declare(this, statement, scope).length === 0 && !statement.type.startsWith("TS")) return unknown;
    }
    return undefined;
  }

  private spend(steps: number, { file, node }: Site): void {
    this.steps += steps;
    if (this.steps <= MOST_STEPS) return;
    throw new ModelwrightError(
      `${file.path}, line ${node.loc?.start.line}: reading this takes more than ${MOST_STEPS.toLocaleString("en-US")} steps. Import only the files that declare tables.`,
    );
  }
}

function lookUp(name: string, scope: Scope | undefined): (() => Value) | undefined {
  return scope && (scope.names.get(name) ?? lookUp(name, scope.parent));
}

/** An unknown import is reported where it is used. */
function relocated(value: Value, site: Site): Value {
  return isKind(value, "unknown") && value.site.node.type.startsWith("Import") ? unknownAt(site) : value;
}
