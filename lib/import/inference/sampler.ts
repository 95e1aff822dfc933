import { messageOf } from "../../design/error";
import { counted } from "../../design/inflection";
import { type Session, sqlState } from "../../engines/postgres/connect/database";
import { configure, tentatively } from "../../engines/postgres/connect/transaction";
import type { Table } from "../../schema/schema";
import { quoteQualified } from "../../sql/quote";

const SAMPLE_ROWS = 20_000;
const QUERY_LIMIT_MS = 3000;
const OUT_OF_TIME = "the time for sampling ran out";
const CAUSES: Record<string, string> = { "57014": OUT_OF_TIME, "55P03": "the table is locked" };

/** Asks the rows, each question within what is left of one time limit. It runs inside a transaction. */
export class Sampler {
  readonly unchecked: string[] = [];
  private readonly deadline: number;

  constructor(
    private readonly session: Session,
    limitMs: number,
  ) {
    this.deadline = Date.now() + limitMs;
  }

  /** `sql` reads the rows of a table, or some of those of a large one, as `sample`. */
  async ask<Row>(subject: string, table: Table, sql: string): Promise<Row[] | undefined> {
    const name = quoteQualified(table);
    const [size] =
      (await this.query<{ rows: number }>(
        subject,
        "SELECT reltuples AS rows FROM pg_class WHERE oid = $1::text::regclass",
        [name],
      )) ?? [];
    if (!size) return undefined;
    // The first rows are the oldest, so a large table is sampled by pages from all over it.
    const spread =
      size.rows > SAMPLE_ROWS ? `TABLESAMPLE SYSTEM (${(100 * SAMPLE_ROWS) / size.rows}) REPEATABLE (0)` : "";
    return this.query(
      subject,
      `WITH sample AS NOT MATERIALIZED (SELECT * FROM ${name} ${spread} LIMIT ${2 * SAMPLE_ROWS}) ${sql}`,
    );
  }

  /** Gives nothing, and notes why, if the server refuses or time runs out. */
  async query<Row>(subject: string, sql: string, parameters?: unknown[]): Promise<Row[] | undefined> {
    const left = Math.min(this.deadline - Date.now(), QUERY_LIMIT_MS);
    if (left <= 0) return this.giveUp(subject, OUT_OF_TIME);
    try {
      return await tentatively(this.session, async () => {
        await configure(this.session, { statement_timeout: String(left), lock_timeout: "500" });
        return this.session.query<Row>(sql, parameters);
      });
    } catch (error) {
      const state = sqlState(error);
      if (state === undefined) throw error;
      return this.giveUp(subject, CAUSES[state] ?? messageOf(error));
    }
  }

  private giveUp(subject: string, cause: string): undefined {
    this.unchecked.push(`${subject} was not checked: ${cause}.`);
    return undefined;
  }
}

export function rowsRead(count: number): string {
  return `${counted(count, "row")} read`;
}
