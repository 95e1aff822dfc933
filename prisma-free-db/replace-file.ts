import { realpath, rename, rm, stat, writeFile } from "node:fs/promises";

/** A reader, or a crash, finds the old text or the new, and never a part. Links and permissions stay. */
export async function replaceFile(path: string, text: string): Promise<void> {
  const file = await realpath(path).catch(() => path);
  const mode = (await stat(file).catch(() => undefined))?.mode;
  const draft = `${file}.${process.pid}.draft`;
  try {
    await writeFile(draft, text, { mode, flush: true });
    await rename(draft, file);
  } finally {
    await rm(draft, { force: true });
  }
}
