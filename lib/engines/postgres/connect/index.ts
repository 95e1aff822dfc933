import type pg from "pg";
import { ModelwrightError } from "../../../design/error";
import type { Address } from "../../../upgrade/address";
import type { Client } from "./client";
import type { Database, Session } from "./database";
import { destinationOf } from "./destination";
import { openClient } from "./open";
import { pipeline } from "./pipeline";
import { SERVER_START, Watchdog } from "./watchdog";

const OLDEST_SERVER = 14;

export interface ConnectOptions {
  /** How long each server gets for the sign-in, unless the URL says. */
  timeoutMs?: number;
  /** How long a server may be silent while it has no statement to work on. */
  silenceMs?: number;
  /** Told at each sign-in, with the one server that was chosen. */
  onReached?: (address: Address) => void;
}

/** A database on a server. A bad URL is refused at once; the server is first reached when a session is wanted. */
export function connect(url: string, { timeoutMs, silenceMs = 30_000, onReached }: ConnectOptions = {}): Database {
  const destination = destinationOf(url);
  return {
    schema: destination.address.schema,
    async withSession(work) {
      const client = await openClient(destination, timeoutMs);
      try {
        onReached?.({ ...destination.address, host: client.host, port: client.port, alternatives: undefined });
        return await work(await sessionOn(client, new Watchdog(client, silenceMs)));
      } finally {
        await client.close();
      }
    },
  };
}

async function sessionOn(client: Client, watchdog: Watchdog): Promise<Session> {
  // The extended protocol takes one statement at a time, which keeps a second from riding in on a design's text.
  const send = (text: string, values?: unknown[]): Promise<pg.QueryResult> =>
    watchdog.watch(() => client.query({ text, values, queryMode: "extended" } as pg.QueryConfig));
  const { rows } = await send(
    `SELECT pg_catalog.current_setting('server_version_num')::int / 10000 AS version, pg_catalog.pg_backend_pid() AS pid,
       ${SERVER_START} AS "serverStart"`,
  );
  const [{ version, pid, serverStart }] = rows as [{ version: number; pid: number; serverStart: string }];
  if (version < OLDEST_SERVER)
    throw new ModelwrightError(`The server runs PostgreSQL ${version}. Modelwright needs ${OLDEST_SERVER} or later.`);
  // A pooler makes up the process id that it gives its client.
  const isPooled = "processID" in client && client.processID !== pid;
  watchdog.backend = isPooled ? "pooled" : { pid, serverStart };
  let runningPid = pid;
  return {
    query: async (sql, parameters) => (await send(sql, parameters)).rows,
    async execute(sql) {
      const { rowCount, command } = await send(sql);
      if (isPooled && command === "BEGIN")
        runningPid = (await send("SELECT pg_catalog.pg_backend_pid() AS pid")).rows[0].pid;
      return rowCount ?? 0;
    },
    pipeline: (statements, onDone) => watchdog.watch(() => pipeline(client, statements, onDone)),
    queryBeside: (sql) =>
      watchdog.beside(client.route.timeoutMs, async (other) => (await other.query(sql, [runningPid])).rows),
    listen(onMessage) {
      client.on("notice", onMessage);
      return () => client.off("notice", onMessage);
    },
    server: `${client.host}:${client.port}`,
    async cancel() {
      const ask = (other: Client): Promise<unknown> =>
        other.ask("SELECT pg_catalog.pg_cancel_backend($1)", [runningPid]);
      await watchdog.beside(client.route.timeoutMs, ask).catch(() => watchdog.giveUp("did not take the cancel"));
    },
    isPooled,
  };
}
