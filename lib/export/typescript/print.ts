import { docComment } from "./comment";
import type { Call, Entry, Expression } from "./expression";
import { fits, INDENT } from "./line";

/**
 * Writes `before`, the expression and `after`, broken into lines as Biome and Prettier would.
 * Those run only asynchronously or natively, and an export has to be a plain function in the browser too.
 */
export function print(before: string, expression: Expression, after = "", indent = ""): string {
  const line = flat(expression);
  const whole = `${indent}${before}${line ?? ""}${after}`;
  if (line !== undefined && fits(whole)) return whole;
  if (typeof expression === "string" || expression.kind === "template") return whole;
  const inner = indent + INDENT;
  switch (expression.kind) {
    case "object": {
      const lines = expression.entries.flatMap((entry) => printEntry(entry, inner));
      return lines.length === 0 ? whole : [`${indent}${before}{`, ...lines, `${indent}}${after}`].join("\n");
    }
    case "array":
      return expression.items.length === 0 ? whole : printList(`${before}[`, expression.items, `]${after}`, indent);
    case "arrow": {
      const { head, body } = expression;
      if (isObject(body)) return print(`${before}${head} => (`, body, `)${after}`, indent);
      if (opener(body)) return print(`${before}${head} => `, body, after, indent);
      return `${indent}${before}${head} =>\n${print("", body, after, inner)}`;
    }
    case "chain":
      if (before.endsWith("= ") && !fits(`${indent}${before}${expression.head.callee}(`))
        return `${indent}${before.trimEnd()}\n${print("", expression, after, inner)}`;
      return printChain(before, expression.head, expression.links, after, indent);
  }
}

function printEntry({ key, value, comment }: Entry, indent: string): string[] {
  const isLongText = typeof value === "string" && key.length > 4 && !fits(`${indent}${key}: ${value},`);
  const printed = isLongText ? `${indent}${key}:\n${indent}${INDENT}${value},` : print(`${key}: `, value, ",", indent);
  return [...docComment(comment, indent), printed];
}

function printList(open: string, items: Expression[], close: string, indent: string): string {
  return [indent + open, ...items.map((item) => print("", item, ",", indent + INDENT)), indent + close].join("\n");
}

function printChain(before: string, head: Call, links: Call[], after: string, indent: string): string {
  const [only, ...more] = links;
  if (!only) return printCall(before, head, after, indent);
  if (more.length === 0) {
    const start = flatCall(head);
    if (start !== undefined && only.args.length > 0 && fits(`${indent}${before}${start}.${only.callee}(`))
      return printCall(`${before}${start}.`, only, after, indent);
    const last = flatCall(only);
    if (last !== undefined) return printCall(before, head, `.${last}${after}`, indent, false);
  }
  const rest = links.map((link, place) => printCall(".", link, place === more.length ? after : "", indent + INDENT));
  return [printCall(before, head, "", indent), ...rest].join("\n");
}

function printCall(before: string, call: Call, after: string, indent: string, mayStayFlat = true): string {
  const line = flatCall(call);
  const whole = `${indent}${before}${line ?? ""}${after}`;
  const last = call.args.at(-1);
  if (last === undefined || (mayStayFlat && line !== undefined && fits(whole))) return whole;
  // A last argument that opens a bracket stays on the line of the call, if all before it does.
  const leading = flatAll(call.args.slice(0, -1));
  const start = leading && `${before}${call.callee}(${leading.map((arg) => `${arg}, `).join("")}`;
  const open = opener(last);
  if (start !== undefined && open !== undefined && fits(indent + start + open))
    return print(start, last, `)${after}`, indent);
  return printList(`${before}${call.callee}(`, call.args, `)${after}`, indent);
}

/** What an expression puts on its first line when it is broken at its own brackets. */
function opener(expression: Expression): string | undefined {
  if (typeof expression === "string") return undefined;
  if (expression.kind === "object") return expression.entries.length > 0 ? "{" : undefined;
  if (expression.kind === "array") return expression.items.length > 0 ? "[" : undefined;
  if (expression.kind !== "arrow") return undefined;
  const body = opener(expression.body);
  return body && `${expression.head} => ${isObject(expression.body) ? "(" : ""}${body}`;
}

/** The expression on one line, or nothing if it has to take several. */
function flat(expression: Expression): string | undefined {
  if (typeof expression === "string") return expression;
  switch (expression.kind) {
    case "template":
      return expression.text;
    case "object": {
      if (expression.entries.length === 0) return "{}";
      const values = expression.expanded ? undefined : flatAll(expression.entries.map((entry) => entry.value));
      return values && `{ ${expression.entries.map(({ key }, place) => `${key}: ${values[place]}`).join(", ")} }`;
    }
    case "array": {
      const items = expression.expanded ? undefined : flatAll(expression.items);
      return items && `[${items.join(", ")}]`;
    }
    case "arrow": {
      const body = flat(expression.body);
      return body && `${expression.head} => ${isObject(expression.body) ? `(${body})` : body}`;
    }
    case "chain": {
      const calls = [expression.head, ...expression.links];
      if (calls.length > 2 && !calls.every((call) => call.args.every((arg) => isSimple(arg, 0)))) return undefined;
      const parts = calls.map(flatCall);
      return parts.includes(undefined) ? undefined : parts.join(".");
    }
  }
}

function flatCall({ callee, args }: Call): string | undefined {
  const parts = flatAll(args);
  return parts && `${callee}(${parts.join(", ")})`;
}

function flatAll(expressions: Expression[]): string[] | undefined {
  const parts = expressions.map(flat);
  return parts.every((part) => part !== undefined) ? parts : undefined;
}

function isObject(expression: Expression): boolean {
  return typeof expression !== "string" && expression.kind === "object";
}

/** A chain of three calls or more takes a line for each, unless every argument is simple in this sense. */
function isSimple(expression: Expression, depth: number): boolean {
  if (depth >= 2) return false;
  if (typeof expression === "string") return true;
  const all = (parts: Expression[]): boolean => parts.every((part) => isSimple(part, depth + 1));
  switch (expression.kind) {
    case "object":
      return all(expression.entries.map((entry) => entry.value));
    case "array":
      return all(expression.items);
    case "chain":
      return all([expression.head, ...expression.links].flatMap((call) => call.args));
    case "template":
      return true;
    case "arrow":
      return false;
  }
}
