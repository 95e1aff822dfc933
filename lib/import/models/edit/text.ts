import type { Node } from "@babel/types";
import type { ParsedFile } from "../source-file";

export interface Range {
  start: number;
  end: number;
}

/** Replaces the text from `start` up to `end`. */
export interface Edit extends Range {
  text: string;
}

/** The edits must not overlap. Of several at one place, the first comes first. */
export function edited(text: string, edits: Edit[]): string {
  const ordered = edits.toSorted((one, other) => one.start - other.start || one.end - other.end);
  return ordered.reduceRight((result, edit) => result.slice(0, edit.start) + edit.text + result.slice(edit.end), text);
}

export function rangeOf({ start, end }: Pick<Node, "start" | "end">): Range {
  return { start: start ?? 0, end: end ?? 0 };
}

export function indentAt({ text }: ParsedFile, place: number): string {
  return /^[ \t]*/.exec(text.slice(text.lastIndexOf("\n", place - 1) + 1))?.[0] ?? "";
}

/** The node with the comments that belong to it: those on the lines just above, and one at the end of its line. */
export function withComments(file: ParsedFile, node: Node): Range {
  let { start, end } = rangeOf(node);
  for (const comment of file.comments.map(rangeOf).toReversed()) {
    const startsLine = /(^|\n)[ \t]*$/.test(file.text.slice(Math.max(0, comment.start - 200), comment.start));
    if (comment.end <= start && startsLine && /^[ \t]*\n?[ \t]*$/.test(file.text.slice(comment.end, start)))
      start = comment.start;
    if (comment.start >= end && /^[ \t]*$/.test(file.text.slice(end, comment.start))) end = comment.end;
  }
  return { start, end };
}

/** Takes the lines too, where nothing else is on them. */
export function removal({ text }: ParsedFile, { start, end }: Range): Edit {
  const lineStart = text.lastIndexOf("\n", start - 1) + 1;
  const rest = /^[ \t]*(\n|$)/.exec(text.slice(end))?.[0];
  const isAlone = rest !== undefined && text.slice(lineStart, start).trim() === "";
  return isAlone ? { start: lineStart, end: end + rest.length, text: "" } : { start, end, text: "" };
}
