import type { Site } from "../report";
import type { Value } from "./value";

/** The little of Ruby's syntax that declarations are written in. */
export type Node =
  | { kind: "value"; value: Value }
  | { kind: "list"; items: Node[] }
  | { kind: "range"; from: Node[]; to: Node[]; excludesEnd: boolean }
  | { kind: "splat"; operand: Node }
  /** An entry with no key is a `**splat`. */
  | { kind: "hash"; entries: { key?: Node; value: Node }[] }
  | { kind: "interpolation"; parts: Node[] }
  /** As written: `Item`, `Shop::Item` or `::Item`. */
  | { kind: "constant"; path: string }
  | { kind: "local"; name: string }
  | { kind: "self" }
  | { kind: "lambda"; body: Node[] }
  | { kind: "setLocal" | "setConstant"; name: string; value: Node }
  | { kind: "condition"; test: Node; whenTrue: Node[]; whenFalse: Node[] }
  | { kind: "sequence"; body: Node[] }
  /** `class << self`. */
  | { kind: "singleton"; body: Node[] }
  | { kind: "method"; name: string; isSingleton: boolean; routine: Routine }
  | { kind: "class" | "module"; path: string; superclass?: string; body: Node[]; site: Site }
  | CallNode
  | { kind: "other" };

export interface CallNode {
  kind: "call";
  receiver?: Node;
  name: string;
  args: Node[];
  block?: Routine;
  site: Site;
}

/** A block, or the inside of a method. */
export interface Routine {
  parameters: Parameter[];
  body: Node[];
}

export interface Parameter {
  kind: "positional" | "rest" | "keyword" | "keywordRest";
  name: string;
  fallback?: Node;
}

export interface RubyFile {
  path: string;
  body: Node[];
  /** Every call, however deep, so that those which reading never reaches can be reported. */
  calls: CallNode[];
  /** The first syntax error. `body` is then the parser's best guess. */
  error?: { site: Site; message: string };
}
