import { PGlite } from "@electric-sql/pglite";
import { afterAll, describe, expect, test } from "vitest";
import { creationSql } from "../engines/postgres/plan/creation";
import { compile } from "../schema/compile";
import { newDatabase } from "../testing/database";
import { helpDesk } from "../testing/export/help-desk";
import { helpDeskProject, ORMS } from "../testing/export/help-desk-project";

const tables = creationSql(compile(helpDesk()));
const databases = [await newDatabase(tables), await newDatabase(tables)];
let started: Promise<PGlite> | undefined;
const embedded = () => {
  started ??= PGlite.create().then((client) => client.exec(tables).then(() => client));
  return started;
};
afterAll(() => Promise.all([...databases.map(({ drop }) => drop()), started?.then((client) => client.close())]));

describe.each(ORMS)("the Drizzle export on %s", (orm) => {
  const load = helpDeskProject("postgres", orm);

  test.each(["pg", "postgres-js", "PGlite", "a driver without transactions"])("runs on %s", async (driver) => {
    const { main } = await load();
    expect(await main(driver, ...databases.map(({ url }) => url), embedded)).toEqual([]);
  });

  test("gives its database to a second copy of itself, as Next makes for instrumentation.ts", async () => {
    const [first, second] = [await load("db/index.ts"), await load("db/index.ts")];
    const db = {};
    first.useDatabase(db);
    expect(second.database()).toBe(db);
  });
});
