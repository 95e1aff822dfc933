import { ModelwrightError } from "../../design/error";
import type { Schema } from "../../schema/schema";
import type { Choices } from "../../upgrade/plan";
import type { EngineSql, Unit, Work } from "./plan/engine-sql";
import type { Goal } from "./plan/goal";

/** A SQLite file or a MySQL database. It holds no connection between calls. */
export interface Database {
  dialect: EngineSql["dialect"];
  /**
   * `write` holds off every other upgrade until the work is over. Where DDL is atomic it is one transaction, which
   * commits if the work returns. The signal stops the statement that is running.
   */
  withSession<Result>(
    mode: "read" | "write",
    options: SessionOptions,
    work: (session: Session) => Promise<Result>,
  ): Promise<Result>;
}

export type SessionOptions = Pick<Choices, "lockTimeoutMs"> & { signal?: AbortSignal };

export type Row = (string | null)[];

export interface Session {
  sql: EngineSql;
  /** `identity` tells this database from all others. `user` is named in the journal. */
  server: { name: string; version: number; database: string; identity: string; user: string };
  /** Why this connection can only look. */
  cannotApply?: string;
  /** What concerns every plan for this database. */
  notes: string[];

  /** Without the tables whose names start with `OWN_PREFIX`. */
  inspect(): Promise<Schema>;
  /** The names of those tables. */
  ownTables(): Promise<Set<string>>;
  bytesOf(table: string): Promise<number>;
  /** One SELECT, with every value as text. It throws `Refused` or `OutOfTime`. */
  query(sql: string, limitMs?: number): Promise<Row[]>;
  /** Runs them in order, and stops at the first that throws `Refused`. */
  execute(statements: string[]): Promise<void>;

  /** The same goal, with what only the server can tell: how it spells the wanted SQL, or follows a rename in a view. */
  refine?(goal: Goal): Promise<Goal>;
  /** Tries the statements where they do no harm, and says what would fail. */
  rehearse?(work: Work, units: Unit[]): Promise<Failure[]>;
  /** Called before the first statement. What it gives is called after the last, and throws if the rows are not right. */
  watch?(work: Work): Promise<() => Promise<void>>;
}

export interface Failure {
  stepId?: string;
  message: string;
}

/** The database refused a statement. The message is its own, with no full stop. */
export class Refused extends ModelwrightError {}

/** It was refused the locks that a unit starts with, so there is nothing to put back. */
export class NotBegun extends Refused {}

export class OutOfTime extends ModelwrightError {}
