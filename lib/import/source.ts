import { existsSync, type Stats } from "node:fs";
import { readdir, readFile, stat } from "node:fs/promises";
import { basename, dirname, join, parse, resolve } from "node:path";
import { ModelwrightError, messageOf } from "../design/error";
import { isDatabaseUrl, URL_FORMS } from "../upgrade/address";
import { type Detected, importFiles, type RawFile } from "./files";
import type { ImportOptions } from "./imported";
import { checkSize, isImportable, isPassedOver, MAX_FOLDER_DEPTH, unsearchedFolderOf } from "./limits";
import { counting } from "./progress";
import { isRevision, readRevision } from "./revision";

const FAULTS: Record<string, string> = {
  ENOENT: "there is no such file or folder",
  ENOTDIR: "there is no such file or folder",
  EACCES: "permission is denied",
};

/** Loads a design file, or imports a database by its URL, a file or a folder, which may be a git revision's. */
export async function loadSource(source: string, options: ImportOptions = {}): Promise<Detected> {
  if (isDatabaseUrl(source))
    return { kind: "database", ...(await (await import("./database/by-url")).importUrl(source, undefined, options)) };
  // The rest of a URL may hold a password, so only its scheme is repeated.
  const scheme = /^([a-z][\w+.:-]+):\/\//i.exec(source.trim())?.[1];
  if (scheme)
    throw new ModelwrightError(
      `A URL that starts with ${scheme}:// cannot be imported. Give a file, a folder, or a database as ${URL_FORMS}.`,
    );
  const inProject = { ...options, manifest: await manifestAbove(resolve(source)) };
  if (isRevision(source) && !existsSync(source))
    return importFiles(await readRevision(source), parse(resolve(source.replace(/^.*?:/, ""))).name, inProject);
  const entry = await reading(source, stat(source));
  if (entry.isDirectory()) return importFiles(await readFolder(source, options), basename(resolve(source)), inProject);
  checkSize(source, entry.size, 1);
  return importFiles([{ path: source, bytes: await reading(source, readFile(source)) }], parse(source).name, inProject);
}

async function manifestAbove(path: string): Promise<string | undefined> {
  const text = await readFile(join(path, "package.json"), "utf8").catch(() => undefined);
  return text ?? (dirname(path) === path ? undefined : manifestAbove(dirname(path)));
}

/** The sizes are added up first, so that a folder past the limits is refused before any of it is read. */
async function readFolder(root: string, { onProgress }: ImportOptions): Promise<RawFile[]> {
  const files: RawFile[] = [];
  const paths: string[] = [];
  let bytes = 0;
  const walk = async (folder: string, ancestors: Stats[]): Promise<void> => {
    if (ancestors.length > MAX_FOLDER_DEPTH)
      throw new ModelwrightError(
        `${root} has folders more than ${MAX_FOLDER_DEPTH} deep. Pick the one that holds the schema.`,
      );
    for (const child of await reading(join(root, folder), readdir(join(root, folder), { withFileTypes: true }))) {
      const path = folder + child.name;
      if (!child.isFile() && unsearchedFolderOf(`${path}/`)) files.push({ path: `${path}/`, bytes: new Uint8Array() });
      if (child.isFile() ? !isImportable(path) : isPassedOver(`${path}/`)) continue;
      // A link may lead nowhere, or back to a folder above.
      const entry = await stat(join(root, path)).catch(() => undefined);
      if (entry?.isDirectory() && !ancestors.some(({ ino, dev }) => ino === entry.ino && dev === entry.dev))
        await walk(`${path}/`, [...ancestors, entry]);
      if (!entry?.isFile() || !isImportable(path)) continue;
      bytes += entry.size;
      checkSize(root, bytes, paths.push(path));
    }
  };
  await walk("", [await stat(root)]);
  for (const path of counting(paths.sort(), "Opening files", onProgress))
    files.push({ path, bytes: await reading(join(root, path), readFile(join(root, path))) });
  return files;
}

async function reading<Result>(path: string, work: Promise<Result>): Promise<Result> {
  try {
    return await work;
  } catch (error) {
    const fault = FAULTS[(error as NodeJS.ErrnoException).code ?? ""] ?? messageOf(error);
    throw new ModelwrightError(`${path} cannot be read: ${fault}.`);
  }
}
