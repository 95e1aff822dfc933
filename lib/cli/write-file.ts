import { stat, writeFile } from "node:fs/promises";
import { ModelwrightError, messageOf } from "../design/error";
import { replaceFile } from "../disk/replace-file";

/** Writes what `--out` names, and never leaves half a file. */
export async function writeWhole(path: string, text: string): Promise<void> {
  const existing = await stat(path).catch(() => undefined);
  if (existing?.isDirectory()) throw new ModelwrightError(`${path} is a folder. Give --out the name of a file.`);
  try {
    // A device or a pipe, such as /dev/stdout, cannot be replaced.
    await (existing && !existing.isFile() ? writeFile(path, text) : replaceFile(path, text));
  } catch (error) {
    throw new ModelwrightError(`${path} could not be written: ${messageOf(error)}.`, { cause: error });
  }
}
