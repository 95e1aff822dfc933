import { createHash } from "node:crypto";
import { ModelwrightError, messageOf } from "../../design/error";
import { UpgradeRunning } from "../../upgrade/engine";
import { keyOfDefinition, stepsOf } from "../common/plan/change";
import { OWN_PREFIX } from "../common/plan/own-names";
import { type Database, OutOfTime, Refused, type Session } from "../common/session";
import { errorNumber } from "./connect/failure";
import { type Session as Connection, type ConnectOptions, connectMysql } from "./connect/session";
import { askWithin, isLockTimeout, isOutOfTime } from "./connect/time-limit";
import { executeAll } from "./execute";
import { inspect } from "./inspect";
import { hiddenFrom, readServer } from "./inspect/server";
import { withCollations } from "./plan/canonical";
import { quoteText } from "./plan/clauses";
import { mysqlSql } from "./plan/engine-sql";
import { rehearse } from "./probe/rehearse";
import { respell } from "./probe/respell";
import { Trials } from "./probe/trial";

const LOCK_TIMEOUT_MS = 3000;

export function mysqlDatabase(url: string, options?: ConnectOptions): Database {
  const database = connectMysql(url, options);
  return {
    dialect: "mysql",
    withSession: (mode, { lockTimeoutMs = LOCK_TIMEOUT_MS, signal }, work) =>
      database.withSession(async (connection) => {
        // The server counts whole seconds.
        const lockSeconds = Math.max(1, Math.ceil(lockTimeoutMs / 1000));
        await connection.execute(
          `SET SESSION lock_wait_timeout = ${lockSeconds}, innodb_lock_wait_timeout = ${lockSeconds}`,
        );
        const lock = quoteText(`modelwright ${createHash("sha1").update(connection.database).digest("hex")}`);
        if (mode === "write" && (await connection.texts(`SELECT get_lock(${lock}, 0)`))[0]?.[0] !== "1")
          throw new UpgradeRunning("Another upgrade is running on this database. Preview again when it has finished.");
        const cancel = (): void => void connection.cancel();
        signal?.addEventListener("abort", cancel);
        try {
          return await work(await sessionOn(connection, lockSeconds));
        } catch (error) {
          throw errorNumber(error) === undefined
            ? error
            : new ModelwrightError(`The server refused to go on: ${messageOf(error)}.`, { cause: error });
        } finally {
          signal?.removeEventListener("abort", cancel);
          // The server would release it too, but only after the next upgrade may have asked.
          if (mode === "write") await connection.execute(`DO release_lock(${lock})`).catch(() => undefined);
        }
      }),
  };
}

async function sessionOn(connection: Connection, lockSeconds: number): Promise<Session> {
  const server = await readServer(connection);
  // Otherwise a copy of kept data would lock each row that it reads.
  if (!server.logsStatements) await connection.execute("SET SESSION TRANSACTION ISOLATION LEVEL READ COMMITTED");
  const trials = new Trials(connection);
  const [notes, unread]: [string[], Set<string>] = [[], new Set()];
  const note = (text: string): unknown => notes.includes(text) || notes.push(text);
  const ownTables = `FROM information_schema.tables WHERE table_schema = database() AND table_name`;
  return {
    sql: mysqlSql(server.facts),
    server: {
      name: server.facts.isMariadb ? "MariaDB" : "MySQL",
      version: Math.floor(connection.server.version / 10_000),
      database: connection.database,
      identity: server.identity,
      user: server.user,
    },
    cannotApply: server.isReadOnly
      ? "This server is read-only, as a replica is. Connect to the primary to apply."
      : server.may("ALTER") || server.may("CREATE")
        ? undefined
        : `User ${server.user} has no right to change this database. Connect as one that has, or download the SQL.`,
    notes,
    async inspect() {
      const { schema, gaps } = await inspect(connection);
      for (const { text, reason } of [...gaps, ...hiddenFrom(server)]) {
        unread.add(text);
        note(`${text}: ${reason}`);
      }
      return { ...schema, tables: schema.tables.map((table) => withCollations(table)) };
    },
    ownTables: async () =>
      new Set(
        (await connection.texts(`SELECT table_name ${ownTables} LIKE '${OWN_PREFIX}%'`)).map(([name]) => name ?? ""),
      ),
    bytesOf: async (table) =>
      Number((await connection.texts(`SELECT data_length ${ownTables} = ${quoteText(table)}`))[0]?.[0] ?? 0),
    query: (sql, limitMs) =>
      (limitMs === undefined ? connection.texts(sql) : askWithin(connection, sql, limitMs, connection.texts)).catch(
        (error: unknown) => {
          if (errorNumber(error) === undefined) throw error;
          if (isOutOfTime(error)) throw new OutOfTime(`the question took more than ${(limitMs ?? 0) / 1000} s`);
          throw isLockTimeout(error)
            ? new OutOfTime("another session holds the table locked")
            : new Refused(messageOf(error).replace(/\.$/, ""));
        },
      ),
    execute: (statements) => executeAll(connection, statements, lockSeconds),
    async refine(goal) {
      // What is there and cannot be read is not missing.
      const definitions = goal.wanted.definitions.filter((one) => !unread.has(keyOfDefinition(one)));
      const refined = await respell(connection, trials, { ...goal, wanted: { ...goal.wanted, definitions } });
      if (trials.wasNotAllowed)
        note(
          "This user may make no temporary table here, so a step may stand for SQL that is only spelled in another way.",
        );
      return refined;
    },
    rehearse: async (work, units) => [
      ...(await rehearse(connection, server, trials, work, units)),
      ...stepsOf(work.steps, "createTable").flatMap(({ id, change: { table } }) =>
        unread.has(table.name)
          ? {
              stepId: id,
              message: `${table.name} is there already, as a kind of table that a design cannot hold. Take it out of the design.`,
            }
          : [],
      ),
    ],
  };
}
