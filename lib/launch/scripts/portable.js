import { cpSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { lockedIn } from "./packages.js";

/**
 * Lets the built app run from an installed package, away from this checkout and its development packages.
 * @param {string} folder The checkout.
 * @returns {void}
 */
export function makePortable(folder) {
  unlinkPackages(join(folder, ".next"));
  carryNext(folder);
}

/**
 * Next with its compiler takes over 300 MB, and a built app needs a thirtieth of that. So the app carries those files,
 * with their licences, and Next is no dependency of the package.
 * @param {string} folder
 * @returns {void}
 */
function carryNext(folder) {
  const traced = join(folder, ".next", "standalone");
  for (const [path, { dev }] of Object.entries(lockedIn(join(folder, "package-lock.json")))) {
    if (!dev || !existsSync(join(traced, path))) continue;
    const carried = join(folder, ".next", "server", path);
    cpSync(join(traced, path), carried, { recursive: true });
    for (const name of readdirSync(join(folder, path)).filter((file) => /^licen[sc]e/i.test(file)))
      cpSync(join(folder, path, name), join(carried, name));
  }
  rmSync(traced, { recursive: true });
}

/**
 * Turbopack loads each unbundled package under a hashed name, through a link into this checkout's node_modules.
 * npm packs no links, so the server's code gets the packages' own names back.
 * @param {string} build The .next folder.
 * @returns {void}
 */
function unlinkPackages(build) {
  const links = join(build, "node_modules");
  if (!existsSync(links)) return;
  const hashedNames = readdirSync(links).flatMap((name) =>
    name.startsWith("@") ? readdirSync(join(links, name)).map((inner) => `${name}/${inner}`) : name,
  );
  for (const path of readdirSync(join(build, "server"), { recursive: true, encoding: "utf8" })) {
    if (!path.endsWith(".js")) continue;
    const file = join(build, "server", path);
    const text = readFileSync(file, "utf8");
    const plain = hashedNames.reduce((code, name) => code.replaceAll(name, name.replace(/-[\da-f]+$/, "")), text);
    if (plain !== text) writeFileSync(file, plain);
  }
  rmSync(links, { recursive: true });
}
