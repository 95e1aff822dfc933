import { execFileSync } from "node:child_process";
import { existsSync, readdirSync, realpathSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { LaunchError } from "../error.js";
import { cacheFolder, installServer } from "./install-postgresql.js";

const OLDEST_SUPPORTED = 14;
/** Folders with one installation in each entry: those of `.ci/run`, Debian, Homebrew and Postgres.app. */
const SHELVES = [
  "/opt/postgresql",
  "/usr/lib/postgresql",
  "/opt/homebrew/opt",
  "/usr/local/opt",
  "/Applications/Postgres.app/Contents/Versions",
];

/**
 * The PostgreSQL installations that tests can start servers from. `MODELWRIGHT_TEST_SERVERS` lists their `bin` folders,
 * as PATH does, in place of the usual places, or is `none`.
 * @returns {Map<number, string>} The folder of each major version's programs, oldest first.
 */
export function findServers() {
  const named = process.env.MODELWRIGHT_TEST_SERVERS;
  if (named === "none") return new Map();
  const found = (named ? named.split(delimiter) : usualFolders())
    .filter((folder) => existsSync(join(folder, "postgres")))
    // A link on the PATH may stand where the installation's other programs do not.
    .map((folder) => dirname(realpathSync(join(folder, "postgres"))))
    .map((folder) => /** @type {const} */ ([versionIn(folder), folder]))
    .filter(([version]) => version >= OLDEST_SUPPORTED);
  if (found.length > 0 || !named) return new Map(found.sort(([one], [other]) => one - other));
  throw new LaunchError(
    `MODELWRIGHT_TEST_SERVERS names ${named}, which holds no PostgreSQL ${OLDEST_SUPPORTED} or later. Name a server's bin folder, or unset it.`,
  );
}

/** @returns {void} */
export function ensureServer() {
  if (findServers().size === 0 && !process.env.MODELWRIGHT_TEST_SERVERS) installServer();
  if (findServers().size > 0) return;
  console.log(
    "There is no PostgreSQL server, so the tests run on PGlite, and end with a list of those that it cannot serve. " +
      `To run them all, install PostgreSQL ${OLDEST_SUPPORTED} or later.`,
  );
}

/** @returns {string[]} */
function usualFolders() {
  const shelved = [cacheFolder(), ...SHELVES]
    .filter((shelf) => existsSync(shelf))
    .flatMap((shelf) => readdirSync(shelf).map((name) => join(shelf, name, "bin")));
  return [...shelved, ...(process.env.PATH ?? "").split(delimiter)];
}

/**
 * @param {string} folder
 * @returns {number}
 */
function versionIn(folder) {
  return Number(/\d+/.exec(execFileSync(join(folder, "postgres"), ["--version"], { encoding: "utf8" }))?.[0]);
}
