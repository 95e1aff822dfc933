import { rmSync, statSync } from "node:fs";
import { userInfo } from "node:os";
import { pathToFileURL } from "node:url";
import { ModelwrightError } from "../../../design/error";
import { counted } from "../../../design/inflection";
import { QUOTE } from "../../../sql/dialect";
import { stepsOf } from "../../common/plan/change";
import type { Work } from "../../common/plan/engine-sql";
import { OWN_PREFIX } from "../../common/plan/own-names";
import { type Database, Refused, type Session, type SessionOptions } from "../../common/session";
import { sqliteSql } from "../plan";
import { readStored, schemaOf } from "../read/schema";
import { Connection } from "./connection";
import { type File, fileFailure, readOnly } from "./file";
import { followRenames, rehearse } from "./rehearsal";
import { requoting } from "./replay";

const LOCK_TIMEOUT_MS = 5000;

/** A file that is not there reads as an empty database, and only writing makes it. */
export function openFile(
  file: File,
  mode: "read" | "write",
  { lockTimeoutMs = LOCK_TIMEOUT_MS }: SessionOptions,
): Connection {
  const writes = mode === "write" && file.isWritable;
  // A read-only connection would leave the files of a write-ahead log behind.
  const access = writes ? "rwc" : file.isWritable ? "rw" : "ro";
  const setup = [
    `PRAGMA busy_timeout = ${Math.round(lockTimeoutMs)}`,
    "PRAGMA temp_store = FILE",
    // With foreign keys on, dropping the old half of a rebuilt table would delete the rows of its children.
    ...(writes ? ["PRAGMA foreign_keys = OFF", "BEGIN IMMEDIATE"] : ["PRAGMA query_only = ON"]),
    "SELECT count(*) FROM sqlite_schema",
  ];
  const location = file.exists || writes ? `${pathToFileURL(file.path).href}?mode=${access}` : ":memory:";
  return new Connection(location, setup, (failure) => fileFailure(file, failure));
}

export function sqliteDatabase(find: () => File, onReached: () => void): Database {
  return {
    dialect: "sqlite",
    async withSession(mode, options, work) {
      const file = find();
      const connection = openFile(file, mode, options);
      const writes = mode === "write" && file.isWritable;
      const kill = (): void => connection.kill();
      const { signal } = options;
      signal?.addEventListener("abort", kill);
      try {
        const session = await sessionOn(connection, file, writes).catch((error: unknown) => {
          throw signal?.aborted ? new ModelwrightError("The upgrade was cancelled. Nothing has changed.") : error;
        });
        onReached();
        const result = await work(session);
        signal?.removeEventListener("abort", kill);
        if (writes) await commit(connection, signal);
        return result;
      } finally {
        signal?.removeEventListener("abort", kill);
        await connection.close();
        if (writes && signal?.aborted) await recover(find());
        if (writes && !file.exists && statSync(file.path, { throwIfNoEntry: false })?.size === 0) rmSync(file.path);
      }
    },
  };
}

async function commit(connection: Connection, signal: AbortSignal | undefined): Promise<void> {
  try {
    // A commit with nothing in it would still give a new file its first page.
    const [[tables] = []] = await connection.run(["SELECT count(*) + total_changes() FROM sqlite_schema"]);
    await connection.run([tables === "0" ? "ROLLBACK" : "COMMIT"]);
  } catch (cause) {
    if (!(cause instanceof ModelwrightError)) throw cause;
    const reason = cause instanceof Refused ? `The commit failed: ${cause.message}.` : cause.message;
    throw new ModelwrightError(`${signal?.aborted ? "The upgrade was cancelled." : reason} Nothing has changed.`, {
      cause,
    });
  }
}

/** A killed transaction is rolled back by whoever next opens the file, which a reader without the right to write cannot do. */
async function recover(file: File): Promise<void> {
  const connection = openFile(file, "write", { lockTimeoutMs: 100 });
  // Only a write, which is rolled back in turn, removes the journal's file.
  await connection.attempt([`CREATE TABLE ${OWN_PREFIX}unused (n)`]).catch(() => undefined);
  await connection.close();
}

async function sessionOn(connection: Connection, file: File, writes: boolean): Promise<Session> {
  const [[version] = []] = await connection.run(["SELECT sqlite_version()"]);
  const query = (sql: string): ReturnType<Session["query"]> => connection.run([sql]);
  return {
    sql: sqliteSql,
    server: {
      name: "SQLite",
      version: Number.parseFloat(version ?? "3"),
      database: file.shown,
      identity: file.path,
      user: userName(),
    },
    ...(!file.isWritable && { cannotApply: readOnly(file) }),
    notes: file.exists ? [] : [`There is no file ${file.shown} yet. The upgrade makes it.`],
    inspect: async () => schemaOf(await readStored(query)),
    async ownTables() {
      const rows = await query(`SELECT name FROM sqlite_schema WHERE type = 'table' AND name GLOB '${OWN_PREFIX}*'`);
      return new Set(rows.map(([name]) => name ?? ""));
    },
    bytesOf: async (table) =>
      Number(
        (await query(`SELECT pgsize FROM dbstat WHERE aggregate = 1 AND name = ${QUOTE.sqlite.text(table)}`))[0]?.[0] ??
          0,
      ),
    // A time limit ends the process, and with it the transaction.
    query: (sql, limitMs) => connection.run([sql], writes ? undefined : limitMs),
    execute: async (statements) => void (await connection.run(statements)),
    refine: (goal) => followRenames(goal, () => readStored(query)),
    rehearse: async (work, units) => rehearse(await readStored(query), work, units),
    async watch(work) {
      if (stepsOf(work.steps, "renameTable", "renameColumn", "dropColumn").length > 0)
        await connection.run(requoting(await readStored(query)));
      return watchForeignKeys(connection, work);
    },
  };
}

function userName(): string {
  try {
    return userInfo().username;
  } catch {
    // A container may run under an id that has no name.
    return "";
  }
}

/** SQLite does not check old rows, so a table may have had orphans before. It must not gain any. */
async function watchForeignKeys(
  connection: Connection,
  { tables, steps, original, aligned, after }: Work,
): Promise<() => Promise<void>> {
  const touched = new Set([
    ...tables.map((one) => one.after.name),
    ...steps.flatMap(({ change }) => ("source" in change ? change.table.name : [])),
  ]);
  const watched = after.tables.filter(({ name, constraints }) =>
    constraints.some((rule) => rule.kind === "foreignKey" && (touched.has(name) || touched.has(rule.target.name))),
  );
  const orphansOf = (name: string): Promise<number | undefined> =>
    connection.run([`SELECT count(*) FROM pragma_foreign_key_check(${QUOTE.sqlite.text(name)})`]).then(
      (rows) => Number(rows[0]?.[0]),
      (error: unknown) => (error instanceof Refused ? undefined : Promise.reject(error)),
    );
  const before = new Map<string, number | undefined>();
  for (const { name } of watched) {
    const old = original.tables[aligned.tables.findIndex((one) => one.name === name)];
    before.set(name, old ? await orphansOf(old.name) : 0);
  }
  return async () => {
    for (const [name, had] of before) {
      const gained = had === undefined ? 0 : ((await orphansOf(name)) ?? 0) - had;
      if (gained > 0)
        throw new ModelwrightError(
          `${counted(gained, "row")} of ${name} would have broken a foreign key. Correct them first.`,
        );
    }
  };
}
