import { counted } from "../../../design/inflection";
import { primaryKeyOf, type Table } from "../../../schema/schema";
import { QUOTE } from "../../../sql/dialect";
import type { WayOut } from "../../../upgrade/plan";
import type { Step } from "../plan/change";
import type { EngineSql } from "../plan/engine-sql";
import { hasSubquery } from "../plan/expressions";
import { OutOfTime, Refused, type Row, type Session } from "../session";
import type { Findings } from "./finding";

/** Rows of a table, as all that follows FROM. */
export interface Rows {
  table: Table;
  from: string;
}

export interface Question {
  step: Step;
  rows: Rows;
  where: string;
  /** The SQL that the user wrote in it. With a subquery, it may name what the upgrade has yet to make. */
  written?: string;
}

/** "1 row has", "2 rows have". */
export function rowsThat(count: number, one: string, many: string): string {
  return `${counted(count, "row")} ${count === 1 ? one : many}`;
}

/** Asks the rows. With no session, as for a difference between two designs, no question is answered. */
export class Asker {
  constructor(
    readonly sql: EngineSql,
    readonly findings: Findings,
    private readonly session?: Session,
    private readonly limitMs?: number,
  ) {}

  /** Nothing where there is no answer, and then the step says why. */
  async ask({ step, written = "" }: Pick<Question, "step" | "written">, query: string): Promise<Row[] | undefined> {
    const { hazards, blockers } = this.findings.of(step);
    try {
      return await this.session?.query(query, this.limitMs);
    } catch (error) {
      if (!(error instanceof Refused || error instanceof OutOfTime)) throw error;
      if (error instanceof OutOfTime || hasSubquery(this.sql.dialect, written)) {
        const message = `Not checked against the rows: ${error.message}.`;
        if (!hazards.some((hazard) => hazard.message === message)) hazards.push({ kind: "notChecked", message });
      } else if (blockers.length === 0)
        blockers.push({ message: `"${step.summary}" would fail: ${error.message}. Correct its SQL, or the rows.` });
      return undefined;
    }
  }

  async count(question: Question): Promise<number | undefined> {
    const answer = await this.ask(question, `SELECT count(*) FROM ${question.rows.from} WHERE ${question.where}`);
    return answer && Number(answer[0]?.[0]);
  }

  /** Blocks the step if any row meets the condition, and tells whether one does. */
  async forbid(question: Question, message: (count: number) => string, wayOut?: WayOut): Promise<boolean> {
    const rows = await this.count(question);
    if (!rows) return false;
    const keys = await this.keysOf(question);
    this.findings.of(question.step).blockers.push({ message: message(rows), rows, keys, wayOut });
    return true;
  }

  private async keysOf(question: Question): Promise<string[]> {
    const { table, from } = question.rows;
    const key = table.columns.filter(({ name }) => primaryKeyOf(table)?.columns.includes(name));
    if (key.length === 0) return [];
    const values = key.map((column) => this.sql.asText(QUOTE[this.sql.dialect].name(column.name), column));
    const rows = await this.ask(question, `SELECT ${values.join(", ")} FROM ${from} WHERE ${question.where} LIMIT 3`);
    return rows?.map((row) => key.map(({ name }, place) => `${name} ${row[place] ?? "NULL"}`).join(", ")) ?? [];
  }
}
