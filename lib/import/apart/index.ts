import { fork } from "node:child_process";
import { join } from "node:path";
import { ModelwrightError } from "../../design/error";
import { packageFolder } from "../../launch/folders.js";
import type { ImportOptions } from "../imported";
import type { Findings, Message, Task } from "./tasks";

export interface ApartOptions extends ImportOptions {
  signal?: AbortSignal;
}

/** A large import takes a core and gigabytes. */
const MOST_AT_ONCE = 2;
const running = new Set<Promise<unknown>>();

/**
 * Does an import's work in a process of its own. Parsers never yield, so in the server's they would hold up every
 * other request, could not be cancelled, and would take it with them on running out of memory.
 */
export async function runApart<Kind extends Task["kind"]>(
  task: Task & { kind: Kind },
  options: ApartOptions = {},
): Promise<Findings[Kind]> {
  while (running.size >= MOST_AT_ONCE) {
    options.onProgress?.({ stage: "Waiting for other imports" });
    await Promise.race(running).catch(() => undefined);
  }
  const run = inProcess(task, options).finally(() => running.delete(run));
  running.add(run);
  return (await run) as Findings[Kind];
}

function inProcess(task: Task, { onProgress, signal }: ApartOptions): Promise<unknown> {
  const cancelled = new ModelwrightError("The import was cancelled.");
  if (signal?.aborted) return Promise.reject(cancelled);
  const program = join(/* turbopackIgnore: true */ packageFolder(), "dist", "import-process.js");
  // Bundlers take `fork(file)` as a request to bundle that file.
  const child: ReturnType<typeof fork> = Reflect.apply(fork, undefined, [
    program,
    { serialization: "advanced", execArgv: [], stdio: ["ignore", "ignore", "inherit", "ipc"], signal },
  ]);
  return new Promise((resolve, reject) => {
    child.on("message", (message: Message) => {
      if ("progress" in message) onProgress?.(message.progress);
      else if ("finding" in message) resolve(message.finding);
      else reject(Object.assign(new Error(), message.failure));
    });
    child.on("error", (error) => reject(signal?.aborted ? cancelled : error));
    child.on("exit", (code) => {
      const advice =
        code === null
          ? "most likely because it ran out of memory. Import a part of the source"
          : "for a reason that is in the server's log. Try again";
      reject(new ModelwrightError(`The import stopped, ${advice}.`));
    });
    child.send(task);
  }).finally(() => child.kill());
}
