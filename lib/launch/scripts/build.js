import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { packageFolder } from "../folders.js";
import { makePortable } from "./portable.js";
import { npm, tool } from "./run.js";

const SOURCE_FOLDERS = ["app", "components", "lib", "prisma-free-db"];
const SOURCE_FILES = ["package.json", "package-lock.json", "next.config.js", "postcss.config.js", "tsconfig.json"];
const STAMP = join(".next", "built-from");

/** @returns {void} */
export function ensureBuild() {
  if (isBuilt(packageFolder())) return;
  console.log("Building Modelwright. This is done again only when its sources change.");
  build();
}

/** @returns {void} */
export function build() {
  const folder = packageFolder();
  // Taken first, so that a file saved during the build counts as changed.
  const digest = digestOfSources(folder);
  rmSync(join(folder, STAMP), { force: true });
  npm("run", "--silent", "build:cli");
  tool("next", "build");
  makePortable(folder);
  writeFileSync(join(folder, STAMP), digest);
}

/**
 * @param {string} folder
 * @returns {boolean}
 */
function isBuilt(folder) {
  const stamp = join(folder, STAMP);
  const isComplete = existsSync(stamp) && existsSync(join(folder, "dist", "cli.js"));
  return isComplete && readFileSync(stamp, "utf8") === digestOfSources(folder);
}

/**
 * By content, since a checkout changes the times of files that stay the same.
 * @param {string} folder
 * @returns {string}
 */
export function digestOfSources(folder) {
  const nested = SOURCE_FOLDERS.flatMap((name) =>
    readdirSync(join(folder, name), { recursive: true, encoding: "utf8" }).map((path) => join(name, path)),
  );
  const hash = createHash("sha256");
  for (const path of [...SOURCE_FILES, ...nested].sort()) {
    const file = join(folder, path);
    if (/\.test\.tsx?$/.test(path) || !statSync(file, { throwIfNoEntry: false })?.isFile()) continue;
    hash.update(`${path}\0`).update(readFileSync(file));
  }
  return hash.digest("hex");
}
