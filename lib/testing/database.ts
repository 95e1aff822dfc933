import { inject, onTestFinished } from "vitest";
import { leaveOutFor } from "./left-out";
import { createDatabase, type ScratchDatabase } from "./scratch-database";
import { EMBEDDED, isInstalled, NEWEST, serverOf } from "./server";

export function serverUrl(version = NEWEST): string {
  return inject("servers")[version] ?? leaveOutFor(serverOf(version));
}

export function isEmbedded(version: number): boolean {
  return version === EMBEDDED && !isInstalled(version);
}

/** A database that the caller has to drop. */
export async function newDatabase(sql = "", version = NEWEST): Promise<ScratchDatabase> {
  if (isEmbedded(version)) return (await import("./embedded-database")).embeddedDatabase(sql);
  return createDatabase(serverUrl(version), sql);
}

/** A database for the running test, dropped when it ends. */
export async function testDatabase(sql = "", version = NEWEST) {
  const created = await newDatabase(sql, version);
  onTestFinished(async () => {
    await created.drop();
  });
  return created;
}
