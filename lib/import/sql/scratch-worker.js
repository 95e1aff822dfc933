// Node loads this file as it is, outside any bundle, so it is JavaScript and imports only packages.
import { randomUUID } from "node:crypto";
import { mkdir, readFile, rename, rm, stat, writeFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { join } from "node:path";
import { parentPort, workerData } from "node:worker_threads";
import { PGlite, protocol } from "@electric-sql/pglite";

/** @type {{ extensions: string[], cacheFolder: string }} */
const { extensions: wanted, cacheFolder } = workerData;

/** The data folder is in memory and nothing has to outlast a crash, so the log and the buffers are kept small. */
const SETTINGS = [
  "wal_level=minimal",
  "max_wal_senders=0",
  "full_page_writes=off",
  "wal_init_zero=off",
  "min_wal_size=32MB",
  "max_wal_size=32MB",
  "shared_buffers=32MB",
  "synchronous_commit=off",
  "track_counts=off",
];
const CHECKPOINT_EVERY_MS = 5000;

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
  const startParams = [...PGlite.defaultStartParams, ...SETTINGS.flatMap((setting) => ["-c", setting])];
  const options = { extensions: await bundledExtensions(), startParams };
  const build = await stat(createRequire(import.meta.url).resolve("@electric-sql/pglite/pglite.wasm"));
  const cached = join(cacheFolder, `empty-database-${build.size}.tar`);
  try {
    return await PGlite.create({ ...options, loadDataDir: new Blob([await readFile(cached)]) });
  } catch {
    const pglite = await PGlite.create(options);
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

let lastCheckpoint = performance.now();

/**
 * Runs one statement in one exchange, where PGlite's `query` takes six. The extended protocol takes no second statement.
 * When the WebAssembly code traps, as it does on endless recursion, PGlite answers this and all that follows with nothing.
 * @param {string} sql
 * @returns {Promise<import("./scratch").Reply>}
 */
async function execute(sql) {
  const { parse, bind, execute: run, sync } = protocol.serialize;
  const { messages } = await pglite.execProtocol(Buffer.concat([parse({ text: sql }), bind(), run({}), sync()]));
  const done = messages.find(({ name }) => name === "commandComplete");
  if (!done || !("text" in done)) return { crash: CRASH };
  return { rows: [], affectedRows: Number(/\d+$/.exec(String(done.text))?.[0] ?? 0) };
}

/**
 * @param {import("./scratch").Request} request
 * @returns {Promise<import("./scratch").Reply>}
 */
async function answer({ sql, parameters }) {
  try {
    // A server of one process makes no checkpoint of its own, and so would never let go of its log.
    if (performance.now() - lastCheckpoint > CHECKPOINT_EVERY_MS && !pglite.isInTransaction()) {
      await execute("CHECKPOINT");
      lastCheckpoint = performance.now();
    }
    if (!parameters) return await execute(sql);
    const { rows } = await pglite.query(sql, parameters);
    return rows.length > 0 ? { rows, affectedRows: 0 } : await execute("SELECT");
  } catch (error) {
    const { message, severity, code } = /** @type {Error & { severity?: string, code?: string }} */ (error);
    return severity === "ERROR" && code ? { refusal: { message, code } } : { crash: CRASH };
  }
}

parentPort?.on("message", async (request) => parentPort?.postMessage(await answer(request)));
parentPort?.postMessage({ rows: [], affectedRows: 0 });
