// Node loads this file as it is, outside any bundle, so it is JavaScript and imports only packages.
import { randomUUID } from "node:crypto";
import { mkdir, readFile, rename, rm, stat, writeFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { join } from "node:path";
import { parentPort, workerData } from "node:worker_threads";
import { PGlite } from "@electric-sql/pglite";

/** @type {{ extensions: string[], cacheFolder: string }} */
const { extensions: wanted, cacheFolder } = workerData;

/**
 * The contrib extensions among those wanted. The caller makes do without the rest.
 * @returns {Promise<import("@electric-sql/pglite").Extensions>}
 */
async function bundledExtensions() {
  const modules = await Promise.all(
    wanted.map((name) => import(`@electric-sql/pglite/contrib/${name.replace(/\W/g, "_")}`).catch(() => ({}))),
  );
  return Object.assign({}, ...modules);
}

/**
 * Making an empty data folder takes more than twice as long as loading one, so it is kept for the next time.
 * The cache is only a saving: one that is damaged, or cannot be written, changes nothing else.
 * @returns {Promise<PGlite>}
 */
async function start() {
  const extensions = await bundledExtensions();
  const build = await stat(createRequire(import.meta.url).resolve("@electric-sql/pglite/pglite.wasm"));
  const cached = join(cacheFolder, `empty-database-${build.size}.tar`);
  try {
    return await PGlite.create({ extensions, loadDataDir: new Blob([await readFile(cached)]) });
  } catch {
    const pglite = await PGlite.create({ extensions });
    const partial = `${cached}.${randomUUID()}`;
    try {
      await mkdir(cacheFolder, { recursive: true, mode: 0o700 });
      await writeFile(partial, (await pglite.dumpDataDir("none")).stream());
      await rename(partial, cached);
    } catch {
      await rm(partial, { force: true }).catch(() => undefined);
    }
    return pglite;
  }
}

const pglite = await start();

const CRASH = "it ran out of stack or memory, or tried to start a program";

/**
 * @param {{ sql: string, parameters?: unknown[] }} request
 * @returns {Promise<import("./scratch").Reply>}
 */
async function answer({ sql, parameters }) {
  try {
    const { rows, affectedRows = 0 } = await pglite.query(sql, parameters);
    // When the WebAssembly code traps, as it does on endless recursion, PGlite answers this and all later queries with no rows.
    const isAlive = rows.length > 0 || (await pglite.query("SELECT 1")).rows.length > 0;
    return isAlive ? { rows, affectedRows } : { crash: CRASH };
  } catch (error) {
    const { message, severity, code } = /** @type {Error & { severity?: string, code?: string }} */ (error);
    return severity === "ERROR" && code ? { refusal: { message, code } } : { crash: CRASH };
  }
}

parentPort?.on("message", async (request) => parentPort?.postMessage(await answer(request)));
parentPort?.postMessage({ rows: [], affectedRows: 0 });
