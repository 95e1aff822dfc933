import { createHash } from "node:crypto";
import { lstat, readFile, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { z } from "zod";
import { ModelwrightError, messageOf } from "../design/error";
import { replaceEntry } from "../disk/replace-file";
import type { ExportedFile } from "./exported-file";

/** Lists what the last export wrote, each file with a hash, so that the next can tell its own files from the user's. */
const MANIFEST = ".modelwright-files";
/** The app imports these, so an export that does not ask for them leaves them. */
const ON_REQUEST = /^(factories|zod|runtime\/(factory|zod))\.ts$/;
const manifestSchema = z.record(z.string(), z.string());

/** Paths, relative to the folder. */
export interface WrittenExport {
  written: string[];
  /** The user's own files, which were there already. */
  kept: string[];
  /** Files of an earlier export that this one no longer has. */
  removed: string[];
  /** Copies of replaced files that had been edited since they were written. */
  backedUp: string[];
}

/** Writes only inside `folder`, and destroys nothing that it did not write itself. */
export async function writeExport(files: ExportedFile[], folder: string): Promise<WrittenExport> {
  try {
    return await writeFiles(files, folder);
  } catch (error) {
    if (error instanceof ModelwrightError) throw error;
    throw new ModelwrightError(`The export could not be written to ${folder}: ${messageOf(error)}.`, { cause: error });
  }
}

async function writeFiles(files: ExportedFile[], folder: string): Promise<WrittenExport> {
  const earlier = await readManifest(folder);
  const present = await checkTargets(files, folder, earlier.size > 0);
  const result: WrittenExport = { written: [], kept: [], removed: [], backedUp: [] };
  for (const { path, text, keep } of files) {
    const old = present.get(path);
    if (keep && old !== undefined) {
      result.kept.push(path);
      continue;
    }
    if (old !== undefined && ![earlier.get(path), hashOf(text)].includes(hashOf(old)))
      result.backedUp.push(await backUp(folder, path, old));
    if (old?.toString() !== text) await replaceEntry(join(folder, path), text);
    result.written.push(path);
  }
  const paths = new Set(files.map((file) => file.path));
  const staying = [...earlier].filter(([path]) => ON_REQUEST.test(path) && !paths.has(path));
  for (const [path, hash] of earlier) {
    if (ON_REQUEST.test(path)) continue;
    const old = paths.has(path) || (await faultOf(folder, path)) ? undefined : await readIfThere(join(folder, path));
    if (old === undefined || hashOf(old) !== hash) continue;
    await rm(join(folder, path));
    result.removed.push(path);
  }
  const hashes = files.filter((file) => !file.keep).map(({ path, text }) => [path, hashOf(text)]);
  await replaceEntry(
    join(folder, MANIFEST),
    `${JSON.stringify(Object.fromEntries([...hashes, ...staying]), null, 2)}\n`,
  );
  return result;
}

/** Refuses before anything is written. Gives the contents of the files that are there. */
async function checkTargets(files: ExportedFile[], folder: string, hasManifest: boolean): Promise<Map<string, Buffer>> {
  const present = new Map<string, Buffer>();
  for (const { path } of files) {
    const fault = await faultOf(folder, path);
    if (fault) throw new ModelwrightError(`The export will not write ${JSON.stringify(path)} in ${folder}: ${fault}.`);
    const old = await readIfThere(join(folder, path));
    if (old !== undefined) present.set(path, old);
  }
  // An export unpacked from a zip has no manifest.
  const isOurs = hasManifest || (present.has("modelwright.json") && present.has("rows.ts"));
  const foreign = files.find(({ path, text, keep }) => !keep && hashOf(present.get(path) ?? text) !== hashOf(text));
  if (foreign && !isOurs) {
    throw new ModelwrightError(
      `${join(folder, foreign.path)} is there already, and no export wrote it. Move it, or export to another folder.`,
    );
  }
  return present;
}

/** Why this path might lead out of the folder. */
async function faultOf(folder: string, path: string): Promise<string | undefined> {
  const parts = path.split("/");
  if (!parts.every((part) => /^\w([\w.-]*\w)?$/.test(part))) return "it is not a plain path inside the folder";
  for (let depth = 1; depth <= parts.length; depth += 1) {
    const found = await lstat(join(folder, ...parts.slice(0, depth))).catch(() => undefined);
    if (found?.isSymbolicLink()) return `${parts.slice(0, depth).join("/")} is a symbolic link. Remove it`;
  }
  return undefined;
}

/** A damaged manifest counts as none, so that nothing is removed on its word. */
async function readManifest(folder: string): Promise<Map<string, string>> {
  const bytes = await readIfThere(join(folder, MANIFEST));
  try {
    return new Map(Object.entries(manifestSchema.parse(JSON.parse(String(bytes)))));
  } catch {
    return new Map();
  }
}

async function readIfThere(path: string): Promise<Buffer | undefined> {
  try {
    return await readFile(path);
  } catch (error) {
    if (hasCode(error, "ENOENT")) return undefined;
    throw error;
  }
}

export async function backUp(folder: string, path: string, bytes: Buffer, number = 1): Promise<string> {
  const copy = `${path}.${number}.bak`;
  try {
    await writeFile(join(folder, copy), bytes, { flag: "wx" });
    return copy;
  } catch (error) {
    if (hasCode(error, "EEXIST")) return backUp(folder, path, bytes, number + 1);
    throw error;
  }
}

/** Git may have changed the line endings, which is no edit. */
function hashOf(content: string | Buffer): string {
  return createHash("sha256").update(content.toString().replaceAll("\r\n", "\n")).digest("hex").slice(0, 32);
}

function hasCode(error: unknown, code: string): boolean {
  return error instanceof Error && "code" in error && error.code === code;
}
