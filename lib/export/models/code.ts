// The text of one declaration. A new export and an edit in place both write it here.
import { isRecord } from "../../design/same";
import { array, call, chain, type Expression, text } from "../typescript/expression";
import { propertyKey } from "../typescript/identifier";
import { print } from "../typescript/print";
import { type ClassDeclaration, type Declaration, type Options, RULE_BUILDERS } from "./declarations";

/** Stands in the options for a value that keeps the text it has in the file. */
export class Verbatim {
  constructor(readonly code: string) {}
}

export function valueExpression(value: unknown): Expression {
  if (value instanceof Verbatim) return value.code;
  if (typeof value === "string") return text(value);
  if (Array.isArray(value)) return array(value.map(valueExpression));
  if (!isRecord(value)) return String(value);
  if (typeof value.$name === "string") return value.$name;
  if (typeof value.$file === "string") return chain(call("new URL", text(`./${value.$file}`), "import.meta.url"));
  const entries = Object.entries(value).map(([key, item]) => ({ key: propertyKey(key), value: valueExpression(item) }));
  return { kind: "object", entries, expanded: false };
}

/** A call with the options last, if there are any. */
export function callExpression(callee: string, args: unknown[], options: Options): Expression {
  return chain(call(callee, ...args.map(valueExpression), Object.keys(options).length > 0 && valueExpression(options)));
}

/** `before` is all that comes before the call, such as `name = `. The first line is not indented. */
export function declarationCode(declaration: Declaration, before: string, after: string, indent: string): string {
  const { builder, typeArgument, args, options } = declaration;
  const callee = `${RULE_BUILDERS.includes(builder) ? "this." : ""}${builder}${typeArgument ? `<${typeArgument}>` : ""}`;
  return print(before, callExpression(callee, args, options), after, indent).trimStart();
}

/** What follows `extends`. */
export function baseCode(
  { parent = "Model", options }: Pick<ClassDeclaration, "parent" | "options">,
  before: string,
): string {
  if (Object.keys(options).length === 0) return before + parent;
  return print(before, callExpression(`${parent}.with`, [], options), " {").slice(0, -2);
}
