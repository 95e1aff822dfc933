import { execFile } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { onTestFinished } from "vitest";
import { NEWEST, programOf } from "./server";

export async function runPsql(url: string, script: string): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), "modelwright-script-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, "upgrade.sql"), script);
  await promisify(execFile)(programOf(NEWEST, "psql"), ["-Xq", "-f", join(folder, "upgrade.sql"), url]);
}
