import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { chownSync, mkdtempSync, openSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import { findServers } from "../launch/scripts/postgresql.js";
import { leaveOutFor } from "./left-out";
import { runSql } from "./run-sql";

const installed = findServers();

/** The version that PGlite is. It stands in wherever no server of that version is installed. */
export const EMBEDDED = 19;
export const OLDEST = Math.min(...installed.keys(), EMBEDDED);
export const NEWEST = installed.size > 0 ? Math.max(...installed.keys()) : EMBEDDED;
export const VERSIONS = [...new Set([OLDEST, NEWEST])];
/** For a test of what PostgreSQL 18 added. */
export const SINCE_18 = NEWEST >= 18 ? NEWEST : EMBEDDED;

const chosen = process.env.MODELWRIGHT_TEST_VERSIONS;
const others = [...new Set([OLDEST, EMBEDDED])].filter((version) => version !== NEWEST);
/** Where the upgrade cases and the random seeds run. */
export const CASE_VERSIONS =
  chosen === "others" && others.length > 0 ? others : (chosen?.match(/\d+/g)?.map(Number) ?? [NEWEST]);

/** A case costs several times as much in PGlite, so beside a real server it takes a fixed sample. */
export function isSampled(version: number): boolean {
  return chosen === "others" && version !== NEWEST && !installed.has(version);
}

export function isInstalled(version: number): boolean {
  return installed.has(version);
}

/** PostgreSQL refuses to run as root. */
const NOBODY = process.getuid?.() === 0 ? { uid: 65534, gid: 65534 } : undefined;
const SETTINGS = [
  "listen_addresses=127.0.0.1",
  "unix_socket_directories=",
  "fsync=off",
  "full_page_writes=off",
  "max_locks_per_transaction=1024",
];

export async function freePort(): Promise<number> {
  const server = createServer();
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  const { port } = server.address() as AddressInfo;
  await new Promise((resolve) => server.close(resolve));
  return port;
}

/** One of the programs of an installed version, such as pg_dump. */
export function programOf(version: number, name: string): string {
  return join(installed.get(version) ?? leaveOutFor(serverOf(version)), name);
}

export function serverOf(version: number): string {
  return version === EMBEDDED ? "a PostgreSQL server" : `PostgreSQL ${version}`;
}

/** A real PostgreSQL on loopback. `url` is that of its `postgres` database, as a superuser with a password. */
export async function startServer(version = NEWEST, settings: string[] = []) {
  const folder = await createCluster(version);
  const dataFolder = join(folder, "data");
  const port = await freePort();
  const url = `postgres://postgres:secret@127.0.0.1:${port}/postgres`;
  let shutDown = await launch(version, folder, url, settings);
  return {
    url,
    port,
    dataFolder,
    /** Comes back in recovery and read-only, as a replica is. */
    async restartAsStandby() {
      await shutDown();
      writeFileSync(join(dataFolder, "standby.signal"), "");
      shutDown = await launch(version, folder, url, settings);
    },
    async stop() {
      await shutDown();
      rmSync(folder, { recursive: true, force: true });
    },
  };
}

async function createCluster(version: number): Promise<string> {
  const initdb = programOf(version, "initdb");
  const folder = mkdtempSync(join(tmpdir(), "modelwright-pg-"));
  if (NOBODY) chownSync(folder, NOBODY.uid, NOBODY.gid);
  writeFileSync(join(folder, "password"), "secret");
  const options = "-D data -U postgres --pwfile=password --auth=scram-sha-256 --encoding=UTF8 --locale=C --no-sync";
  await promisify(execFile)(initdb, options.split(" "), { cwd: folder, ...NOBODY });
  return folder;
}

/** Waits until the server takes a query, and gives the way to stop it. */
async function launch(
  version: number,
  folder: string,
  url: string,
  settings: string[],
): Promise<() => Promise<unknown>> {
  const log = join(folder, "log");
  const options = [
    "-D",
    "data",
    "-p",
    new URL(url).port,
    ...[...SETTINGS, ...settings].flatMap((setting) => ["-c", setting]),
  ];
  const server = spawn(programOf(version, "postgres"), options, {
    cwd: folder,
    stdio: ["ignore", "ignore", openSync(log, "a")],
    ...NOBODY,
  });
  const ended = once(server, "exit");
  const shutDown = () => {
    process.off("exit", shutDown);
    // A fast shutdown, which does not wait for clients.
    server.kill("SIGINT");
    return ended;
  };
  process.on("exit", shutDown);
  while (!(await runSql(url, "SELECT").catch(() => undefined))) {
    if (server.exitCode !== null || server.signalCode !== null)
      throw new Error(`PostgreSQL ${version} did not start:\n${readFileSync(log, "utf8")}`);
    await sleep(50);
  }
  return shutDown;
}
