/** @import { Import } from "./graph.js" */

/**
 * Within each folder, imports must run one way between its entries, where a subfolder counts as one entry.
 * @param {Import[]} imports
 * @returns {Import[][]} Each ring, as one import for each of its links.
 */
export function findRings(imports) {
  /** @type {Map<string, Map<string, Import>>} */
  const links = new Map();
  for (const link of imports.filter(({ isPackage }) => !isPackage)) {
    const [from, to] = entriesApart(link.file, link.target);
    // Types are gone at run time, and two files of one folder may describe each other.
    if (link.isType && from === link.file && to === link.target) continue;
    links.set(from, (links.get(from) ?? new Map()).set(to, link));
  }
  /** @type {Import[][]} */
  const rings = [];
  const cleared = new Set();
  /** @type {(entry: string, trail: string[], followed: Import[]) => void} */
  const visit = (entry, trail, followed) => {
    if (trail.includes(entry)) rings.push(followed.slice(trail.indexOf(entry)));
    else if (!cleared.has(entry)) {
      for (const [next, link] of links.get(entry) ?? []) visit(next, [...trail, entry], [...followed, link]);
      cleared.add(entry);
    }
  };
  for (const entry of links.keys()) visit(entry, [], []);
  return rings;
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
