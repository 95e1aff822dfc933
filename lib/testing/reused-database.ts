import pg from "pg";
import { connect } from "../engines/postgres/connect";
import type { Database, Session } from "../engines/postgres/connect/database";
import { serverUrl } from "./database";
import { createDatabase } from "./scratch-database";
import { NEWEST } from "./server";

/**
 * A database that many small tests use in turn, on connections that stay open.
 * A new database and a new connection each cost more than such a test does.
 */
export async function reusedDatabase(version = NEWEST) {
  const scratch = await createDatabase(serverUrl(version));
  const client = new pg.Client({ connectionString: scratch.url });
  await client.connect();
  let release = () => {};
  const session = await new Promise<Session>((lend, fail) => {
    const keep = (opened: Session) =>
      new Promise<void>((resolve) => {
        release = resolve;
        lend(opened);
      });
    connect(scratch.url).withSession(keep).catch(fail);
  });
  const database: Database = { withSession: (work) => work(session) };
  const sql = async (text: string) => [await client.query(text)].flat().at(-1)?.rows ?? [];
  return {
    url: scratch.url,
    database,
    sql,
    /** Empties the database, and runs the script. */
    async load(script = "") {
      await client.query("ROLLBACK");
      const [{ names }] = await sql(`SELECT string_agg(quote_ident(nspname), ', ') AS names FROM pg_namespace
        WHERE nspname !~ '^pg_' AND nspname <> 'information_schema'`);
      await client.query(`DROP SCHEMA ${names} CASCADE; CREATE SCHEMA public; ${script}`);
    },
    async close() {
      release();
      await client.end();
      await scratch.drop();
    },
  };
}

export type ReusedDatabase = Awaited<ReturnType<typeof reusedDatabase>>;
