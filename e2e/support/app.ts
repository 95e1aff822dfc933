import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

const SERVE = `
  import { runScript } from "./lib/launch/error.js";
  import { serve } from "./lib/launch/server/serve.js";
  await runScript(() => serve(JSON.parse(process.argv[1])));`;

export function temporaryFolder() {
  return mkdtempSync(join(tmpdir(), "modelwright-e2e-"));
}

/** The built app in a process of its own, on a free port. */
export function startApp(home: string, options: object = {}, env: Record<string, string> = {}) {
  const words = ["--input-type=module", "-e", SERVE, JSON.stringify({ port: 0, ...options })];
  return startProcess(join(import.meta.dirname, "..", ".."), words, { MODELWRIGHT_HOME: home, ...env });
}

/** Runs Node until it prints the app's address. A refused start rejects with what it printed. */
export async function startProcess(cwd: string, words: string[], env: Record<string, string>) {
  const unset = { MODELWRIGHT_STORE_URL: "", MODELWRIGHT_PASSWORD: "", MODELWRIGHT_KEY: "" };
  const child = spawn(process.execPath, words, { cwd, env: { ...process.env, ...unset, ...env } });
  let output = "";
  const closed = once(child, "close");
  const url = await new Promise<string>((resolve, reject) => {
    for (const stream of [child.stdout, child.stderr]) {
      stream.on("data", (chunk) => {
        output += chunk;
        const found = /running at (\S+)\n/.exec(output);
        if (found) resolve(found[1]);
      });
    }
    closed.then(() => reject(new Error(output)));
  });
  return {
    url,
    port: Number(new URL(url).port),
    pid: child.pid,
    output: () => output,
    async stop(signal: NodeJS.Signals = "SIGTERM") {
      child.kill(signal);
      await closed;
    },
  };
}
