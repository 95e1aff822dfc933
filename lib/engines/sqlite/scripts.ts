import type { Gap } from "../../design/design";
import { ModelwrightError } from "../../design/error";
import { bearingOn, type TablePart } from "../../design/gap";
import { Unreadable } from "../../sql/cursor";
import { codeTokensIn } from "../../sql/dialect-tokens";
import { isSymbol, isWord, type Token } from "../../sql/tokens";
import type { Inspection } from "../../upgrade/reader";
import { folded } from "../common/plan/expressions";
import { OutOfTime } from "../common/session";
import { Connection } from "./connect/connection";
import { APPS_OWN } from "./connect/rehearsal";
import { statementOf } from "./connect/replay";
import { readStored, type Stored, schemaOf } from "./read/schema";
import { cursorOn } from "./read/table";

const REPLAY_LIMIT_MS = 60_000;
/** These make or change no part of a schema. */
const IDLE = [
  "insert",
  "replace",
  "update",
  "delete",
  "select",
  "with",
  "values",
  "begin",
  "commit",
  "end",
  "rollback",
  "savepoint",
  "release",
  "analyze",
  "reindex",
  "explain",
  "pragma",
  "vacuum",
];

interface Statement {
  sql: string;
  file: string;
  line: number;
  /** What it makes or alters. */
  subject?: Stored;
  refusal?: string;
}

/** Replays what makes and changes a schema in memory. Nothing else is run, so nothing reaches a file. */
export async function readScripts(scripts: { path: string; text: string }[]): Promise<Inspection> {
  const statements = scripts.flatMap(({ path, text }) => statementsOf(text.replace(/^\uFEFF/, ""), path));
  const subjects = statements.flatMap(({ subject }) => subject ?? []).toReversed();
  const run = statements.filter(({ refusal }) => refusal === undefined);
  const scratch = new Connection(":memory:", [
    "PRAGMA foreign_keys = OFF",
    "PRAGMA temp_store = MEMORY",
    "PRAGMA hard_heap_limit = 1000000000",
  ]);
  try {
    const failures = await scratch.attempt(
      run.map((one) => runnable(one, subjects)),
      REPLAY_LIMIT_MS,
    );
    const stored = await readStored((sql) => scratch.run([sql]));
    const unmade = new Set<string>();
    for (const [place, statement] of run.entries()) {
      const [failure, { subject }] = [failures[place], statement];
      // What needs the app's own functions, collations or modules is taken as it is written.
      const isTaken =
        subject &&
        /^create/i.test(subject.sql) &&
        failure &&
        (APPS_OWN.test(failure) || (/no such table/.test(failure) && unmade.has(folded(subject.table))));
      if (isTaken) {
        unmade.add(folded(subject.name));
        stored.push(subject);
      } else statement.refusal = failure;
    }
    const schema = schemaOf(stored);
    const virtual = schema.definitions.filter(({ kind }) => kind === "virtualTable").map(({ name }) => `${name}_`);
    // A dump also lists the tables that SQLite and its virtual tables make by themselves.
    const isImplied = ({ subject, refusal = "" }: Statement): boolean =>
      subject !== undefined &&
      (/^sqlite_/i.test(subject.name) ||
        (/already exists|reserved/.test(refusal) && virtual.some((prefix) => subject.name.startsWith(prefix))));
    return { schema, gaps: statements.filter((one) => one.refusal !== undefined && !isImplied(one)).map(gapOf) };
  } catch (error) {
    if (error instanceof OutOfTime)
      throw new ModelwrightError(
        `The SQL could not be replayed: ${error.message}. Import the database's file instead.`,
      );
    throw error;
  } finally {
    await scratch.close();
  }
}

function runnable({ sql, subject }: Statement, subjects: Stored[]): string {
  try {
    return subject && /^create/i.test(sql) ? statementOf(subject, subjects) : sql;
  } catch (error) {
    if (error instanceof Unreadable) return sql;
    throw error;
  }
}

function gapOf({ sql, file, line, subject, refusal = "" }: Statement): Gap {
  const part: TablePart | undefined =
    subject?.type === "index"
      ? /^create\s+unique/i.test(sql)
        ? "key"
        : "index"
      : subject?.type === "trigger"
        ? "trigger"
        : subject?.type === "table"
          ? "table"
          : undefined;
  return {
    file,
    line,
    text: sql.replace(/\s+/g, " ").slice(0, 120),
    reason: refusal,
    ...(part && subject && bearingOn(part, { schema: "public", name: subject.table })),
  };
}

function statementsOf(text: string, file: string): Statement[] {
  const tokens = codeTokensIn("sqlite", text);
  const statements: Statement[] = [];
  let [line, counted] = [1, 0];
  for (let first = 0; first < tokens.length; ) {
    const last = endOf(text, tokens, first);
    const own = tokens.slice(first, last);
    first = isSymbol(tokens[last], ";") ? last + 1 : last;
    const [start, end] = [own[0]?.start, own.at(-1)?.end];
    if (start === undefined) continue;
    line += text.slice(counted, start).split("\n").length - 1;
    counted = start;
    const found = classify(text.slice(start, end), own);
    if (found) statements.push({ ...found, file, line });
  }
  return statements;
}

/** The place of the token after a statement. A trigger has semicolons inside, and a command of the shell takes one line. */
function endOf(text: string, tokens: Token[], first: number): number {
  const lineEnd = isSymbol(tokens[first], ".") ? `${text}\n`.indexOf("\n", tokens[first]?.start) : undefined;
  const isTrigger =
    isWord(tokens[first], "create") && tokens.slice(first + 1, first + 3).some((token) => isWord(token, "trigger"));
  let place = first;
  for (; place < tokens.length; place += 1) {
    if (lineEnd !== undefined && (tokens[place]?.start ?? 0) > lineEnd) break;
    if (
      isSymbol(tokens[place], ";") &&
      (!isTrigger || (isWord(tokens[place - 1], "end") && isSymbol(tokens[place - 2], ";")))
    )
      break;
  }
  return place;
}

function classify(sql: string, tokens: Token[]): Omit<Statement, "file" | "line"> | undefined {
  const [first, second, third] = tokens;
  // The shell's .dump writes a virtual table straight into the schema.
  const virtual =
    /^sqlite_(master|schema)$/i.test(third?.value ?? "") &&
    tokens.find(({ kind, value }) => kind === "string" && /^CREATE VIRTUAL/i.test(value));
  if (virtual && isWord(first, "insert")) return classify(virtual.value, codeTokensIn("sqlite", virtual.value));
  if (isWord(first, "attach", "detach") || (isWord(first, "vacuum") && tokens.some((token) => isWord(token, "into"))))
    return { sql, refusal: "It reaches another file, so it is not run." };
  if (isSymbol(first, "."))
    return isWord(second, "read", "load", "import", "open", "restore")
      ? { sql, refusal: "It reaches another file, so it is not run." }
      : undefined;
  if (tokens.at(-1)?.kind === "broken") return { sql, refusal: "A quote or a comment is never closed." };
  if (isWord(first, "pragma") && isWord(second, "legacy_alter_table")) return { sql };
  if (
    isWord(first, ...IDLE) ||
    (isWord(first, "create") && isWord(second, "temp", "temporary") && !isWord(third, "table"))
  )
    return undefined;
  if (!isWord(first, "create", "alter", "drop")) return { sql, refusal: "It is no statement of SQLite." };
  return { sql, subject: subjectOf(sql) };
}

function subjectOf(sql: string): Stored | undefined {
  const cursor = cursorOn(sql);
  try {
    cursor.next();
    cursor.take("unique", "virtual");
    const type = cursor.expect("table", "index", "view", "trigger");
    cursor.take("if not exists", "if exists");
    const { name } = cursor.qualifiedName();
    if (type === "table" || type === "view" || /^drop/i.test(sql)) return { type, name, table: name, sql };
    cursor.until(() => cursor.sees("on"));
    cursor.expect("on");
    return { type, name, table: cursor.qualifiedName().name, sql };
  } catch (error) {
    if (error instanceof Unreadable) return undefined;
    throw error;
  }
}
