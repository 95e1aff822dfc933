import { type ChildProcess, fork } from "node:child_process";
import { join } from "node:path";
import { packageFolder } from "../../../launch/folders";

/**
 * The driver runs in a process of its own. It blocks its thread, and only the end of its process stops a statement.
 * And POSIX drops all of a process's locks on a file when any part of it closes that file, so closing it in an app's
 * own process would take away the locks of the app's own SQLite.
 */
export interface DriverProcess {
  child: ChildProcess;
  exit: Promise<unknown>;
}

/** A preview is often followed at once by another, or by its apply. */
const IDLE_MS = 2000;
const idle = new Map<DriverProcess, NodeJS.Timeout>();

export function takeProcess(): DriverProcess {
  for (const [process, timer] of idle) {
    clearTimeout(timer);
    idle.delete(process);
    if (!process.child.connected) continue;
    process.child.ref();
    process.child.channel?.ref();
    return process;
  }
  const file = join(/* turbopackIgnore: true */ packageFolder(), "lib", "engines", "sqlite", "connect", "worker.js");
  const env = { ...process.env, NODE_OPTIONS: "" };
  const options = { execArgv: ["--expose-gc"], env, stdio: ["ignore", "ignore", "ignore", "ipc"] };
  // Bundlers take `fork(file)` as a request to bundle that file.
  const child: ChildProcess = Reflect.apply(fork, undefined, [file, [], options]);
  return { child, exit: new Promise((resolve) => child.once("exit", resolve).on("error", resolve)) };
}

/** It keeps nobody waiting, and ends with its parent at the latest. */
export function giveBack(process: DriverProcess): void {
  const { child } = process;
  child.unref();
  child.channel?.unref();
  const end = (): void => {
    idle.delete(process);
    if (child.connected) child.disconnect();
  };
  idle.set(process, setTimeout(end, IDLE_MS).unref());
}
