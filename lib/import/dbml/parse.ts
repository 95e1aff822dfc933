import { Compiler, type Database, DEFAULT_ENTRY, MemoryProjectLayout } from "@dbml/parse";
import type { Gap } from "../../design/design";
import { ModelwrightError, messageOf } from "../../design/error";
import { counted } from "../../design/inflection";
import type { SourceFile } from "../imported";

export interface Parsed {
  database: Readonly<Database>;
  gaps: Gap[];
  gapAt(part: { token: { start: { line: number } } }, reason: string): Gap;
}

/** Leaving out a column makes what names it wrong in turn, so it takes a few rounds. */
const MOST_ROUNDS = 8;
/** The parser takes about 4 kB of memory for each word, and Node may have as little as 2 GB. */
const MOST_WORDS = 400_000;

/** Parses the files as one. The parser gives nothing while a line is wrong, so each such line is listed and taken out. */
export function parseDbml(files: SourceFile[]): Parsed {
  checkLength(files);
  const places = files.flatMap(({ path, text }) =>
    text.split("\n").map((content, place) => ({ file: path, line: place + 1, content })),
  );
  const gapOn = (index: number, reason: string): Gap => {
    const { file, line, content = "" } = places[index] ?? {};
    return { file, line, text: content.trim().slice(0, 100), reason };
  };
  // Together, the files need not import from each other.
  const lines = places.map(({ content }) =>
    files.length > 1 && /^(re)?use\s.*\sfrom\s/i.test(content) ? "" : content,
  );
  const gaps = new Map<number, Gap>();
  for (let round = 0; round < MOST_ROUNDS; round += 1) {
    const report = interpret(lines.join("\n"));
    const database = report.getValue();
    if (database && report.getErrors().length === 0) {
      const inOrder = [...gaps].sort(([a], [b]) => a - b).map(([, gap]) => gap);
      return { database, gaps: inOrder, gapAt: ({ token }, reason) => gapOn(token.start.line - 1, reason) };
    }
    for (const { nodeOrToken, message } of report.getErrors()) {
      const index = nodeOrToken.startPos.line;
      if (!gaps.has(index)) gaps.set(index, gapOn(index, message));
      blank(lines, index);
    }
  }
  const [first] = gaps.values();
  throw new ModelwrightError(`${first?.file}, line ${first?.line}, could not be read as DBML: ${first?.reason}`);
}

function checkLength(files: SourceFile[]): void {
  let words = 0;
  for (const { path, text } of files) {
    for (const _ of text.matchAll(/'[^'\n]*'|"[^"\n]*"|\/\/.*|\w+/g)) {
      words += 1;
      if (words <= MOST_WORDS) continue;
      throw new ModelwrightError(
        `${path} takes the DBML past ${counted(MOST_WORDS, "word")}, the limit of an import. Export it as SQL for PostgreSQL, and import that.`,
      );
    }
  }
}

function interpret(text: string): ReturnType<Compiler["interpretFile"]> {
  const layout = new MemoryProjectLayout();
  layout.setSource(DEFAULT_ENTRY, text);
  try {
    return new Compiler(layout).interpretFile(DEFAULT_ENTRY);
  } catch (error) {
    const cause = error instanceof RangeError ? "its brackets are nested too deeply" : messageOf(error);
    throw new ModelwrightError(`The DBML could not be read: ${cause}.`);
  }
}

/** Empties a line, and the block that it opens. */
function blank(lines: string[], start: number): void {
  let depth = 0;
  for (let index = start; index < lines.length && (index === start || depth > 0); index += 1) {
    const bare = lines[index]?.replace(/'.*?'|".*?"|`.*?`|\/\/.*/g, "") ?? "";
    depth += bare.split("{").length - bare.split("}").length;
    lines[index] = "";
  }
}
