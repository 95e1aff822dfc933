import type {
  ArrowFunctionExpression,
  FunctionDeclaration,
  FunctionExpression,
  Node,
  ObjectMethod,
} from "@babel/types";
import type { SourceFile } from "../../imported";

/** What an expression is known to stand for, without running it. An object is a `Map`. */
export type Value = Primitive | Value[] | Map<string, Value> | Path | Template | Closure | Namespace | Unknown;
export type Primitive = string | number | bigint | boolean | null | undefined;

/** Where in the source. */
export interface Site {
  file: SourceFile;
  node: Node;
}

/** Something from Drizzle, as the way to it: `text("a").notNull()` has the steps `text("a")` and `notNull()`. */
export interface Path {
  kind: "path";
  steps: Step[];
}

/** One table or enum is always the same `Step`, however it is reached. Calling the result of a call has no name. */
export interface Step {
  name: string;
  args?: Value[];
  site: Site;
}

/** Drizzle's `sql` tag. There is one more text than there are values. */
export interface Template {
  kind: "template";
  texts: string[];
  values: Value[];
}

export interface Closure {
  kind: "closure";
  node: ArrowFunctionExpression | FunctionExpression | FunctionDeclaration | ObjectMethod;
  scope: Scope;
}

export interface Namespace {
  kind: "namespace";
  file: SourceFile;
}

/** Only running the code would tell. */
export interface Unknown {
  kind: "unknown";
  site: Site;
  /** A function that the file calls and does not have: most often a forgotten import. */
  missing?: string;
}

export interface Scope {
  file: SourceFile;
  parent?: Scope;
  names: Map<string, () => Value>;
}

type Tagged = Path | Template | Closure | Namespace | Unknown;

export function isKind<Kind extends Tagged["kind"]>(
  value: Value,
  kind: Kind,
): value is Extract<Tagged, { kind: Kind }> {
  return typeof value === "object" && value !== null && "kind" in value && value.kind === kind;
}

export function isPrimitive(value: Value): value is Primitive {
  return typeof value !== "object" || value === null;
}

export function unknownAt(site: Site): Unknown {
  return { kind: "unknown", site };
}

/** A part of the source that cannot be read. The message completes "… because". */
export class Unreadable extends Error {
  constructor(
    message: string,
    readonly site?: Site,
  ) {
    super(message);
  }
}

export function unreadable(value: Value, what: string): Unreadable {
  if (isKind(value, "unknown") && value.missing)
    return new Unreadable(`${value.missing} is neither imported nor declared`, value.site);
  const site = isKind(value, "unknown") ? value.site : undefined;
  return new Unreadable(`${what} ${site ? "is only known when the code runs" : "is not as Drizzle takes it"}`, site);
}

export function textOf(value: Value, what: string): string {
  if (typeof value !== "string") throw unreadable(value, what);
  return value;
}

export function listOf(value: Value, what: string): Value[] {
  if (!Array.isArray(value)) throw unreadable(value, what);
  return value;
}

/** An object of options, which may be left out. */
export function optionsOf(value: Value): Map<string, Value> {
  if (value === undefined) return new Map();
  if (!(value instanceof Map)) throw unreadable(value, "the object of options");
  return value;
}
