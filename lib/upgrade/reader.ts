import type { Gap } from "../design/design";
import type { Schema } from "../schema/schema";

/** What a database or a dump holds, and what of it no design can. */
export interface Inspection {
  schema: Schema;
  gaps: Gap[];
  /** The ids of the models, fields and associations that its journal binds to names. */
  appliedIds?: string[];
}

/** How an import reads a SQLite or MySQL database. It changes nothing, and makes no file. */
export interface Reader {
  inspect(): Promise<Inspection>;
  /** Lends one read-only connection. */
  withRows<Result>(use: (ask: AskRows) => Promise<Result>): Promise<Result>;
}

/** Runs one SELECT. A refusal, or a query that takes longer than the limit, throws a `ModelwrightError`. */
export type AskRows = (sql: string, limitMs: number) => Promise<Record<string, unknown>[]>;
