import { ModelwrightError } from "@/lib/design/error";
import { addressOf } from "@/lib/engines";
import { findFile } from "@/lib/engines/sqlite/connect/file";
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
  const { shown, path } = findFile(addressOf(url).database, named || undefined);
  // Some characters mean more in a URL than in a path, and the engine must open the very file that was checked.
  if (addressOf(`sqlite:${path}`).database !== path)
    throw new ModelwrightError(`The path of ${shown} cannot be written as a URL. Rename the file or its folder.`);
  return `sqlite:${path}`;
}
