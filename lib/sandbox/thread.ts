import { once } from "node:events";
import { join } from "node:path";
import threads from "node:worker_threads";
import { ModelwrightError } from "../design/error";
import type { Session } from "../engines/postgres/connect/database";
import { packageFolder } from "../launch/folders";

export type Request = { sql: string; parameters?: unknown[] } | "close";
type Result = { rows: unknown[]; count: number };

/**
 * An embedded database in a worker thread. PGlite never yields while a statement runs, so in the server's own thread
 * a slow one would stop every save, and its memory would not come back on closing.
 */
export class DatabaseThread implements Session {
  readonly isPooled = false;
  isClosed = false;
  /** PGlite cannot be cancelled, so a statement that outruns this ends the thread. */
  statementLimitMs = 120_000;
  private readonly worker: threads.Worker;
  private last: Promise<unknown> = Promise.resolve();

  constructor(folder: string) {
    const script = join(packageFolder(), "lib", "sandbox", "worker.js");
    // `new Worker` would make the bundler look for the script at build time.
    this.worker = Reflect.construct(threads.Worker, [script, { workerData: folder, execArgv: [] }]);
    this.worker.on("error", () => {
      this.isClosed = true;
    });
  }

  async query<Row>(sql: string, parameters?: unknown[]): Promise<Row[]> {
    return (await this.ask({ sql, parameters })).rows as Row[];
  }

  async execute(sql: string): Promise<number> {
    return (await this.ask({ sql })).count;
  }

  cancel(): Promise<void> {
    return Promise.resolve();
  }

  async close(): Promise<void> {
    await this.ask("close").catch(() => undefined);
    await this.end();
  }

  private ask(request: Request): Promise<Result> {
    const turn = this.last.then(async () => {
      if (this.isClosed) throw new ModelwrightError("The Sandbox was stopped. Try again.");
      this.worker.postMessage(request);
      const signal = AbortSignal.timeout(this.statementLimitMs);
      const [answer] = await once(this.worker, "message", { signal }).catch(async (error: unknown) => {
        await this.end();
        if (!signal.aborted) throw error;
        throw new ModelwrightError(
          `A statement ran for more than ${this.statementLimitMs / 1000} seconds, so the Sandbox was stopped. What it had not committed is undone.`,
        );
      });
      if (answer.failure?.severity === "PANIC") {
        await this.end();
        throw new ModelwrightError(
          "The Sandbox stopped, most likely because the disk is full. Free some space, and try again.",
        );
      }
      if (answer.failure) throw Object.assign(new Error(), answer.failure);
      return answer as Result;
    });
    this.last = turn.catch(() => undefined);
    return turn;
  }

  private async end(): Promise<void> {
    this.isClosed = true;
    await this.worker.terminate();
  }
}
