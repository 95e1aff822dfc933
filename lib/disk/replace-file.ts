import { randomUUID } from "node:crypto";
import { mkdir, realpath, rename, rm, stat, writeFile } from "node:fs/promises";
import { dirname } from "node:path";

/** A reader, or a crash, finds the old text or the new, and never a part. Links and permissions stay. */
export async function replaceFile(path: string, text: string): Promise<void> {
  await replaceEntry(await realpath(path).catch(() => path), text);
}

/** The same, but a link is replaced and not followed, so that nothing is written outside the path's folder. */
export async function replaceEntry(path: string, text: string): Promise<void> {
  const mode = (await stat(path).catch(() => undefined))?.mode;
  const draft = `${path}.${randomUUID()}.tmp`;
  await mkdir(dirname(path), { recursive: true });
  try {
    await writeFile(draft, text, { flag: "wx", mode, flush: true });
    await rename(draft, path);
  } finally {
    await rm(draft, { force: true });
  }
}
