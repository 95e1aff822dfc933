export interface Statement {
  /** With the version comments opened. */
  sql: string;
  line: number;
}

const QUOTED = /'[^'\\]*(?:\\[\s\S][^'\\]*)*'?|"[^"\\]*(?:\\[\s\S][^"\\]*)*"?|`[^`]*`?/y;
const COMMENT = /(?:#|--(?=\s|$|-*>))[^\n]*|\/\*[\s\S]*?(?:\*\/|$)/y;
const VERSION_COMMENT = /\/\*(M?)!(\d{5,6})?/y;
const WORD = /[\w$\u0080-\uffff]+/y;
const PLAIN = /[^'"`#/*;\s-]+/y;
const DELIMITER = /delimiter[ \t]+(\S+)[^\n]*/iy;
const STORED_PROGRAM = /^create\b[^(]*?\b(function|procedure|trigger|event)\b/i;
/** What END closes when no word of its own follows it. The others, as in END IF, need no counting. */
const CLOSES_UNCOUNTED = /\s+(if|loop|while|repeat|for)\b/iy;
const ROWS = /^(insert|replace)\b/i;

/**
 * Cuts a script into statements as the `mysql` client does. A driver sends a routine without DELIMITER, so a semicolon
 * between BEGIN and END ends nothing either.
 */
export function* splitScript(script: string): Generator<Statement> {
  const text = script.replace(/^\ufeff/, "");
  let [place, delimiter, line, counted] = [0, ";", 1, 0];
  let [sql, depth, isInVersionComment, previous, holdsRows] = ["", 0, false, "", false];
  const match = (pattern: RegExp): RegExpExecArray | null => {
    pattern.lastIndex = place;
    return pattern.exec(text);
  };
  const pass = (piece: string, kept = piece): void => {
    if (sql === "" && kept.trim() !== "") {
      for (; counted < place; counted += 1) if (text[counted] === "\n") line += 1;
      holdsRows = ROWS.test(kept);
      sql = kept;
    } else if (sql !== "" && !holdsRows) sql += kept;
    place += piece.length;
  };
  while (place < text.length) {
    const command = sql === "" ? match(DELIMITER) : null;
    if (command) {
      delimiter = command[1] ?? ";";
      pass(command[0], "");
      continue;
    }
    if (depth <= 0 && text.startsWith(delimiter, place)) {
      if (sql !== "") yield { sql: sql.trim().replace(/;$/, ""), line };
      [sql, depth, holdsRows, place] = ["", 0, false, place + delimiter.length];
      continue;
    }
    const opening = match(VERSION_COMMENT);
    // MariaDB's dumps start with a command for their client, under a version that no server has.
    if (opening && opening[2] !== "999999") {
      isInVersionComment = true;
      pass(opening[0], " ");
    } else if (isInVersionComment && text.startsWith("*/", place)) {
      isInVersionComment = false;
      pass("*/", " ");
    } else {
      const comment = match(COMMENT)?.[0];
      const quoted = comment ?? match(QUOTED)?.[0];
      const run = quoted ?? match(holdsRows && delimiter === ";" ? PLAIN : WORD)?.[0] ?? text.charAt(place);
      // A delimiter such as $$ may stand right after a word.
      const piece = quoted === undefined && run.includes(delimiter, 1) ? run.slice(0, run.indexOf(delimiter, 1)) : run;
      pass(piece, comment !== undefined && sql === "" ? "" : piece);
      if (delimiter !== ";" || holdsRows || comment !== undefined || piece.trim() === "") continue;
      const word = piece.toLowerCase();
      if (/^(begin|case|end)$/.test(word) && previous !== "." && STORED_PROGRAM.test(sql)) {
        if (word === "end") depth -= depth > 0 && !match(CLOSES_UNCOUNTED) ? 1 : 0;
        else if (previous !== "end") depth += 1;
      }
      previous = word;
    }
  }
  if (sql !== "") yield { sql: sql.trim(), line };
}
