import type { SourceFile } from "../imported";

/** One statement of a script, without its semicolon, or one psql command. */
export interface Piece {
  file: string;
  line: number;
  sql: string;
}

const BLANK = /\s+|--[^\n]*/y;
const MARK =
  /--|\/\*|['";\\()]|(?<![\w$\u0080-\uffff])(?:\$(?:[a-z_\u0080-\uffff][\w\u0080-\uffff]*)?\$|e'|(?:begin\s+atomic|case|end)\b)/gi;
const RULE = /create\s+(?:or\s+replace\s+)?rule\b/iy;
const TAKES_ROWS = /^\\?copy\b[\s\S]*\bfrom\s+stdin\b/i;

/**
 * Cuts a script into statements as psql does, passing over comments and the rows that follow COPY.
 * The parser cannot do this, since it gives up on the whole text at the first psql command or mistake.
 */
export function* splitScript({ path, text }: SourceFile): Generator<Piece> {
  const lineAt = lineCounter(text);
  for (let start = skipBlanks(text, 0); start < text.length; start = skipBlanks(text, start)) {
    const end = text[start] === "\\" ? endOf(text, "\n", start) : statementEnd(text, start);
    const sql = text.slice(start, end).trimEnd().replace(/;$/, "");
    if (sql) yield { file: path, line: lineAt(start), sql };
    start = TAKES_ROWS.test(sql) ? endOf(text, "\n\\.", end - 1) : end;
  }
}

function skipBlanks(text: string, from: number): number {
  let place = from;
  for (;;) {
    BLANK.lastIndex = place;
    if (BLANK.test(text)) place = BLANK.lastIndex;
    else if (text.startsWith("/*", place) && commentEnd(text, place) > 0) place = commentEnd(text, place);
    else return place;
  }
}

function statementEnd(text: string, start: number): number {
  // Only a rule has semicolons inside brackets. Counting them elsewhere would let one missing bracket swallow the script.
  RULE.lastIndex = start;
  const countsBrackets = RULE.test(text);
  let depth = 0;
  MARK.lastIndex = start;
  for (let match = MARK.exec(text); match; match = MARK.exec(text)) {
    const mark = match[0].toLowerCase();
    if (mark === "\\") return match.index;
    if (mark === ";") {
      if (depth <= 0) return MARK.lastIndex;
    } else if (mark === "(" || mark === ")") {
      if (countsBrackets) depth += mark === "(" ? 1 : -1;
    } else if (mark.startsWith("begin")) depth += 1;
    else if (mark === "case" || mark === "end") {
      if (depth > 0) depth += mark === "case" ? 1 : -1;
    } else {
      // What is never closed is taken to end with its statement.
      MARK.lastIndex = quotedEnd(text, match[0], match.index) || MARK.lastIndex;
    }
  }
  return text.length;
}

/** Where the quote or comment that `mark` opens ends, or 0 if it never does. */
function quotedEnd(text: string, mark: string, start: number): number {
  if (mark === "--") return endOf(text, "\n", start);
  if (mark === "/*") return commentEnd(text, start);
  if (!/^e'$/i.test(mark)) {
    const close = text.indexOf(mark, start + mark.length);
    return close < 0 ? 0 : close + mark.length;
  }
  const marks = /\\[\s\S]|''?/g;
  marks.lastIndex = start + mark.length;
  for (let match = marks.exec(text); match; match = marks.exec(text)) if (match[0] === "'") return marks.lastIndex;
  return 0;
}

function commentEnd(text: string, start: number): number {
  const marks = /\/\*|\*\//g;
  marks.lastIndex = start;
  let depth = 0;
  for (let match = marks.exec(text); match; match = marks.exec(text)) {
    depth += match[0] === "/*" ? 1 : -1;
    if (depth === 0) return marks.lastIndex;
  }
  return 0;
}

function endOf(text: string, closer: string, from: number): number {
  const place = text.indexOf(closer, from);
  return place < 0 ? text.length : place + closer.length;
}

/** Gives the line of each place. The places must come in order. */
function lineCounter(text: string): (place: number) => number {
  let line = 1;
  let lineEnd = text.indexOf("\n");
  return (place) => {
    for (; lineEnd >= 0 && lineEnd < place; lineEnd = text.indexOf("\n", lineEnd + 1)) line += 1;
    return line;
  };
}
