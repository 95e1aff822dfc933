import pg from "pg";
import { ModelwrightError } from "../../../design/error";
import { type Address, parseAddress } from "./address";
import { explainConnectionFailure } from "./connection-failure";
import type { Database, Session } from "./database";

const OLDEST_SERVER = 14;

export interface ConnectOptions {
  timeoutMs?: number;
}

/** A database on a server. A bad URL is refused at once; the server is first reached when a session is wanted. */
export function connect(url: string, { timeoutMs = 10_000 }: ConnectOptions = {}): Database {
  const address = parseAddress(url);
  const open = (): Promise<pg.Client> => openClient(url.trim(), address, timeoutMs);
  return {
    async withSession(work) {
      const client = await open();
      try {
        return await work(await sessionOn(client, open));
      } finally {
        await client.end();
      }
    },
  };
}

async function openClient(url: string, address: Address, timeoutMs: number): Promise<pg.Client> {
  const [base = url, search] = url.split(/\?(.*)/s);
  const parameters = new URLSearchParams(search);
  const mode = parameters.get("sslmode") ?? (parameters.has("ssl") ? undefined : (process.env.PGSSLMODE ?? "prefer"));
  if (mode !== undefined && !SSL_MODES.includes(mode)) {
    throw new ModelwrightError(
      `sslmode=${mode} is not a mode that PostgreSQL knows. Use one of ${SSL_MODES.join(", ")}.`,
    );
  }
  const attempt = async (sslmode: string | undefined): Promise<pg.Client> => {
    // pg has its own meanings for the modes unless told to use libpq's.
    if (sslmode) parameters.set("sslmode", sslmode);
    parameters.set("uselibpqcompat", "true");
    const client = new pg.Client({
      connectionString: `${base}?${parameters}`,
      connectionTimeoutMillis: timeoutMs,
      keepAlive: true,
      fallback_application_name: "modelwright",
    });
    // The query that is running gets the error too. With no listener it would also end the process.
    client.on("error", () => undefined);
    await client.connect().catch(async (error: unknown) => {
      await client.end();
      throw error;
    });
    return client;
  };
  const isOptional = mode === "prefer" || mode === "allow";
  try {
    return await attempt(isOptional ? "prefer" : mode).catch((error: unknown) => {
      const hasNoTls = error instanceof Error && /does not support SSL|pg_hba\.conf/.test(error.message);
      return isOptional && hasNoTls ? attempt("disable") : Promise.reject(error);
    });
  } catch (error) {
    throw new ModelwrightError(explainConnectionFailure(error, address, timeoutMs));
  }
}

const SSL_MODES = ["disable", "allow", "prefer", "require", "verify-ca", "verify-full"];

async function sessionOn(client: pg.Client, open: () => Promise<pg.Client>): Promise<Session> {
  // The extended protocol takes one statement at a time, which keeps a second from riding in on a design's text.
  const send = (text: string, values?: unknown[]): Promise<pg.QueryResult> =>
    client.query({ text, values, queryMode: "extended" } as pg.QueryConfig);
  const { rows } = await send(
    "SELECT pg_catalog.current_setting('server_version_num')::int / 10000 AS version, pg_catalog.pg_backend_pid() AS pid",
  );
  const [{ version, pid }] = rows as [{ version: number; pid: number }];
  if (version < OLDEST_SERVER)
    throw new ModelwrightError(`The server runs PostgreSQL ${version}. Modelwright needs ${OLDEST_SERVER} or later.`);
  // A pooler makes up the process id that it gives its client.
  const isPooled = "processID" in client && client.processID !== pid;
  let runningPid = pid;
  return {
    query: async (sql, parameters) => (await send(sql, parameters)).rows,
    async execute(sql) {
      const { rowCount, command } = await send(sql);
      if (isPooled && command === "BEGIN")
        runningPid = (await send("SELECT pg_catalog.pg_backend_pid() AS pid")).rows[0].pid;
      return rowCount ?? 0;
    },
    async cancel() {
      const other = await open();
      await other.query("SELECT pg_catalog.pg_cancel_backend($1)", [runningPid]).finally(() => other.end());
    },
    isPooled,
  };
}
