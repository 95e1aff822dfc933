/** @import { Import } from "./graph.js" */

const PLANNER = /^lib\/engines\/\w+\/plan\//;
const CONNECTED = /^lib\/engines\/\w+\/(connect|inspect|probe|apply|journal)\//;
const DRIVER = /^(pg|pg-[\w-]+|postgres|@electric-sql\/pglite[\w-]*|(node:)?(net|tls))(\/|$)/;

/**
 * The ways by which a planner reaches a connection, through any number of other files.
 * @param {Import[]} imports
 * @returns {Import[][]}
 */
export function findConnections(imports) {
  /** @type {Map<string, Import[]>} */
  const reached = new Map(imports.filter(({ file }) => PLANNER.test(file)).map(({ file }) => [file, []]));
  const ways = [];
  for (const [file, way] of reached) {
    for (const link of imports.filter((one) => one.file === file)) {
      if ((link.isPackage ? DRIVER : CONNECTED).test(link.target)) ways.push([...way, link]);
      else if (!link.isPackage && !link.isType && !reached.has(link.target)) reached.set(link.target, [...way, link]);
    }
  }
  return ways;
}
