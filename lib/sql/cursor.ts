import { codeTokensIn } from "./dialect-tokens";
import { isSymbol, isWord, type Token } from "./tokens";

/** The SQL says something that the reader does not know, or that the server would refuse. */
export class Unreadable extends Error {}

/** Walks over the tokens of one statement of MySQL or SQLite, or of a part of it. */
export class Cursor {
  private place = 0;

  constructor(
    readonly sql: string,
    private readonly tokens: Token[] = codeTokensIn("mysql", sql),
  ) {}

  get isAtEnd(): boolean {
    return this.place >= this.tokens.length;
  }

  peek(ahead = 0): Token | undefined {
    return this.tokens[this.place + ahead];
  }

  /** Whether one of the phrases comes next. A phrase is words in lower case, or symbols, with spaces between. */
  sees(...phrases: string[]): boolean {
    return this.firstOf(phrases) !== undefined;
  }

  /** Passes over the first of the phrases that comes next, and gives it. */
  take<Phrase extends string>(...phrases: Phrase[]): Phrase | undefined {
    const found = this.firstOf(phrases);
    this.place += found?.split(" ").length ?? 0;
    return found;
  }

  expect<Phrase extends string>(...phrases: Phrase[]): Phrase {
    return this.take(...phrases) ?? this.fail();
  }

  next(): Token {
    const token = this.peek() ?? this.fail();
    if (token.kind === "broken") throw new Unreadable("a quote or a comment is never closed");
    this.place += 1;
    return token;
  }

  /** With its letter case. Double quotes are taken as a dump under ANSI_QUOTES means them. */
  name(): string {
    const kind = this.peek()?.kind;
    if (kind === "symbol" || kind === "number") this.fail();
    const token = this.next();
    return kind === "word" ? this.textOf(token) : token.value;
  }

  qualifiedName(): { database?: string; name: string } {
    const first = this.name();
    return this.take(".") ? { database: first, name: this.name() } : { name: first };
  }

  /** Texts that follow each other are one. */
  string(): string {
    if (this.peek()?.kind === "word" && this.peek(1)?.kind === "string") this.next();
    if (this.peek()?.kind !== "string") this.fail();
    let value = "";
    while (this.peek()?.kind === "string") value += this.next().value;
    return value;
  }

  number(): number {
    return this.peek()?.kind === "number" ? Number(this.next().value) : this.fail();
  }

  /** Passes over a pair of brackets, and gives what is inside. */
  inside(): Cursor {
    this.expect("(");
    const inner = this.until(() => this.sees(")"));
    this.expect(")");
    return inner;
  }

  /** Passes over all up to where `isEnd` holds outside any brackets, or to the end. */
  until(isEnd: () => boolean): Cursor {
    const start = this.place;
    for (let depth = 0; !this.isAtEnd && (depth > 0 || !isEnd()); ) {
      const token = this.next();
      depth += Number(isSymbol(token, "(")) - Number(isSymbol(token, ")"));
    }
    return new Cursor(this.sql, this.tokens.slice(start, this.place));
  }

  /** What is left, cut at its commas. */
  items(): Cursor[] {
    const items: Cursor[] = [];
    while (!this.isAtEnd) {
      items.push(this.until(() => isSymbol(this.peek(), ",")));
      this.take(",");
    }
    return items;
  }

  /** Passes over what is left, and gives it as it is written. */
  rest(): string {
    return this.written(() => {
      this.place = this.tokens.length;
    });
  }

  /** The text of what `read` passes over. */
  written(read: () => unknown): string {
    const start = this.place;
    read();
    return this.place === start ? "" : this.sql.slice(this.tokens[start]?.start, this.tokens[this.place - 1]?.end);
  }

  /** Another cursor at the same place. */
  copy(): Cursor {
    return new Cursor(this.sql, this.tokens.slice(this.place));
  }

  end(): void {
    if (!this.isAtEnd) this.fail();
  }

  fail(): never {
    const token = this.peek();
    throw new Unreadable(token ? `"${this.textOf(token).slice(0, 40)}" is not known there` : "it ends too early");
  }

  private firstOf<Phrase extends string>(phrases: Phrase[]): Phrase | undefined {
    const first = this.peek();
    if (first?.kind !== "word" && first?.kind !== "symbol") return undefined;
    const { value } = first;
    // Nearly every phrase fails at its first word, and a large schema tries a million of them.
    for (const phrase of phrases) {
      if (phrase === value) return phrase;
      if (phrase[value.length] !== " " || !phrase.startsWith(value)) continue;
      const parts = phrase.split(" ");
      if (parts.every((part, ahead) => isWord(this.peek(ahead), part) || isSymbol(this.peek(ahead), part)))
        return phrase;
    }
    return undefined;
  }

  private textOf({ start, end }: Token): string {
    return this.sql.slice(start, end);
  }
}
