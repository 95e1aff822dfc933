import { lstatSync, realpathSync } from "node:fs";
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import { ModelwrightError } from "@/lib/design/error";
import { addressOf } from "@/lib/engines";
import { dialectOfUrl } from "@/lib/upgrade/address";
import { type Connection, openConnection } from "@/prisma-free-db/connections";
import type { Runtime } from "./runtime";

/** A stored connection, checked at each use, since the operator's folder or a link in it may have changed. */
export async function reachConnection(
  { store, key }: Runtime,
  id: string,
): Promise<{ connection: Connection; url: string }> {
  const { connection, url } = await openConnection(store, key, id);
  return { connection, url: permittedUrl(url) };
}

/**
 * The URL to open, with a SQLite file's real path. An app with a sign-in is used by people who are not its operator,
 * so it opens files only under the folder that the operator names.
 */
export function permittedUrl(url: string, settings: Record<string, string | undefined> = process.env): string {
  if (dialectOfUrl(url) !== "sqlite") return url;
  const { MODELWRIGHT_SQLITE_FOLDER: named, MODELWRIGHT_PASSWORD: password } = settings;
  if (!named && password) {
    throw new ModelwrightError(
      "This Modelwright is shared, so it opens no SQLite file until its operator names their folder in MODELWRIGHT_SQLITE_FOLDER.",
    );
  }
  const given = addressOf(url).database;
  const folder = named ? realPathOf(resolve(named)) : undefined;
  const path = realPathOf(resolve(folder ?? "", given));
  const permitted = `sqlite:${path}`;
  // Some characters mean more in a URL than in a path, so what counts is the file that the engine will read from it.
  const isPermitted =
    path !== undefined && addressOf(permitted).database === path && (!named || isInside(folder, path));
  if (isPermitted) return permitted;
  throw new ModelwrightError(
    named
      ? `${given} is outside the folder in which this Modelwright opens SQLite files. Give a path inside it, such as sqlite:app.db.`
      : `${given} leads to no file that can be opened. Check the path, and any link in it.`,
  );
}

function isInside(folder: string | undefined, path: string): boolean {
  const way = folder === undefined ? ".." : relative(folder, path);
  return way !== "" && way.split(sep)[0] !== ".." && !isAbsolute(way);
}

/** With every link followed, as far as the path exists. A link to nothing gives none: a file made through it could be anywhere. */
function realPathOf(path: string): string | undefined {
  try {
    return realpathSync(path);
  } catch {
    const parent = isLink(path) || dirname(path) === path ? undefined : realPathOf(dirname(path));
    return parent && join(parent, basename(path));
  }
}

function isLink(path: string): boolean {
  try {
    return lstatSync(path).isSymbolicLink();
  } catch {
    return false;
  }
}
