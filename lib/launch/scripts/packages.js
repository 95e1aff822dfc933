import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { packageFolder } from "../folders.js";
import { npm } from "./run.js";

/** @typedef {Record<string, { version?: string, optional?: boolean, dev?: boolean }>} LockedPackages */

/** @returns {void} */
export function ensurePackages() {
  if (hasPackages(packageFolder())) return;
  console.log("Installing packages. This is done once.");
  npm("ci", "--include=dev", "--no-audit", "--no-fund");
}

/**
 * npm writes its own record of node_modules last, so an interrupted install has none.
 * @param {string} folder
 * @returns {boolean}
 */
export function hasPackages(folder) {
  const record = join(folder, "node_modules", ".package-lock.json");
  if (!existsSync(record)) return false;
  const installed = lockedIn(record);
  return Object.entries(lockedIn(join(folder, "package-lock.json"))).every(
    ([path, wanted]) => path === "" || wanted.optional || installed[path]?.version === wanted.version,
  );
}

/**
 * @param {string} file
 * @returns {LockedPackages}
 */
export function lockedIn(file) {
  return JSON.parse(readFileSync(file, "utf8")).packages;
}
