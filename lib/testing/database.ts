import { inject, onTestFinished } from "vitest";
import { createDatabase } from "./scratch-database";
import { NEWEST } from "./server";

/** With no URL pg would try the machine's own server, so a version that the run did not start is refused. */
export function serverUrl(version = NEWEST): string {
  const url = inject("servers")[version];
  if (!url) throw new Error(`This run has no PostgreSQL ${version}.`);
  return url;
}

/** A database for the running test, dropped when it ends. */
export async function testDatabase(sql = "", version = NEWEST) {
  const created = await createDatabase(serverUrl(version), sql);
  onTestFinished(async () => {
    await created.drop();
  });
  return created;
}
