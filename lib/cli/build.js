// Builds the command line and the library into dist/.
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { build } from "esbuild";
import { tool } from "../launch/scripts/run.js";
import { bundling, importsByLauncher, licencesOf } from "./bundling.js";

const TYPES = join("dist", "types");

rmSync("dist", { recursive: true, force: true });
const NODE = /** @type {const} */ ({ bundle: true, platform: "node", target: "node20", logLevel: "warning" });

await build({
  ...NODE,
  entryPoints: { index: "lib/index.ts", model: "lib/classes/index.ts", "import-process": "lib/import/apart/main.ts" },
  outdir: "dist",
  chunkNames: "chunks/[name]-[hash]",
  splitting: true,
  format: "esm",
  plugins: [bundling(/^zod$/)],
});

// The command line is one function, since V8 can keep the compiled code of a script and not of modules.
const { metafile } = await build({
  ...NODE,
  entryPoints: { program: "lib/cli/main.ts" },
  outdir: "dist",
  entryNames: "[name]-[hash]",
  format: "cjs",
  banner: { js: "(function (require, importMeta, importPackage) {" },
  footer: { js: "})" },
  define: { "import.meta": "importMeta" },
  metafile: true,
  plugins: [importsByLauncher(), bundling(/^(zod|commander|immer|pluralize|pg)$/)],
});
const [program = ""] = Object.keys(metafile.outputs);
// ASCII is read with no decoding. Only comments and regular expressions have anything else by now.
const escaped = readFileSync(program, "utf8").replace(
  /[\u0080-\uffff]/g,
  (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`,
);
writeFileSync(program, escaped);
await build({
  ...NODE,
  entryPoints: { cli: "lib/cli/launcher.js" },
  outdir: "dist",
  format: "esm",
  define: { "process.env.MODELWRIGHT_PROGRAM": JSON.stringify(basename(program)) },
});
writeFileSync(join("dist", "LICENSES"), licencesOf(Object.keys(metafile.inputs)));
tool("tsc", "--project", join("lib", "library", "tsconfig.json"));

// Node's own module resolution, which a user's project may check with, wants whole file names.
for (const path of readdirSync(TYPES, { recursive: true, encoding: "utf8" }).filter((name) => name.endsWith(".d.ts"))) {
  const file = join(TYPES, path);
  const completed = readFileSync(file, "utf8").replace(
    /(?<=from "|import\(")\.{1,2}(?:\/[\w./-]*)?(?=")/g,
    (specifier) => {
      if (specifier.endsWith(".js")) return specifier;
      return existsSync(join(dirname(file), `${specifier}.d.ts`)) ? `${specifier}.js` : `${specifier}/index.js`;
    },
  );
  writeFileSync(file, completed);
}
