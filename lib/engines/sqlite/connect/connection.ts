import { ModelwrightError } from "../../../design/error";
import { codeTokensIn } from "../../../sql/dialect-tokens";
import { OutOfTime, Refused, type Row } from "../../common/session";
import { type DriverProcess, giveBack, takeProcess } from "./processes";

export interface Request {
  open?: string;
  statements: string[];
  /** A failure does not stop the statements after it. */
  goesOn: boolean;
  closes?: true;
}

export interface Answer {
  rows: Row[];
  columns?: string[];
  failure?: { message: string; code: string };
}

/** What the driver has that reaches other files, or memory. */
const REACHING = /^(fsdir|readfile|writefile|load_extension|fts3_tokenizer|sqlite_dbpage|carray)$/i;
const MAY_REACH = new RegExp(REACHING.source.slice(1, -1), "i");

/** One connection to a file or to memory. */
export class Connection {
  private process?: DriverProcess;
  private last: Promise<unknown> = Promise.resolve();

  /** `setup` runs before the first statement, and again after a time limit has ended the process. */
  constructor(
    private readonly location: string,
    private readonly setup: string[] = [],
    private readonly explain: (failure: NonNullable<Answer["failure"]>) => Error | undefined = () => undefined,
  ) {}

  /** The rows of the last statement. */
  async run(statements: string[], limitMs?: number): Promise<Row[]> {
    return (await this.answerTo(statements, limitMs)).rows;
  }

  async records(sql: string, limitMs: number): Promise<Record<string, string | null>[]> {
    const { rows, columns = [] } = await this.answerTo([sql], limitMs);
    return rows.map((row) => Object.fromEntries(columns.map((name, place) => [name, row[place] ?? null])));
  }

  /** Runs each, whatever becomes of the others, and gives SQLite's message for those that fail. */
  async attempt(statements: string[], limitMs?: number): Promise<(string | undefined)[]> {
    return (await this.send(statements, true, limitMs)).map(({ failure }) => failure?.message);
  }

  /** What has not been committed is rolled back. */
  async close(): Promise<void> {
    await this.last;
    const { process } = this;
    if (!process) return;
    // A process that has been killed has nothing left to close.
    await this.exchange(process, { statements: [], goesOn: false, closes: true }).then(
      () => giveBack(process),
      () => process.exit,
    );
  }

  /** Stops the running statement. The next connection to the file rolls its transaction back. */
  kill(): void {
    this.process?.child.kill("SIGKILL");
  }

  private async answerTo(statements: string[], limitMs?: number): Promise<Answer> {
    const answer = (await this.send(statements, false, limitMs)).at(-1) ?? { rows: [] };
    if (answer.failure) throw this.explain(answer.failure) ?? new Refused(answer.failure.message);
    return answer;
  }

  private send(statements: string[], goesOn: boolean, limitMs?: number): Promise<Answer[]> {
    const answer = this.last.then(async () => {
      const faults = statements.map(reachOf);
      if (!this.process) {
        const request = { open: this.location, statements: [...this.setup, "PRAGMA encoding"], goesOn: false };
        const { failure } = (await this.exchange(this.start(), request)).at(-1) ?? {};
        if (failure) throw this.explain(failure) ?? new ModelwrightError(`SQLite could not start: ${failure.message}.`);
      }
      const refusal = faults.find(Boolean);
      if (refusal && !goesOn) throw new Refused(refusal);
      const allowed = statements.map((sql, place) => (faults[place] ? "SELECT 1" : sql));
      const answers = await this.exchange(this.process ?? this.start(), { statements: allowed, goesOn }, limitMs);
      return answers.map((one, place) =>
        faults[place] ? { rows: [], failure: { message: faults[place], code: "" } } : one,
      );
    });
    this.last = answer.catch(() => undefined);
    return answer;
  }

  private start(): DriverProcess {
    this.process = takeProcess();
    return this.process;
  }

  private async exchange({ child, exit }: DriverProcess, request: Request, limitMs?: number): Promise<Answer[]> {
    let isLate = false;
    const end = (): void => {
      isLate = true;
      this.kill();
    };
    const timer = limitMs === undefined ? undefined : setTimeout(end, limitMs);
    const answers = await new Promise<Answer[] | undefined>((resolve) => {
      const finish = (message?: unknown): void => {
        child.off("message", finish).off("exit", finish).off("error", finish);
        resolve(Array.isArray(message) ? message : undefined);
      };
      child.on("message", finish).on("exit", finish).on("error", finish);
      child.send(request, (error) => error && finish());
    });
    clearTimeout(timer);
    if (answers && !isLate) return answers;
    if (!isLate)
      throw new ModelwrightError(
        `The process of SQLite's driver ended${request.open === undefined ? " in the middle of a statement" : " as it started. Check that the package libsql is installed for this platform"}.`,
      );
    await exit;
    this.process = undefined;
    throw new OutOfTime(`it took longer than ${(limitMs ?? 0) / 1000} s`);
  }
}

function reachOf(sql: string): string | undefined {
  const name = MAY_REACH.test(sql) && codeTokensIn("sqlite", sql).find(({ value }) => REACHING.test(value))?.value;
  return name ? `${name} reaches beyond the database, so it is not run` : undefined;
}
