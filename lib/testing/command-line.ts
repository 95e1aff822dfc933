import { execFile } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { packageFolder } from "../launch/folders.js";

/** A folder with these files, in which to run the built command line or another program. */
export function userFolder(files: Record<string, string>, url = "") {
  const folder = mkdtempSync(join(tmpdir(), "modelwright-user-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  const run = (program: string, ...words: string[]) =>
    new Promise<{ code: unknown; out: string; error: string }>((resolve) => {
      const options = { cwd: folder, env: { ...process.env, DATABASE_URL: url } };
      execFile(program, words, options, (failure, out, error) => resolve({ code: failure?.code ?? 0, out, error }));
    });
  return {
    folder,
    run,
    modelwright: (...words: string[]) => run(process.execPath, join(packageFolder(), "dist", "cli.js"), ...words),
  };
}
