import { Compiler, type Database, DEFAULT_ENTRY, MemoryProjectLayout } from "@dbml/parse";
import type { Gap } from "../../design/design";
import { ModelwrightError, messageOf } from "../../design/error";
import type { SourceFile } from "../imported";

export interface Parsed {
  database: Readonly<Database>;
  gaps: Gap[];
  gapAt(part: { token: { start: { line: number } } }, reason: string): Gap;
}

/** Leaving out a column makes what names it wrong in turn, so it takes a few rounds. */
const MOST_ROUNDS = 8;

/** Parses the files as one. The parser gives nothing while a line is wrong, so each such line is listed and taken out. */
export function parseDbml(files: SourceFile[]): Parsed {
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
