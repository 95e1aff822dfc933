import { execFile } from "node:child_process";
import { join } from "node:path";
import { promisify } from "node:util";
import { median } from "./median";

export const CLI = join("dist", "cli.js");
/** With this set, any Node process reads all root certificates before it starts, which says nothing of the program. */
const { NODE_EXTRA_CA_CERTS: _certificates, ...ENVIRONMENT } = process.env;

export interface Run {
  seconds: number;
  stdout: string;
  stderr: string;
}

export async function timed(program: string, words: string[]): Promise<Run> {
  const start = performance.now();
  const output = await promisify(execFile)(program, words, { maxBuffer: 2 ** 28, env: ENVIRONMENT });
  return { seconds: (performance.now() - start) / 1000, ...output };
}

export function medianSeconds(runs: Run[]): number {
  return median(runs.map(({ seconds }) => seconds));
}
