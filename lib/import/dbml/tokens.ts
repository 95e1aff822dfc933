import type { SourceFile } from "../imported";
import type { Place } from "./document";

export interface Token {
  /** A `name` was in double quotes, and `code` in backticks. A quote or comment that is never closed is `unclosed`. */
  kind: "word" | "name" | "string" | "code" | "symbol" | "unclosed" | "end";
  /** Without its quotes and escapes. */
  value: string;
  start: number;
  end: number;
  line: number;
  /** Whether it is the first of its line. */
  isFirst: boolean;
}

/** What is wrong with a line. */
export class Unreadable extends Error {}

const BLANK = /\s+|\/\/.*|\/\*[\s\S]*?\*\//y;
const WORD = /\d+\.\d+(?:e[+-]?\d+)?|\d+e[+-]\d+|[^\s!-/:-@[-^`{-~]+/iy;
/** A question mark makes a reference's end optional, which changes no table. */
const OPERATOR = /\??(<>|[<>-])\??/y;
const QUOTES: [opener: string, kind: Token["kind"], rest: RegExp][] = [
  ["'''", "string", /[^'\\]*(?:(?:\\[\s\S]|'(?!''))[^'\\]*)*/y],
  ["'", "string", /[^'\\\n]*(?:\\[\s\S][^'\\\n]*)*/y],
  ['"', "name", /[^"\\\n]*(?:\\[\s\S][^"\\\n]*)*/y],
  ["`", "code", /[^`]*/y],
];
const FRONT_MATTER = /^\s*---\n[\s\S]*?\n---/;
const ESCAPES: Record<string, string> = { n: "\n", r: "\r", t: "\t", b: "\b", f: "\f", v: "\v", " ": "\\ ", "\n": "" };

/** Reads a file a token at a time, so that a large one takes little more memory than its text. */
export class Tokens {
  /** The next to be taken. Setting it to an earlier one goes back there. */
  current: Token;

  constructor(private readonly file: SourceFile) {
    const front = FRONT_MATTER.exec(file.text)?.[0] ?? "";
    this.current = { ...this.read(front.length, front.split("\n").length, front.length), isFirst: true };
  }

  get place(): Place {
    return { file: this.file, line: this.current.line, start: this.current.start };
  }

  get following(): Token {
    return this.read(this.current.end, this.current.line, this.current.start);
  }

  /** Whether the line, or the block that is written on it, is over. */
  get isAtLineEnd(): boolean {
    return this.current.isFirst || this.current.kind === "end" || this.isAt("}");
  }

  get touchesPrevious(): boolean {
    return /\S/.test(this.file.text.charAt(this.current.start - 1));
  }

  next(): Token {
    const token = this.current;
    this.current = this.following;
    return token;
  }

  /** `text` is a symbol, or a keyword in lower case. */
  isAt(text: string, { kind, value }: Token = this.current): boolean {
    return kind === "symbol" ? value === text : kind === "word" && value.toLowerCase() === text;
  }

  take(text: string): boolean {
    const isThere = this.isAt(text);
    if (isThere) this.next();
    return isThere;
  }

  expect(text: string): void {
    if (!this.take(text)) this.fail(text);
  }

  valueOf(what: string, ...kinds: Token["kind"][]): string {
    return kinds.includes(this.current.kind) ? this.next().value : this.fail(what);
  }

  textOf({ start, end }: Token): string {
    return this.file.text.slice(start, end);
  }

  fail(expected: string): never {
    if (this.current.kind === "unclosed") throw new Unreadable("A quote or comment is never closed.");
    throw new Unreadable(`Expected ${expected}, and found ${this.textOf(this.current).slice(0, 40) || "nothing"}.`);
  }

  /** `line` is that of the place `counted`. */
  private read(from: number, line: number, counted: number): Token {
    const { text } = this.file;
    let start = from;
    for (BLANK.lastIndex = start; BLANK.test(text); ) start = BLANK.lastIndex;
    let lastBreak = -1;
    let breaks = 0;
    for (let place = counted; place < start; place += 1) {
      if (text[place] !== "\n") continue;
      breaks += 1;
      lastBreak = place;
    }
    const [kind, value, end] = scan(text, start);
    return { kind, value, start, end, line: line + breaks, isFirst: lastBreak >= from };
  }
}

function scan(text: string, start: number): [kind: Token["kind"], value: string, end: number] {
  if (start >= text.length) return ["end", "", start];
  WORD.lastIndex = start;
  if (WORD.test(text)) return ["word", text.slice(start, WORD.lastIndex), WORD.lastIndex];
  if (text.startsWith("/*", start)) return ["unclosed", "", text.length];
  const quote = QUOTES.find(([opener]) => text.startsWith(opener, start));
  if (quote) {
    const [mark, kind, rest] = quote;
    rest.lastIndex = start + mark.length;
    const [content = ""] = rest.exec(text) ?? [];
    if (!text.startsWith(mark, rest.lastIndex)) return ["unclosed", "", rest.lastIndex];
    const value = kind === "code" ? content : unescaped(content);
    return [kind, mark === "'''" ? unindented(value) : value, rest.lastIndex + mark.length];
  }
  OPERATOR.lastIndex = start;
  const operator = OPERATOR.exec(text)?.[1];
  return operator ? ["symbol", operator, OPERATOR.lastIndex] : ["symbol", text.charAt(start), start + 1];
}

function unescaped(text: string): string {
  return text.replace(/\\(u[\da-fA-F]{4}|[\s\S])/g, (_, code: string) =>
    code.length > 1 ? String.fromCharCode(Number.parseInt(code.slice(1), 16)) : (ESCAPES[code] ?? code),
  );
}

function unindented(text: string): string {
  const lines = text.replace(/^\s*\n/, "").split("\n");
  const indent = lines.reduce((least, line) => (line.trim() ? Math.min(least, line.search(/\S/)) : least), Infinity);
  return lines.map((line) => line.slice(indent)).join("\n");
}
