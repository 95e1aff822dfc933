// Biome finds rings of files alone. This also finds rings of folders.
import { readdirSync, readFileSync } from "node:fs";
import { join, posix, sep } from "node:path";

const SOURCE_FOLDERS = ["app", "components", "lib", "prisma-free-db"];
const IMPORT = /^(?:import|export)\b[^;"`]*?"([^"]+)"(?: with \{[^}]*\})?;$|\bimport\("([^"]+)"\)/gm;

/**
 * The project's source by its path, without the tests and what they share.
 * @param {string} folder
 * @returns {Map<string, string>}
 */
export function readSources(folder) {
  const paths = SOURCE_FOLDERS.flatMap((name) =>
    readdirSync(join(folder, name), { recursive: true, encoding: "utf8" }).map((path) =>
      posix.join(name, ...path.split(sep)),
    ),
  );
  return new Map(
    paths
      .filter((path) => /\.(tsx?|js)$/.test(path) && !/\.test\.|^lib\/testing\/|\/fixtures\//.test(path))
      .map((path) => [path, readFileSync(join(folder, path), "utf8")]),
  );
}

/**
 * Within each folder, imports must run one way between its entries, where a subfolder counts as one entry.
 * @param {Map<string, string>} sources
 * @returns {string[][]} Each ring, as one import for each of its links.
 */
export function findRings(sources) {
  /** @type {Map<string, Map<string, string>>} */
  const links = new Map();
  for (const [file, text] of sources) {
    for (const [statement, named, loaded] of text.matchAll(IMPORT)) {
      const target = resolveImport(sources, file, named ?? loaded ?? "");
      if (target === undefined || target === file) continue;
      const [from, to] = entriesApart(file, target);
      // Types are gone at run time, and two files of one folder may describe each other.
      if (/^\w+ type /.test(statement) && from === file && to === target) continue;
      links.set(from, (links.get(from) ?? new Map()).set(to, `${file} imports ${target}`));
    }
  }
  /** @type {string[][]} */
  const rings = [];
  const cleared = new Set();
  /** @type {(entry: string, trail: string[], imports: string[]) => void} */
  const visit = (entry, trail, imports) => {
    if (trail.includes(entry)) rings.push(imports.slice(trail.indexOf(entry)));
    else if (!cleared.has(entry)) {
      for (const [next, words] of links.get(entry) ?? []) visit(next, [...trail, entry], [...imports, words]);
      cleared.add(entry);
    }
  };
  for (const entry of links.keys()) visit(entry, [], []);
  return rings;
}

/**
 * @param {Map<string, string>} sources
 * @param {string} file
 * @param {string} specifier
 * @returns {string | undefined}
 */
function resolveImport(sources, file, specifier) {
  if (!/^(@\/|\.)/.test(specifier)) return undefined;
  const base = specifier.startsWith("@/") ? specifier.slice(2) : posix.join(posix.dirname(file), specifier);
  return ["", ".ts", ".tsx", "/index.ts", "/index.tsx"]
    .map((ending) => base + ending)
    .find((path) => sources.has(path));
}

/**
 * The two entries that hold these files, in the deepest folder that holds both.
 * @param {string} one
 * @param {string} other
 * @returns {[string, string]}
 */
function entriesApart(one, other) {
  // Next wants both the pages, which use the components, and the server actions, which those use, inside app/.
  const [first = [], second = []] = [one, other].map((path) => path.replace(/^app\//, "app:").split("/"));
  const depth = first.findIndex((part, place) => part !== second[place]) + 1;
  return [first.slice(0, depth).join("/"), second.slice(0, depth).join("/")];
}
