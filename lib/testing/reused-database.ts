import pg from "pg";
import type { Database, Session } from "../engines/postgres/connect/database";
import { isEmbedded, newDatabase } from "./database";
import type { ScratchDatabase } from "./scratch-database";
import { NEWEST } from "./server";

/**
 * A database that many small tests use in turn, on connections that stay open.
 * A new database and a new connection each cost more than such a test does.
 */
export async function reusedDatabase(version = NEWEST) {
  const scratch = await newDatabase("", version);
  const { database, sql, release } = isEmbedded(version)
    ? { database: scratch.database, sql: scratch.sql, release: async () => {} }
    : await keepOpen(scratch);
  return {
    get url() {
      return scratch.url;
    },
    database,
    sql,
    dump: scratch.dump,
    sibling: scratch.sibling,
    /** Empties the database, and runs the script. */
    async load(script = "") {
      await sql("ROLLBACK");
      const [{ names }] = await sql(`SELECT string_agg(quote_ident(nspname), ', ') AS names FROM pg_namespace
        WHERE nspname !~ '^pg_' AND nspname <> 'information_schema'`);
      for (const { pubname } of await sql("SELECT quote_ident(pubname) AS pubname FROM pg_publication"))
        await sql(`DROP PUBLICATION ${pubname}`);
      await sql(`DROP SCHEMA ${names} CASCADE; CREATE SCHEMA public; ${script}`);
    },
    async close() {
      await release();
      await scratch.drop();
    },
  };
}

export type ReusedDatabase = Awaited<ReturnType<typeof reusedDatabase>>;

async function keepOpen(scratch: ScratchDatabase) {
  const client = new pg.Client({ connectionString: scratch.url });
  await client.connect();
  let giveBack = () => {};
  const session = await new Promise<Session>((lend, fail) => {
    const keep = (opened: Session) =>
      new Promise<void>((resolve) => {
        giveBack = resolve;
        lend(opened);
      });
    scratch.database.withSession(keep).catch(fail);
  });
  const database: Database = { withSession: (work) => work(session) };
  return {
    database,
    sql: async (text: string) => [await client.query(text)].flat().at(-1)?.rows ?? [],
    release() {
      giveBack();
      return client.end();
    },
  };
}
