#!/usr/bin/env node
// This is dist/cli.js. Compiling the program takes longer than a small upgrade does, so V8's code of it is kept beside it.
import { createRequire } from "node:module";
import { dirname } from "node:path";
import { fileURLToPath } from "node:url";
import { Script } from "node:vm";

const require = createRequire(import.meta.url);
// An import of node:fs would load its streams and promises too.
/** @type {typeof import("node:fs")} */
const { accessSync, constants, existsSync, readFileSync, renameSync, rmSync, writeFileSync } = require("node:fs");

// The build puts the file's name here, which has a hash of its content.
const program = fileURLToPath(new URL(`./${process.env.MODELWRIGHT_PROGRAM}`, import.meta.url));
// Each command has its own, with just the functions that it runs.
const [command] = /^(plan|upgrade|revert|history|import|export|diff|merge)$/.exec(process.argv[2] ?? "") ?? [];
const cache = command && `${program}.${command}.cache`;

const cachedData = cache ? readCache(cache) : undefined;
const script = new Script(readFileSync(program).toString("latin1"), { filename: program, cachedData });
if (cache && (!cachedData || script.cachedDataRejected))
  process.once("exit", (code) => code === 1 || process.argv.includes("--help") || writeCache(cache));
if (command === "plan" || command === "upgrade") optimizeLess();
script.runInThisContext()(require, import.meta, (/** @type {string} */ name) => import(name));

/** These end within a second or so, in which V8's inlining costs a quarter of all CPU time and wins nothing. */
function optimizeLess() {
  // Compiled code counts only under the flags that it was made with: Node's own modules', and ours at the exit.
  for (const name of ["child_process", "crypto", "dns", "fs/promises", "os", "perf_hooks", "timers/promises", "tls"])
    require(`node:${name}`);
  const { setFlagsFromString } = require("node:v8");
  setFlagsFromString("--no-turbo-inlining");
  process.prependOnceListener("exit", () => setFlagsFromString("--turbo-inlining"));
}

/** @param {string} path */
function readCache(path) {
  try {
    return readFileSync(path);
  } catch {
    return undefined;
  }
}

/**
 * A package that cannot be written to goes without.
 * @param {string} path
 */
function writeCache(path) {
  const draft = `${path}.${process.pid}.cache`;
  try {
    accessSync(dirname(path), constants.W_OK);
    writeFileSync(draft, script.createCachedData());
    renameSync(draft, path);
  } catch {
    if (existsSync(draft)) rmSync(draft);
  }
}
