// The SQLite driver, in a process of its own. Node loads this file as it is, so it is plain JavaScript.
import Database from "libsql";

/** @type {Database.Database | undefined} */
let database;
let decoder = new TextDecoder();

/** @param {string} sql @returns {import("./connection").Answer} */
function answerTo(sql) {
  if (!database) throw new Error("no database is open");
  // This runs only the first statement of a text, so no second one can ride in on a design's SQL.
  const statement = database.prepare(sql);
  // It is enough that it compiles, and the driver would leave it running.
  if (sql.startsWith("EXPLAIN ")) return { rows: [] };
  if (!statement.reader) {
    statement.run();
    return { rows: [] };
  }
  const rows = /** @type {unknown[][]} */ (statement.safeIntegers(true).raw(true).all());
  return { rows: rows.map((row) => row.map(textOf)), columns: statement.columns().map(({ name }) => name) };
}

/**
 * SQLite refuses to rename or drop anything while some view or trigger does not work, also one that only has a
 * "text" in double quotes. The preview has made sure that no such one names what is changed.
 * @param {string} sql
 */
function answerPastOthers(sql) {
  try {
    return answerTo(sql);
  } catch (error) {
    if (!/^ALTER TABLE/i.test(sql) || !/^error in (view|trigger) /.test(Object(error).message)) throw error;
  }
  answerTo("PRAGMA writable_schema = ON");
  try {
    return answerTo(sql);
  } finally {
    answerTo("PRAGMA writable_schema = OFF");
  }
}

/** Text is asked for as a blob where it may not be valid, since the driver ends the process on that. @param {unknown} value */
function textOf(value) {
  if (value === null || value === undefined) return null;
  return typeof value === "object" ? decoder.decode(/** @type {Uint8Array} */ (value)) : String(value);
}

/** The driver lets go of a file only once the last of its statements has been collected. */
async function close() {
  if (database?.inTransaction) database.exec("ROLLBACK");
  database?.close();
  database = undefined;
  globalThis.gc?.();
  await new Promise((resolve) => setImmediate(resolve));
}

process.on("message", async (/** @type {import("./connection").Request} */ { open, statements, goesOn, closes }) => {
  if (closes) await close();
  /** @type {import("./connection").Answer[]} */
  const answers = [];
  for (const sql of statements) {
    try {
      if (open !== undefined && answers.length === 0) database = new Database(open);
      const answer = answerPastOthers(sql);
      if (sql === "PRAGMA encoding") decoder = new TextDecoder(answer.rows[0]?.[0] ?? undefined, { ignoreBOM: true });
      answers.push(answer);
    } catch (error) {
      answers.push({ rows: [], failure: { message: Object(error).message, code: Object(error).code ?? "" } });
      if (!goesOn) break;
    }
  }
  process.send?.(answers);
});

// The terminal sends Ctrl-C to this process too, and it is for the parent to decide what follows.
process.on("SIGINT", () => undefined);
