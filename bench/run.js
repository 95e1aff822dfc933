// `npm run bench` runs every benchmark in this folder, and `npm run bench -- plan` one of them.
import { readdirSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { build } from "esbuild";
import { ensureBuild } from "../lib/launch/scripts/build.js";

const ENDING = ".bench.ts";
const all = readdirSync("bench").flatMap((file) => (file.endsWith(ENDING) ? [file.slice(0, -ENDING.length)] : []));
const chosen = process.argv.length > 2 ? process.argv.slice(2) : all;
const unknown = chosen.find((name) => !all.includes(name));
if (unknown !== undefined) {
  console.error(`There is no benchmark "${unknown}". There are ${all.join(", ")}.`);
  process.exit(1);
}

ensureBuild();
for (const name of chosen) {
  const outfile = resolve("node_modules", ".cache", "bench", `${name}.mjs`);
  const entryPoints = [join("bench", name + ENDING)];
  await build({ entryPoints, outfile, bundle: true, format: "esm", platform: "node", packages: "external" });
  console.log(`\n${name}`);
  await (await import(pathToFileURL(outfile).href)).default();
}
