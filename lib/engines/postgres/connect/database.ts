import { ModelwrightError, messageOf } from "../../../design/error";

/** A PostgreSQL database, on a server or embedded. It holds no connection between uses. */
export interface Database {
  /** Where tables that name no schema go, if that is not `public`. */
  schema?: string;
  /** Lends a connection that nothing else uses until `work` ends. */
  withSession<Result>(work: (session: Session) => Promise<Result>): Promise<Result>;
}

export interface Session {
  /**
   * Runs exactly one statement: the server refuses a text that holds several.
   * Drivers parse bigint and arrays differently, so select text, int, boolean or json.
   */
  query<Row>(sql: string, parameters?: unknown[]): Promise<Row[]>;
  /** Runs exactly one statement, and gives the number of rows that it changed. */
  execute(sql: string): Promise<number>;
  /**
   * Sends all the statements at once, and stops at the first that fails. `onDone` is told after each. Call it in a
   * transaction, through `executeAll`.
   */
  pipeline?(statements: string[], onDone: () => void): Promise<void>;
  /** Asks over a second connection while this one is busy. `$1` is this one's process. */
  queryBeside?<Row>(sql: string): Promise<Row[]>;
  /** Tells of the messages that the server sends while a statement runs, until what this gives is called. */
  listen?(onMessage: (message: { code?: string; detail?: string }) => void): () => void;
  /** The host and port that were reached. */
  server?: string;
  /** Asks the server to stop the running statement. An embedded database cannot, and finishes it. */
  cancel(): Promise<void>;
  /** Whether a pooler stands between, so that two transactions may run on different server connections. */
  isPooled: boolean;
  /** A transaction is open, and each one that is begun is a part of it. */
  isInTransaction?: boolean;
}

/** No connection could be made or kept, so the failure says nothing about the design. */
export class ConnectionFailed extends ModelwrightError {}

/** The connection was ended because the server no longer answered. */
export class DatabaseSilent extends ConnectionFailed {}

/** The driver failed with no word from the server. */
export class ConnectionLost extends Error {}

/** What a statement's failure is thrown as: the server's own error, or else a lost connection. */
export function asDatabaseError(error: unknown): unknown {
  return sqlState(error) === undefined ? new ConnectionLost(messageOf(error), { cause: error }) : error;
}

/** The five-character SQLSTATE of an error that PostgreSQL raised. */
export function sqlState(error: unknown): string | undefined {
  const isFromServer = error instanceof Error && "severity" in error && "code" in error;
  return isFromServer && typeof error.code === "string" ? error.code : undefined;
}
