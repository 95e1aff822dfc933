// The rules about imports that Biome cannot hold, since it sees neither folders nor what an import leads to.
import { findConnections } from "./connections.js";
import { readImports } from "./graph.js";
import { findRings } from "./rings.js";

const imports = readImports(".");
const faults = [
  ...findRings(imports).map((links) => ({
    links,
    message: "These imports make a ring of files or folders. Move what both sides need to a place below them.",
  })),
  ...findConnections(imports).map((links) => ({
    links,
    message: "plan/ is pure, and may not reach a connection. Ask the server outside it, and pass the answer in.",
  })),
];
for (const { links, message } of faults)
  console.error([message, ...links.map(({ file, target }) => `  ${file} imports ${target}`), ""].join("\n"));
if (faults.length > 0) process.exitCode = 1;
