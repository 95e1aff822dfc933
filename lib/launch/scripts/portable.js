import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";

/**
 * Turbopack loads each unbundled package under a hashed name, through a link into this checkout's node_modules.
 * npm packs no links, so the server's code gets the packages' own names back.
 * @param {string} build The .next folder.
 * @returns {void}
 */
export function unlinkPackages(build) {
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
