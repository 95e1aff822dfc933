import type { RubySource } from "../ruby/parse";

/** Ruby's syntax tree takes over fifty times the memory of its text, so a large dump is parsed a part at a time. */
const PART_LENGTH = 500_000;

const OPENING = /^ActiveRecord::Schema\b.* do\r?$/m;

/** Cuts a large schema.rb between its declarations, into files that are each a whole dump. Any other file is its one part. */
export function partsOfDump(source: RubySource, length = PART_LENGTH): RubySource[] {
  const { path, text } = source;
  if (text.length <= length || !OPENING.test(text)) return [source];
  const declaration = /\n(?= {2}(?:create_table|add_index|add_foreign_key) ")/g;
  const parts: RubySource[] = [];
  for (let start = 0, firstLine = 1; start < text.length; ) {
    declaration.lastIndex = start + length;
    const end = declaration.test(text) ? declaration.lastIndex : text.length;
    const own = text.slice(start, end);
    // The opening shares the first line, so that every line keeps its number.
    const [opening, closing] = [start > 0 ? "ActiveRecord::Schema.define do " : "", end < text.length ? "end" : ""];
    parts.push({ path, text: opening + own + closing, firstLine });
    firstLine += own.split("\n").length - 1;
    start = end;
  }
  return parts;
}
