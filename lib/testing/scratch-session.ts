import { afterAll } from "vitest";
import type { Session } from "../engines/postgres/connect/database";
import { type ReusedDatabase, reusedDatabase } from "./reused-database";

/** Gives a file's tests an empty database at each call, which on a real server takes a fraction of starting one in memory. */
export function scratchSessions(): () => Promise<Session> {
  let made: Promise<ReusedDatabase> | undefined;
  afterAll(async () => (await made)?.close());
  return async () => {
    made ??= reusedDatabase();
    const scratch = await made;
    await scratch.load();
    return scratch.database.withSession(async (session) => session);
  };
}
