import { inject, onTestFinished } from "vitest";
import { createDatabase } from "./scratch-database";
import { NEWEST } from "./server";

/** A database for the running test, dropped when it ends. */
export async function testDatabase(sql = "", version = NEWEST) {
  const created = await createDatabase(inject("servers")[version], sql);
  onTestFinished(async () => {
    await created.drop();
  });
  return created;
}
