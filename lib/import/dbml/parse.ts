import { ModelwrightError } from "../../design/error";
import { bearingOn } from "../../design/gap";
import { counted } from "../../design/inflection";
import type { QualifiedName } from "../../schema/schema";
import type { OnProgress, SourceFile } from "../imported";
import { type Document, gapAt, type Place, type TableBlock } from "./document";
import {
  readCheck,
  readColumn,
  readIndex,
  readName,
  readQualifiedName,
  readReference,
  readSettings,
  settingNamed,
} from "./lines";
import { Tokens, Unreadable } from "./tokens";

/** The blocks that make nothing in a database. */
const PASSED_OVER = ["tablegroup", "note", "records", "dep", "diagramview", "metadata"];
const MOST_FAULTS = 1000;

/**
 * Parses the files as one. A line that is wrong is listed, and the rest is read. DBML's own parser takes all or nothing,
 * and needs about a gigabyte of memory for three megabytes of text. The tests hold this one against it.
 */
export function parseDbml(files: SourceFile[], onProgress?: OnProgress): Document {
  const document: Document = { tables: [], partials: [], enums: [], references: [], aliases: new Map(), gaps: [] };
  for (const file of files) new Parser(file, document, files.length === 1).readAll(onProgress);
  return document;
}

class Parser {
  private readonly tokens: Tokens;
  /** The table whose block is being read. */
  private inside?: QualifiedName;

  constructor(
    private readonly file: SourceFile,
    private readonly document: Document,
    private readonly isAlone: boolean,
  ) {
    this.tokens = new Tokens(file);
  }

  readAll(onProgress?: OnProgress): void {
    const total = this.file.text.split("\n").length;
    while (this.tokens.current.kind !== "end") {
      onProgress?.({ stage: "Parsing lines", count: { done: this.tokens.current.line, total } });
      this.attempt(() => this.element());
      this.inside = undefined;
    }
  }

  private element(): void {
    const { tokens, document } = this;
    const { place } = tokens;
    if (tokens.take("table")) document.tables.push(this.table(place, true));
    else if (tokens.take("tablepartial")) document.partials.push(this.table(place, false));
    else if (tokens.take("enum")) this.enum(place);
    else if (tokens.take("ref")) this.references();
    else if (tokens.take("project")) this.project(place);
    else if (tokens.take("use") || tokens.take("reuse")) this.use(place);
    else if (PASSED_OVER.some((word) => tokens.isAt(word))) this.skipEntry();
    else {
      // A misspelt keyword still shows which table is meant.
      const [, schema = "public", name] = /^t\w+\s+(?:"?(\w+)"?\.)?"?(\w+)"?[^{]*\{/i.exec(gapAt(place, "").text) ?? [];
      if (name) this.inside = { schema, name };
      tokens.fail("a table, an enum, a reference or another block");
    }
  }

  private table(place: Place, isWhole: boolean): TableBlock {
    const { tokens } = this;
    const table: TableBlock = { place, ...readQualifiedName(tokens), members: [], indexes: [], checks: [] };
    if (isWhole) this.inside = table;
    if (tokens.take("as")) this.document.aliases.set(readName(tokens), table);
    table.note = settingNamed(readSettings(tokens), "note");
    this.block(() => this.member(table));
    return table;
  }

  private member(table: TableBlock): void {
    const { tokens } = this;
    const { place, following } = tokens;
    // A column may have any name, so a keyword is known by what follows it.
    const isKeyword = [":", "{", "("].some((symbol) => tokens.isAt(symbol, following));
    if (tokens.take("~")) table.members.push({ partial: readName(tokens), place });
    else if (!isKeyword) table.members.push(this.line(readColumn));
    else if (tokens.take("indexes")) this.block(() => table.indexes.push(this.line(readIndex)));
    else if (tokens.take("checks")) this.block(() => table.checks.push(this.line(readCheck)));
    else if (tokens.take("note")) table.note = this.oneOrBlock(() => tokens.valueOf("text", "string", "name"))[0];
    else if (tokens.take("ref")) this.references();
    else if (tokens.isAt("records")) this.skipEntry();
    else throw new Unreadable("Expected a column with its type, indexes, checks or a note.");
  }

  private enum(place: Place): void {
    const { tokens } = this;
    const [name, labels] = [readQualifiedName(tokens), new Set<string>()];
    const readLabel = (): string => {
      const label = readName(tokens);
      readSettings(tokens);
      return label;
    };
    this.block(() => labels.add(this.line(readLabel)));
    this.document.enums.push({ place, ...name, labels: [...labels] });
  }

  private references(): void {
    const { tokens } = this;
    const name = tokens.isAt(":") || tokens.isAt("{") ? undefined : readName(tokens);
    for (const reference of this.oneOrBlock(() => this.line(readReference)))
      this.document.references.push({ ...reference, name });
  }

  private project(place: Place): void {
    const { tokens } = this;
    if (!tokens.isAt("{")) readName(tokens);
    this.block(() => {
      if (tokens.take("database_type"))
        this.document.dialect = { place, name: this.oneOrBlock(() => tokens.next().value).join() };
      else if (tokens.isAt("table") && !tokens.isAt(":", tokens.following))
        throw new Unreadable("A table belongs outside the project's block.");
      else this.skipEntry();
    });
  }

  /** The files are read as one, so all that an import adds is the other names that it gives. */
  private use(place: Place): void {
    const { tokens } = this;
    if (!tokens.take("*")) {
      this.block(() => {
        tokens.valueOf("a kind of block", "word");
        const name = readQualifiedName(tokens);
        if (tokens.take("as")) this.document.aliases.set(readName(tokens), name);
        tokens.take(",");
      });
    }
    tokens.expect("from");
    tokens.valueOf("a path", "string", "name");
    if (this.isAlone) this.complain(place, "It uses another file. Import the folder that holds both.");
  }

  private line<Line>(read: (tokens: Tokens, complain: (reason: string) => void) => Line): Line {
    const { tokens } = this;
    const { place } = tokens;
    const line = read(tokens, (reason) => this.complain(place, reason));
    return tokens.isAtLineEnd ? line : tokens.fail("the end of the line");
  }

  /** `: one` or `{ several }`. */
  private oneOrBlock<Entry>(read: () => Entry): Entry[] {
    if (this.tokens.take(":")) return [read()];
    const entries: Entry[] = [];
    this.block(() => entries.push(read()));
    return entries;
  }

  private block(readEntry: () => unknown): void {
    const { tokens } = this;
    const { place } = tokens;
    tokens.expect("{");
    while (!tokens.take("}")) {
      if (tokens.current.kind === "end") {
        this.complain(place, "The block is never closed, so the file may be cut short.");
        return;
      }
      this.attempt(readEntry);
    }
  }

  /** Reads what starts here, or else lists it and moves past it. */
  private attempt(read: () => unknown): void {
    const { place, current } = this.tokens;
    try {
      read();
    } catch (error) {
      if (!(error instanceof Unreadable)) throw error;
      this.complain(place, error.message);
      this.tokens.current = current;
      this.skipEntry();
    }
  }

  /** Moves past a line, with the block or the list of settings that it opens. */
  private skipEntry(): void {
    const { tokens } = this;
    const { place } = tokens;
    let [blocks, lists, goesOn] = [0, 0, false];
    do {
      blocks += Number(tokens.isAt("{")) - Number(tokens.isAt("}"));
      lists += Number(tokens.isAt("[")) - Number(tokens.isAt("]"));
      const last = tokens.next();
      if (last.kind === "unclosed" && last.line < tokens.current.line - 1)
        this.complain(place, "A quote or comment is never closed, so the rest of the file was not read.");
      const isInList = lists > 0 && (tokens.isAt(",", last) || tokens.isAt("[", last) || tokens.isAt("]"));
      goesOn = blocks > 0 || isInList || tokens.isAt(":", last) || tokens.isAt("{") || !tokens.isAtLineEnd;
    } while (goesOn && tokens.current.kind !== "end");
    if (blocks > 0) this.complain(place, "The block is never closed, so the rest of the file was not read.");
  }

  private complain(place: Place, reason: string): void {
    const { gaps } = this.document;
    if (gaps.push({ ...gapAt(place, reason), ...(this.inside && bearingOn("table", this.inside)) }) <= MOST_FAULTS)
      return;
    throw new ModelwrightError(
      `More than ${counted(MOST_FAULTS, "line")} cannot be read as DBML. The first is line ${gaps[0]?.line} of ${gaps[0]?.file}: ${gaps[0]?.reason}`,
    );
  }
}
