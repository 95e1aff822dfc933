import { Unreadable } from "../report";

/** What a Ruby expression is known to be without running it. */
export type Value =
  | { kind: "nil" }
  | { kind: "boolean"; value: boolean }
  /** As text, since a Ruby integer has no limit. */
  | { kind: "number"; text: string }
  | { kind: "string" | "symbol"; text: string }
  /** Of the flags, those that change what it matches: `i`, `m` and `x`. */
  | { kind: "pattern"; source: string; flags: string }
  | { kind: "range"; from: Value; to: Value; excludesEnd: boolean }
  | { kind: "list"; items: Value[] }
  | { kind: "hash"; entries: Options }
  | { kind: "lambda"; result: Value }
  /** A class or module, by its full name where the files define it. */
  | { kind: "constant"; name: string }
  /** The object whose declarations are being read, under another name: the `t` of `create_table do |t|`. */
  | { kind: "subject" }
  | { kind: "unknown" };

export type Options = ReadonlyMap<string, Value>;

export const UNKNOWN: Value = { kind: "unknown" };

export function stringValue(text: string): Value {
  return { kind: "string", text };
}

/** What Ruby's `to_s` gives, for the values that can stand for a name. */
export function textOf(value: Value | undefined): string | undefined {
  if (value?.kind === "constant") return value.name;
  return value && "text" in value ? value.text : undefined;
}

/** One name or a list of names. Nothing if any is not known. */
export function textsOf(value: Value | undefined): string[] | undefined {
  const texts = value?.kind === "list" ? value.items.map(textsOf) : [textOf(value)];
  const flat = texts.flat();
  return flat.every((text) => text !== undefined) ? flat : undefined;
}

export function isTruthy(value: Value | undefined): boolean {
  return value !== undefined && value.kind !== "nil" && !isFalse(value);
}

export function isFalse(value: Value | undefined): boolean {
  return value?.kind === "boolean" && !value.value;
}

export function entriesOf(value: Value | undefined): Options {
  return value?.kind === "hash" ? value.entries : new Map();
}

/** `what` names the value in the report, as in "The table's name". */
export function requireText(value: Value | undefined, what: string): string {
  return textOf(value) ?? refuse(what);
}

export function requireTexts(value: Value | undefined, what: string): string[] {
  return textsOf(value) ?? refuse(what);
}

/** Nothing for an option that is left out, nil or false. */
export function textOption(options: Options, key: string): string | undefined {
  return isTruthy(options.get(key)) ? requireText(options.get(key), `The option ${key}`) : undefined;
}

export function textsOption(options: Options, key: string): string[] | undefined {
  return isTruthy(options.get(key)) ? requireTexts(options.get(key), `The option ${key}`) : undefined;
}

export function integerOption(options: Options, key: string): number | undefined {
  const text = textOption(options, key);
  if (text !== undefined && !/^-?\d+$/.test(text)) throw new Unreadable(`The option ${key} must be a whole number.`);
  return text === undefined ? undefined : Number(text);
}

export function refuse(what: string): never {
  throw new Unreadable(`${what} is known only when Ruby runs. Write it out to have it imported.`);
}
