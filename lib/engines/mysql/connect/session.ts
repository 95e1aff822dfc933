import { ModelwrightError } from "../../../design/error";
import { OUR_MODE } from "../plan/server-facts";
import { type Destination, mysqlDestination } from "./destination";
import { ConnectionFailed, explainConnectionFailure } from "./failure";
import { openLink } from "./open";
import { hangUp, sendBeside, watchedSender } from "./watchdog";

const SETTINGS = [
  "SET NAMES utf8mb4",
  `${OUR_MODE}, autocommit = 1, foreign_key_checks = 1, sql_safe_updates = 0, sql_select_limit = 18446744073709551615, sql_quote_show_create = 1`,
];

export interface Server {
  isMariadb: boolean;
  /** As in a version comment: 80402 is 8.4.2. */
  version: number;
}

export interface Session {
  server: Server;
  database: string;
  /** Each runs exactly one statement: the server refuses a text that holds several. */
  query<Row>(sql: string): Promise<Row[]>;
  /** With every value as text. */
  texts(sql: string): Promise<(string | null)[][]>;
  execute(sql: string): Promise<unknown>;
  /** Asks the server to stop the running statement. */
  cancel(): Promise<void>;
}

/** A MySQL or MariaDB database. It holds no connection between uses. */
export interface Database {
  address: Destination["address"];
  withSession<Result>(work: (session: Session) => Promise<Result>): Promise<Result>;
}

export interface ConnectOptions {
  /** How long the sign-in may take, unless the URL says. */
  timeoutMs?: number;
  /** How long a server may be silent while it has no statement to work on. */
  silenceMs?: number;
  /** Told at each sign-in. */
  onReached?: (address: Destination["address"]) => void;
}

/** A bad URL is refused at once; the server is first reached when a session is wanted. */
export function connectMysql(url: string, options: ConnectOptions = {}): Database {
  const destination = mysqlDestination(url);
  const { address, timeoutMs = options.timeoutMs ?? 10_000 } = destination;
  return {
    address,
    async withSession(work) {
      const link = await openLink(destination, timeoutMs).catch((error: unknown) => {
        throw new ConnectionFailed(explainConnectionFailure(error, destination, timeoutMs));
      });
      try {
        options.onReached?.(address);
        const send = watchedSender(link, destination, options.silenceMs ?? 30_000);
        const query = <Row>(sql: string): Promise<Row[]> => send(sql) as Promise<Row[]>;
        for (const setting of SETTINGS) await send(setting);
        const [row] = await query<{ version: string; isExplicit: number }>(
          "SELECT version() AS version, @@explicit_defaults_for_timestamp AS isExplicit",
        );
        const server = serverOf(row?.version ?? "");
        // Without it the server gives a TIMESTAMP column a default and an ON UPDATE that nobody asked for.
        if (!row?.isExplicit) await send("SET SESSION explicit_defaults_for_timestamp = 1");
        return await work({
          server,
          database: address.database,
          query,
          texts: async (sql) =>
            (await send(sql, { rowsAsArray: true, typeCast: (field) => field.string("utf8") })) as string[][],
          execute: (sql) => send(sql),
          async cancel() {
            await sendBeside(destination, `KILL QUERY ${link.connection.threadId}`, timeoutMs).catch(() =>
              link.socket.destroy(new Error("The server did not take the cancel.")),
            );
          },
        });
      } finally {
        hangUp(link);
      }
    },
  };
}

function serverOf(text: string): Server {
  const [major = 0, minor = 0, patch = 0] = text.split(/\D/, 3).map(Number);
  const [isMariadb, version] = [/mariadb/i.test(text), major * 10_000 + minor * 100 + patch];
  if (version < (isMariadb ? 101_100 : 80_029))
    throw new ModelwrightError(
      `The server runs ${isMariadb ? "MariaDB" : "MySQL"} ${major}.${minor}.${patch}. Modelwright needs MySQL 8.0.29 or MariaDB 10.11, or later.`,
    );
  return { isMariadb, version };
}
