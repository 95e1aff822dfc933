// One PGlite, in a thread of its own. Node loads this file as it is, so it is plain JavaScript.
import { parentPort, workerData } from "node:worker_threads";
import { PGlite } from "@electric-sql/pglite";

/** The contrib extensions that schemas use. Loading one only lets CREATE EXTENSION find it. */
const CONTRIB = `bloom btree_gin btree_gist citext cube earthdistance fuzzystrmatch hstore intarray isn lo ltree pg_trgm
  pgcrypto seg tablefunc unaccent uuid_ossp`.split(/\s+/);

const modules = await Promise.all(CONTRIB.map((name) => import(`@electric-sql/pglite/contrib/${name}`)));
const pglite = new PGlite(workerData, { extensions: Object.assign({}, ...modules) });

parentPort?.on("message", async (/** @type {import("./thread").Request} */ request) => {
  try {
    await pglite.waitReady;
    const result = request === "close" ? await pglite.close() : await pglite.query(request.sql, request.parameters);
    parentPort?.postMessage({ rows: result?.rows ?? [], count: result?.affectedRows ?? 0 });
  } catch (error) {
    // An Error would cross to the other thread without PostgreSQL's code and detail.
    const details = Object.entries(Object(error)).filter(([, value]) => typeof value === "string");
    parentPort?.postMessage({ failure: { ...Object.fromEntries(details), message: Object(error).message } });
  }
});
