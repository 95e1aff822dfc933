import { randomUUID } from "node:crypto";
import { mkdir, realpath, rename, rm, stat, writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import { ModelwrightError, messageOf } from "../design/error";

/** Never leaves half a file. */
export async function writeWhole(path: string, text: string): Promise<void> {
  const existing = await stat(path).catch(() => undefined);
  if (existing?.isDirectory()) throw new ModelwrightError(`${path} is a folder. Give --out the name of a file.`);
  try {
    // A device or a pipe, such as /dev/stdout, cannot be replaced.
    if (existing && !existing.isFile()) return await writeFile(path, text);
    const target = existing ? await realpath(path) : path;
    const draft = `${target}.${randomUUID()}.tmp`;
    await mkdir(dirname(target), { recursive: true });
    try {
      await writeFile(draft, text, { flag: "wx", mode: existing?.mode });
      await rename(draft, target);
    } finally {
      await rm(draft, { force: true });
    }
  } catch (error) {
    throw new ModelwrightError(`${path} could not be written: ${messageOf(error)}.`, { cause: error });
  }
}
