import type { Gap } from "../../design/design";
import type { SourceFile } from "../imported";

export type Value =
  | { kind: "string" | "number" | "word"; text: string }
  | { kind: "list"; items: readonly Value[] }
  | ({ kind: "call" } & Call)
  | { kind: "object"; entries: ReadonlyMap<string, Value> };

/** A function, an attribute without its `@`, or a field with options in an index. */
export interface Call {
  name: string;
  positional: readonly Value[];
  named: ReadonlyMap<string, Value>;
}

export type Place = Required<Pick<Gap, "file" | "line" | "text">>;

/** A model's field, an enum's value or a datasource's setting. */
export interface Entry {
  name: string;
  /** A field's type, or a setting's value. */
  value?: Value;
  arity: "required" | "optional" | "list";
  attributes: Call[];
  place: Place;
}

export interface Block {
  keyword: string;
  name: string;
  entries: Entry[];
  attributes: (Call & { place: Place })[];
  place: Place;
}

const TOKEN =
  /\/\/[^\n]*|\/\*[\s\S]*?(?:\*\/|$)|"(?:[^"\\\n]|\\.)*"|-?\d+(?:\.\d+)?(?:e[+-]?\d+)?|[\p{L}_][\p{L}\d_.-]*|@@|\n|\S/giu;
const WORD = /^[\p{L}_]/u;
const MOST_NESTING = 64;
/** Shared, since an empty map takes more room than all else of an attribute. */
const NO_ARGUMENTS: Omit<Call, "name"> = { positional: [], named: new Map() };

class Unreadable extends Error {}

/**
 * Parses Prisma's schema language. A line that is wrong is listed, and the rest is read.
 * Prisma's own parser takes all or nothing, and leaves `Unsupported` and ignored columns out of what it gives.
 */
export function parsePrisma(file: SourceFile): { blocks: Block[]; gaps: Gap[] } {
  return new Parser(file).schema();
}

class Parser {
  private readonly tokens: string[] = [];
  private readonly tokenLines: number[] = [];
  private readonly lines: string[];
  private readonly gaps: Gap[] = [];
  private next = 0;

  constructor(private readonly file: SourceFile) {
    this.lines = file.text.split("\n");
    let line = 1;
    for (const [text] of file.text.matchAll(TOKEN)) {
      if (!/^\/[/*]/.test(text)) {
        this.tokens.push(text);
        this.tokenLines.push(line);
      }
      if (text === "\n" || text.startsWith("/*")) line += text.split("\n").length - 1;
    }
  }

  schema(): { blocks: Block[]; gaps: Gap[] } {
    const blocks: Block[] = [];
    let open: Block | undefined;
    while (this.next < this.tokens.length) {
      if (this.take("\n")) continue;
      this.line((place) => {
        if (this.tokens[this.next + 2] === "{" && WORD.test(this.tokens[this.next + 1] ?? "")) {
          open = { keyword: this.word(), name: this.word(), entries: [], attributes: [], place };
          blocks.push(open);
          this.expect("{");
        } else if (!open) this.fail("a model, an enum or another block");
        else if (this.take("}")) open = undefined;
        else if (this.take("@@")) open.attributes.push({ ...this.call(this.word(), 0), place });
        else open.entries.push(this.entry(place));
      });
    }
    if (open) this.gaps.push({ ...open.place, reason: "The block is never closed, so the file may be cut short." });
    return { blocks, gaps: this.gaps };
  }

  /** Reads what starts here, or else lists its line and moves on to the next. */
  private line(read: (place: Place) => void): void {
    const start = this.next;
    const line = this.tokenLines[start] ?? 1;
    const place = {
      file: this.file.path,
      line,
      text: this.lines[line - 1]?.trim().replace(/\s+/g, " ").slice(0, 100) ?? "",
    };
    try {
      read(place);
    } catch (error) {
      if (!(error instanceof Unreadable)) throw error;
      this.gaps.push({ ...place, reason: error.message });
      for (this.next = start; this.tokenLines[this.next] === line; ) this.next += 1;
    }
  }

  private entry(place: Place): Entry {
    const name = this.word();
    const value = this.take("=") || WORD.test(this.peek()) ? this.value(0) : undefined;
    const arity = this.take("?") ? "optional" : this.take("[") && this.expect("]") ? "list" : "required";
    const attributes: Call[] = [];
    while (this.take("@")) attributes.push(this.call(this.word(), 0));
    if (!["\n", "}", ""].includes(this.peek())) this.fail("the end of the line");
    // A list that was pushed to keeps room for sixteen more. Its copy does not.
    return { name, value, arity, attributes: attributes.slice(), place };
  }

  private value(depth: number): Value {
    if (depth > MOST_NESTING) throw new Unreadable(`It is nested more than ${MOST_NESTING} deep.`);
    const text = this.peek();
    if (this.take("[")) return { kind: "list", items: this.items("]", depth).positional };
    if (this.take("{")) return { kind: "object", entries: this.items("}", depth).named };
    if (WORD.test(text)) {
      this.next += 1;
      return this.peek() === "(" ? { kind: "call", ...this.call(text, depth) } : { kind: "word", text };
    }
    if (!/^(".*"$|-?\d)/.test(text)) this.fail("a value");
    this.next += 1;
    return text.startsWith('"') ? { kind: "string", text: unescaped(text.slice(1, -1)) } : { kind: "number", text };
  }

  private call(name: string, depth: number): Call {
    return { name, ...(this.take("(") ? this.items(")", depth) : NO_ARGUMENTS) };
  }

  private items(close: string, depth: number): Omit<Call, "name"> {
    const positional: Value[] = [];
    let named: Map<string, Value> | undefined;
    for (;;) {
      while (this.take("\n") || this.take(","));
      if (this.take(close)) return { positional: positional.slice(), named: named ?? NO_ARGUMENTS.named };
      if (this.tokens[this.next + 1] !== ":") positional.push(this.value(depth + 1));
      else {
        const name = this.word();
        this.expect(":");
        named ??= new Map();
        named.set(name, this.value(depth + 1));
      }
    }
  }

  private word(): string {
    const text = this.peek();
    if (!WORD.test(text)) this.fail("a name");
    this.next += 1;
    return text;
  }

  private peek(): string {
    return this.tokens[this.next] ?? "";
  }

  private take(text: string): boolean {
    if (this.peek() !== text) return false;
    this.next += 1;
    return true;
  }

  private expect(text: string): true {
    return this.take(text) || this.fail(text);
  }

  private fail(expected: string): never {
    throw new Unreadable(`Expected ${expected}, and found ${this.peek().trim() || "nothing"}.`);
  }
}

function unescaped(text: string): string {
  const controls: Record<string, string> = { n: "\n", r: "\r", t: "\t", b: "\b", f: "\f" };
  return text.replace(/\\(u[\da-f]{4}|.)/gi, (_, code: string) =>
    code.length > 1 ? String.fromCharCode(Number.parseInt(code.slice(1), 16)) : (controls[code] ?? code),
  );
}
