import { ModelwrightError } from "../../design/error";
import { counted } from "../../design/inflection";
import { primaryKeyOf, type Table } from "../../schema/schema";
import { type Dialect, QUOTE, type Quoting } from "../../sql/dialect";
import { quoteQualified } from "../../sql/quote";
import type { AskRows } from "../../upgrade/reader";

const SAMPLE_ROWS = 20_000;
const QUERY_LIMIT_MS = 3000;

/** A driver may give a count as a number, a bigint or text. */
type Row = Record<string, unknown>;

/** Asks the rows, each question within what is left of one time limit. The questions are in SQL that all dialects share. */
export class Sampler {
  readonly unchecked: string[] = [];
  readonly quote: Quoting;
  private readonly deadline: number;

  constructor(
    private readonly askRows: AskRows,
    private readonly dialect: Dialect,
    limitMs: number,
  ) {
    this.quote = QUOTE[dialect];
    this.deadline = Date.now() + limitMs;
  }

  tableSql(table: Table): string {
    return this.dialect === "postgres" ? quoteQualified(table) : this.quote.name(table.name);
  }

  textSql(column: string): string {
    return `CAST(${this.quote.name(column)} AS ${this.dialect === "mysql" ? "char" : "text"})`;
  }

  /** `sql` reads the rows of a table, or some of those of a large one, as `modelwright_sample`. */
  async ask(subject: string, table: Table, sql: string): Promise<Row[] | undefined> {
    const sample = await (this.dialect === "postgres" ? this.byPages(subject, table) : this.byEnds(subject, table));
    return sample === undefined ? undefined : this.query(subject, `WITH modelwright_sample AS ${sample} ${sql}`);
  }

  /** Gives nothing, and notes why, if the database refuses or time runs out. */
  async query(subject: string, sql: string): Promise<Row[] | undefined> {
    const left = Math.min(this.deadline - Date.now(), QUERY_LIMIT_MS);
    if (left <= 0) return this.giveUp(subject, "the time for sampling ran out");
    try {
      return await this.askRows(sql, left);
    } catch (error) {
      if (!(error instanceof ModelwrightError)) throw error;
      return this.giveUp(subject, error.message.replace(/\.$/, ""));
    }
  }

  /** The first rows are the oldest, so a large table is sampled by pages from all over it. */
  private async byPages(subject: string, table: Table): Promise<string | undefined> {
    const name = this.tableSql(table);
    const sql = `SELECT reltuples AS amount FROM pg_class WHERE oid = ${this.quote.text(name)}::regclass`;
    const [size] = (await this.query(subject, sql)) ?? [];
    const rows = Number(size?.amount);
    const spread = rows > SAMPLE_ROWS ? `TABLESAMPLE SYSTEM (${(100 * SAMPLE_ROWS) / rows}) REPEATABLE (0)` : "";
    return size && `NOT MATERIALIZED (SELECT * FROM ${name} ${spread} LIMIT ${2 * SAMPLE_ROWS})`;
  }

  /** SQLite and MySQL cannot pick pages, so a large table gives its oldest rows and its newest. */
  private async byEnds(subject: string, table: Table): Promise<string | undefined> {
    const name = this.tableSql(table);
    const key = primaryKeyOf(table)?.columns.map(this.quote.name);
    const beyond = await this.query(subject, `SELECT 1 AS one FROM ${name} LIMIT 1 OFFSET ${SAMPLE_ROWS}`);
    if (!beyond?.length || !key) return beyond && `(SELECT * FROM ${name} LIMIT ${SAMPLE_ROWS})`;
    const end = (order: string): string =>
      `SELECT * FROM (SELECT * FROM ${name} ORDER BY ${key.map((column) => `${column} ${order}`)} LIMIT ${SAMPLE_ROWS / 2}) one_end`;
    return `(${end("ASC")} UNION ALL ${end("DESC")})`;
  }

  private giveUp(subject: string, cause: string): undefined {
    this.unchecked.push(`${subject} was not checked: ${cause}.`);
    return undefined;
  }
}

export function rowsRead(count: number): string {
  return `${counted(count, "row")} read`;
}
