import { PGlite } from "@electric-sql/pglite";
import { pgDump } from "@electric-sql/pglite-tools/pg_dump";
import type { Database, Session } from "../engines/postgres/connect/database";
import { leaveOutFor } from "./left-out";
import type { ScratchDatabase } from "./scratch-database";

const EXTENSIONS = [
  "btree_gin",
  "btree_gist",
  "citext",
  "cube",
  "hstore",
  "ltree",
  "pg_buffercache",
  "pg_trgm",
  "pgcrypto",
  "uuid_ossp",
];

/** PGlite takes several seconds to make a database, and a fraction of one to open a copy. */
let blank: Promise<Blob> | undefined;

async function makeBlank(): Promise<Blob> {
  const pglite = await PGlite.create();
  return pglite.dumpDataDir("none").finally(() => pglite.close());
}

/** A database in PGlite. It has one session and no address, so a test that asks for more is left out. */
export async function embeddedDatabase(script = ""): Promise<ScratchDatabase> {
  blank ??= makeBlank();
  const modules = await Promise.all(EXTENSIONS.map((name) => import(`@electric-sql/pglite/contrib/${name}`)));
  const pglite = await PGlite.create({
    loadDataDir: await blank,
    extensions: Object.fromEntries(modules.map((module, place) => [EXTENSIONS[place], module[EXTENSIONS[place]]])),
    // As pg does.
    parsers: { 20: (text) => text },
  });
  const session: Session = {
    query: async <Row>(sql: string, parameters?: unknown[]) => (await pglite.query<Row>(sql, parameters)).rows,
    execute: async (sql) => (await pglite.query(sql)).affectedRows ?? 0,
    cancel: () => leaveOutFor("a PostgreSQL server"),
    isPooled: false,
  };
  let isLent = false;
  const withSession: Database["withSession"] = async (work) => {
    if (isLent) leaveOutFor("a PostgreSQL server");
    isLent = true;
    return work(session).finally(() => {
      isLent = false;
    });
  };
  const sql = (text: string) => withSession(async () => (await pglite.exec(text)).at(-1)?.rows ?? []);
  await sql(script);
  return {
    get url() {
      return leaveOutFor("a PostgreSQL server");
    },
    name: "postgres",
    database: { withSession },
    sql,
    async dump(options) {
      // pgDump sets the search path again afterwards, and stumbles over an empty one.
      await sql("RESET search_path");
      const file = await withSession(() => pgDump({ pg: pglite, args: options }));
      // pg_dump ran in this very session, and left its transaction and settings there.
      await sql("ROLLBACK; RESET ALL");
      return file.text();
    },
    sibling: () => embeddedDatabase(),
    drop: () => pglite.close(),
  };
}
