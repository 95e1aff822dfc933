// Builds the command line and the library into dist/.
import { copyFileSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { tool } from "../launch/scripts/run.js";

const TYPES = join("dist", "types");

rmSync("dist", { recursive: true, force: true });
/**
 * Node takes longer to find and load zod's hundred files than to plan a small upgrade, so zod is bundled, without the
 * messages in other languages. Every other package is loaded from node_modules.
 * @type {import("esbuild").Plugin}
 */
const onlyZodBundled = {
  name: "only-zod-bundled",
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^[^./]/ }, ({ path, kind }) =>
      path === "zod" || kind === "entry-point" ? undefined : { external: true },
    );
    onLoad({ filter: /zod.v4.locales.index\.js$/ }, () => ({ contents: 'export { default as en } from "./en.js";' }));
  },
};

await build({
  entryPoints: {
    cli: "lib/cli/main.ts",
    index: "lib/index.ts",
    model: "lib/classes/index.ts",
    "import-process": "lib/import/apart/main.ts",
  },
  outdir: "dist",
  chunkNames: "chunks/[name]-[hash]",
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20",
  plugins: [onlyZodBundled],
  logLevel: "warning",
});
copyFileSync(fileURLToPath(new URL("LICENSE", import.meta.resolve("zod/package.json"))), join("dist", "LICENSE-zod"));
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
