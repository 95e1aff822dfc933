import { pascalCase } from "@/lib/design/inflection";

const LONGEST_PASSAGE = 200;

export interface Passage {
  /** The number of its first line, from 0. */
  line: number;
  lines: number;
  text: string;
}

/** Cuts a file where a top-level statement follows an empty line, so that each part can be coloured and marked alone. */
export function passagesOf(text: string): Passage[] {
  const passages: Passage[] = [];
  const lines = text.split("\n");
  let start = 0;
  for (let line = 1; line <= lines.length; line += 1) {
    const isNewStatement = lines[line - 1] === "" && /^\S/.test(lines[line] ?? "");
    if (line < lines.length && !isNewStatement && line - start < LONGEST_PASSAGE) continue;
    passages.push({ line: start, lines: line - start, text: lines.slice(start, line).join("\n") });
    start = line;
  }
  return passages;
}

/** The passage that declares a model, or else its table, in any of the exported languages. */
export function passageAbout(passages: Passage[], model: string, table?: string): Passage | undefined {
  const literal = (name: string): string => name.replace(/[$()*+.?[\\\]^{|}]/g, "\\$&");
  const patterns = [
    new RegExp(`^export (abstract )?(class|type|interface) ${literal(pascalCase(model))}(Row)?\\b`, "m"),
    ...(table === undefined
      ? []
      : [
          new RegExp(`table\\(\\s*"${literal(table)}"|^(CREATE )?table (\\S+\\.)?"?${literal(table)}"? `, "im"),
          new RegExp(`relations\\((\\w+\\.)?${literal(pascalCase(table))},`, "i"),
        ]),
  ];
  return patterns.map((pattern) => passages.find(({ text }) => pattern.test(text))).find(Boolean);
}
