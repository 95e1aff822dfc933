import { PGlite } from "@electric-sql/pglite";
import { drizzle as overPg } from "drizzle-orm/node-postgres";
import { drizzle as overPglite } from "drizzle-orm/pglite";
import pg from "pg";
import { afterAll, beforeAll, beforeEach, describe } from "vitest";
import { creationSql } from "../../engines/postgres/plan/creation";
import { compile } from "../../schema/compile";
import { serverUrl } from "../database";
import { createDatabase } from "../scratch-database";
import { fullDesign } from "./full-design";
import { userProject } from "./project";

const DRIVERS = {
  async pg(sql: string, options: object) {
    const { url, drop } = await createDatabase(serverUrl(), sql);
    const pool = new pg.Pool({ connectionString: url });
    // The pool reports its end before its sockets have closed, and dropping the database then cuts them.
    pool.on("error", () => undefined);
    return { db: overPg(pool, options), close: () => pool.end().then(drop) };
  },
  async PGlite(sql: string, options: object) {
    const client = new PGlite();
    await client.exec(sql);
    return { db: overPglite(client, options), close: () => client.close() };
  },
};

/** Exports `fullDesign` with a user's custom.ts, and loads that code. */
export async function loadExport() {
  const project = userProject();
  await project.export(fullDesign());
  project.copy("custom.ts", "db/custom.ts");
  afterAll(project.remove);
  // The user's file comes first, which is the worst order: it imports the classes that it extends.
  const { events } = await project.import("db/custom.ts");
  const code = await project.import("db/index.ts");
  const statements: string[] = [];
  let connection: Awaited<ReturnType<(typeof DRIVERS)["pg" | "PGlite"]>>;
  const rows = async (sql: string) => (await connection.db.execute(sql)).rows;

  /** Runs the tests once for each driver, each test on empty tables. */
  const onEachDriver = (tests: () => void) =>
    describe.each(Object.entries(DRIVERS))("on %s", (_name, open) => {
      beforeAll(async () => {
        const logger = { logQuery: (statement: string) => statements.push(statement) };
        connection = await open(creationSql(compile(fullDesign())), { schema: { ...code }, logger });
        code.useDatabase(connection.db);
      });
      beforeEach(async () => {
        const tables = compile(fullDesign()).tables.map(({ schema, name }) => `${schema}.${name}`);
        await rows(`TRUNCATE ${tables.join()} RESTART IDENTITY`);
        events.length = 0;
      });
      afterAll(() => connection.close());
      tests();
    });

  const statementsOf = async (work: () => Promise<unknown>) => {
    statements.length = 0;
    await work();
    return [...statements];
  };
  return { code, factories: await project.import("db/factories.ts"), events, rows, statementsOf, onEachDriver };
}
