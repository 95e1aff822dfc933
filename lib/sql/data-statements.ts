import { readName } from "./mentions";
import { codeTokens, isIdentifier, isSymbol, isWord, type Token } from "./tokens";

const CHANGES = ["insert", "update", "delete", "merge"];
const OTHERS = ["with", "select", "do", "call", "refresh"];
const CONTROLS = ["begin", "start", "commit", "end", "rollback", "abort", "savepoint", "release", "prepare"];

/** Each statement without its semicolon, and without the comments around it. */
export function statementsIn(sql: string): string[] {
  return tokensByStatement(sql).map((tokens) => sql.slice(tokens[0]?.start, tokens.at(-1)?.end));
}

/** Why this text cannot be a data step, or nothing if it can. It completes a sentence that starts with the step. */
export function dataFault(sql: string): string | undefined {
  const tokens = codeTokens(sql);
  if (tokens.some(({ kind }) => kind === "broken")) return "has a quote or comment that is never closed";
  if (tokens.some((token) => isSymbol(token, "\\"))) return "has a backslash outside quotes, which only psql reads";
  for (const [first, ...rest] of tokensByStatement(sql)) {
    const word = sql.slice(first?.start, first?.end).toUpperCase();
    if (isWord(first, ...CONTROLS)) return `has ${word}, but runs in the upgrade's transaction. Take that out`;
    if (isWord(first, "truncate")) return "has TRUNCATE, which locks readers out and skips triggers. Use DELETE";
    if (!isWord(first, ...CHANGES, ...OTHERS))
      return `has a statement that starts with ${word}, but may only read and change rows. Make changes of the schema in the design`;
    if (isWord(first, "select") && rest.some((token) => isWord(token, "into")))
      return "has SELECT INTO, which makes a table. Draw the table, and use INSERT";
  }
  return undefined;
}

/** Every name in the SQL, and in the body of a DO. It errs on the side of too many. */
export function namesIn(sql: string): Set<string> {
  return new Set(
    withBodies(sql)
      .filter(isIdentifier)
      .map(({ value }) => value),
  );
}

/** Whether it may take columns without naming them: `SELECT *`, `people.*`, or an INSERT and its defaults. */
export function takesWholeRows(sql: string): boolean {
  return withBodies(sql).some(
    (token, place, all) =>
      isWord(token, "insert") ||
      (isSymbol(token, "*") && (isWord(all[place - 1], "select", "returning") || isSymbol(all[place - 1], "."))),
  );
}

/** The names of the tables that it writes, or nothing where it runs code that may write any. */
export function writtenNames(sql: string): Set<string> | undefined {
  const statements = tokensByStatement(sql);
  if (statements.some(([first]) => isWord(first, "do", "call", "select"))) return undefined;
  const names = statements.flatMap((tokens) =>
    tokens.flatMap((token, place) => {
      if (!isWord(token, ...CHANGES)) return [];
      const start = tokens.findIndex((next, at) => at > place && !isWord(next, "into", "from", "only"));
      return readName(tokens, start)?.name ?? [];
    }),
  );
  return new Set(names);
}

/** Whether it can do anything where every table is empty. */
export function mayAddRows(sql: string): boolean {
  return !writtenNames(sql) || codeTokens(sql).some((token) => isWord(token, "insert"));
}

function withBodies(sql: string): Token[] {
  return tokensByStatement(sql).flatMap((tokens) =>
    isWord(tokens[0], "do") ? tokens.flatMap((one) => (one.kind === "string" ? codeTokens(one.value) : one)) : tokens,
  );
}

function tokensByStatement(sql: string): Token[][] {
  const statements: Token[][] = [[]];
  for (const token of codeTokens(sql)) {
    if (isSymbol(token, ";")) statements.push([]);
    else statements.at(-1)?.push(token);
  }
  return statements.filter((tokens) => tokens.length > 0);
}
