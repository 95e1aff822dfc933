import { mkdir, readdir, readFile, rm, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { ModelwrightError, messageOf } from "../../design/error";
import { replaceFile } from "../../disk/replace-file";
import { decodeFile } from "../../import/decode";
import type { SourceFile } from "../../import/imported";
import { checkSize } from "../../import/limits";

const KEPT_BY_TOOLS = /\.sql$|^meta\/.*\.json$|^[^/]*\/snapshot\.json$|^migration_lock\.toml$/;

/** The scripts and their tool's records, by path. A folder that is not there has none. */
export async function readMigrationFolder(folder: string): Promise<SourceFile[]> {
  const names = await readdir(folder, { recursive: true }).catch((error: NodeJS.ErrnoException) => {
    if (error.code === "ENOENT") return [];
    const cause = error.code === "ENOTDIR" ? "it is a file. Give --out the folder of the migrations" : messageOf(error);
    throw new ModelwrightError(`${folder} cannot be read: ${cause}.`);
  });
  const paths = names.map((name) => name.replaceAll("\\", "/")).filter((path) => KEPT_BY_TOOLS.test(path));
  checkSize(folder, 0, paths.length);
  const files: SourceFile[] = [];
  for (const path of paths.sort())
    files.push({ path, text: decodeFile(path, await readFile(join(folder, path))).text });
  return files;
}

/** All or none. Only a file that was read may be replaced, and that comes last. */
export async function writeMigration(folder: string, had: SourceFile[], files: SourceFile[]): Promise<void> {
  const made: string[] = [];
  try {
    for (const { path, text } of files) {
      const target = join(folder, path);
      const newFolder = await mkdir(dirname(target), { recursive: true });
      if (newFolder) made.push(newFolder);
      if (path.endsWith("_journal.json") && had.some((file) => file.path === path)) await replaceFile(target, text);
      else await writeFile(target, text, { flag: "wx" }).then(() => made.push(target));
    }
  } catch (error) {
    for (const path of made) await rm(path, { recursive: true, force: true });
    throw new ModelwrightError(`The migration could not be written to ${folder}: ${messageOf(error)}.`);
  }
}
