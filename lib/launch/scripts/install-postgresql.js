import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { codeOf } from "../error.js";

/** Each source, with the program that reaches it and the way to install from it. The first that works is taken. */
const SOURCES = /** @type {const} */ ([
  ["conda-forge", "micromamba", fromCondaForge],
  ["conda-forge", "mamba", fromCondaForge],
  ["conda-forge", "conda", fromCondaForge],
  ["Debian", "apt-get", fromDebian],
]);

/** @returns {string} */
export function cacheFolder() {
  // PostgreSQL refuses to run as root, and no other user can enter root's home.
  const cache = process.getuid?.() === 0 ? "/var/cache" : process.env.XDG_CACHE_HOME || join(homedir(), ".cache");
  return join(cache, "modelwright", "postgresql");
}

/**
 * Puts a PostgreSQL in the cache if any source has one, and changes nothing else on the machine.
 * @returns {void}
 */
export function installServer() {
  if (process.platform === "win32") return;
  const mask = process.umask(0o022);
  for (const [source, program, install] of SOURCES.filter(([, program]) => isPresent(program))) {
    const folder = join(cacheFolder(), source.toLowerCase());
    console.log(
      `This machine has no PostgreSQL. Installing ${source}'s in ${folder}, with ${program}. This is done once.`,
    );
    try {
      rmSync(folder, { recursive: true, force: true });
      mkdirSync(folder, { recursive: true });
      const programs = install(program, join(folder, "files"));
      run(join(programs, "postgres"), ["--version"]);
      // Servers are looked for under this name, so an install that was cut short is never found.
      symlinkSync(programs, join(folder, "bin"));
      break;
    } catch (error) {
      const { stderr, message } = /** @type {Error & { stderr?: string }} */ (error);
      console.log(`That failed: ${(stderr?.trim() || message).split("\n").slice(-3).join("\n")}`);
    }
  }
  process.umask(mask);
}

/**
 * @param {string} program
 * @param {string} folder
 * @returns {string} The folder of the server's programs.
 */
function fromCondaForge(program, folder) {
  run(program, [
    "create",
    "-qy",
    "-p",
    folder,
    "--override-channels",
    "-c",
    "conda-forge",
    "postgresql=18",
    "pgvector",
  ]);
  return join(folder, "bin");
}

/**
 * Unpacks the server and the libraries that the machine lacks. With package lists of its own, apt needs no root.
 * @param {string} program
 * @param {string} folder
 * @returns {string} The folder of the server's programs.
 */
function fromDebian(program, folder) {
  const downloads = join(folder, "downloads");
  mkdirSync(join(downloads, "lists", "partial"), { recursive: true });
  const settings = [`Dir::State::Lists=${downloads}/lists`, `Dir::Cache=${downloads}`, "Debug::NoLocking=1"];
  const options = settings.flatMap((setting) => ["-o", setting]);
  run(program, [...options, "update"]);
  const version = /postgresql-(\d+)/.exec(run("apt-cache", [...options, "depends", "postgresql"]))?.[1];
  if (!version) throw new Error("apt knows no package postgresql.");
  const packages = [`postgresql-${version}`, `postgresql-client-${version}`];
  const lacking = run(program, [...options, "install", "--simulate", "--no-install-recommends", ...packages]);
  run(
    program,
    [...options, "download", ...new Set([...packages, ...(lacking.match(/(?<=^Inst )\S+/gm) ?? [])])],
    downloads,
  );
  for (const file of readdirSync(downloads).filter((name) => name.endsWith(".deb")))
    run("dpkg", ["-x", join(downloads, file), folder]);
  rmSync(downloads, { recursive: true });

  // The unpacked libraries are not where the loader looks, so each program gets a script that points it there.
  const libraries = ["lib", "usr/lib"]
    .filter((path) => existsSync(join(folder, path)))
    .flatMap((path) => readdirSync(join(folder, path)).map((name) => join(folder, path, name)))
    .filter((path) => /-linux-\w+$/.test(path));
  const programs = join(folder, "usr/lib/postgresql", version, "bin");
  const scripts = join(folder, "scripts");
  mkdirSync(scripts);
  for (const name of readdirSync(programs)) {
    const line = `LD_LIBRARY_PATH=${quoted(libraries.join(":"))} exec ${quoted(join(programs, name))} "$@"`;
    writeFileSync(join(scripts, name), `#!/bin/sh\n${line}\n`, { mode: 0o755 });
  }
  return scripts;
}

/**
 * @param {string} text
 * @returns {string}
 */
function quoted(text) {
  return `'${text.replaceAll("'", "'\\''")}'`;
}

/**
 * @param {string} program
 * @returns {boolean}
 */
function isPresent(program) {
  try {
    run(program, ["--version"]);
    return true;
  } catch (error) {
    return codeOf(error) !== "ENOENT" && codeOf(error) !== "EACCES";
  }
}

/**
 * @param {string} program
 * @param {string[]} words
 * @param {string} [cwd]
 * @returns {string}
 */
function run(program, words, cwd) {
  return execFileSync(program, words, { cwd, encoding: "utf8", stdio: "pipe", maxBuffer: 1 << 26, timeout: 600_000 });
}
