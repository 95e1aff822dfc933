import { fits } from "./line";

/** The lines of a doc comment. No text can close it, or read as a directive to the compiler. */
export function docComment(comment: string | undefined, indent = ""): string[] {
  if (!comment) return [];
  const paragraphs = comment
    .replaceAll("*/", "*\\/")
    .replace(/@(?=ts-|jsx|internal)/g, "@ ")
    .replace(/[\u202a-\u202e\u2066-\u2069]/g, "")
    .trim()
    .split(/\r\n|[\n\r\u0085\u2028\u2029]/);
  const [first = "", ...rest] = paragraphs;
  if (first === "") return [];
  if (rest.length === 0 && fits(`${indent}/** ${first} */`)) return [`${indent}/** ${first} */`];
  return [`${indent}/**`, ...paragraphs.flatMap((paragraph) => wrap(`${indent} *`, paragraph)), `${indent} */`];
}

function wrap(prefix: string, paragraph: string): string[] {
  const lines: string[] = [];
  let line = prefix;
  for (const word of paragraph.split(/\s+/).filter(Boolean)) {
    if (line !== prefix && !fits(`${line} ${word}`)) {
      lines.push(line);
      line = prefix;
    }
    line += ` ${word}`;
  }
  return [...lines, line];
}
