import { homedir } from "node:os";
import { join } from "node:path";
import { Worker } from "node:worker_threads";
import { ModelwrightError } from "../../design/error";
import type { Session } from "../../engines/postgres/connect/database";
import { packageFolder } from "../../launch/folders.js";

/** One without parameters is run for its effect, and gets no rows back. */
export interface Request {
  sql: string;
  parameters?: unknown[];
}

export type Reply =
  { rows: unknown[]; affectedRows: number } | { refusal: { message: string; code: string } } | { crash: string };

/** The scratch database is gone. The message says why, as words that follow "because". */
export class ScratchLost extends Error {}

/** An empty PostgreSQL in memory, in a worker. It reaches no file, program or network of this machine. */
export interface Scratch {
  session: Session;
  close(): Promise<void>;
}

const START_LIMIT_MS = 120_000;

/** Starts at once and returns; the first query waits until it is ready. A query that outlasts `limitMs` ends it. */
export function openScratch(extensions: string[], limitMs: number): Scratch {
  const worker = startWorker({ extensions, cacheFolder: cacheFolder() });
  let lost: string | undefined;
  let settle: ((reply: Reply) => void) | undefined;
  const lose = (reason: string): void => {
    lost ??= reason;
    settle?.({ crash: lost });
  };
  worker.on("message", (reply: Reply) => ("crash" in reply ? lose(reply.crash) : settle?.(reply)));
  worker.on("error", (error) => lose(error.message));
  worker.on("exit", () => lose("it stopped"));
  const nextReply = (ms: number): Promise<Reply> =>
    new Promise((resolve) => {
      const timer = setTimeout(() => lose(`it ran for more than ${ms / 1000} s`), ms);
      settle = (reply) => {
        clearTimeout(timer);
        resolve(reply);
      };
      if (lost) lose(lost);
    });
  const started = nextReply(START_LIMIT_MS);
  const send = async (request: Request): Promise<Extract<Reply, { rows: unknown }>> => {
    const start = await started;
    if ("crash" in start)
      throw new ModelwrightError(`The scratch database that reads SQL did not start: ${start.crash}.`);
    worker.postMessage(request);
    const reply = await nextReply(limitMs);
    if ("crash" in reply) throw new ScratchLost(reply.crash);
    if ("refusal" in reply) throw Object.assign(new Error(), reply.refusal, { severity: "ERROR" });
    return reply;
  };
  return {
    session: {
      query: async <Row>(sql: string, parameters: unknown[] = []) => (await send({ sql, parameters })).rows as Row[],
      execute: async (sql) => (await send({ sql })).affectedRows,
      cancel: () => Promise.resolve(),
      isPooled: false,
    },
    async close() {
      await worker.terminate();
    },
  };
}

function startWorker(workerData: { extensions: string[]; cacheFolder: string }): Worker {
  const file = join(/* turbopackIgnore: true */ packageFolder(), "lib", "import", "sql", "scratch-worker.js");
  // PostgreSQL checks its own stack depth, but only after a worker's usual 4 MB are spent.
  const options = { workerData, env: {}, execArgv: [], resourceLimits: { stackSizeMb: 16 } };
  // Bundlers take `new Worker(file)` as a request to bundle that file.
  return Reflect.construct(Worker, [file, options]);
}

function cacheFolder(): string {
  const { XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  const usual = process.platform === "darwin" ? join(homedir(), "Library", "Caches") : join(homedir(), ".cache");
  return join(/* turbopackIgnore: true */ XDG_CACHE_HOME || LOCALAPPDATA || usual, "modelwright");
}
