// What the build puts into its bundles, and what they load from node_modules.
import { readdirSync, readFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { join } from "node:path";

const PACKAGE = /^[^./]/;
/** pg asks for these only where they are installed or wanted. */
const OPTIONAL = ["pg-native", "pg-cloudflare"];

/**
 * Node takes longer to find and load a hundred files than to plan a small upgrade. So these packages are bundled with
 * all that they need, and zod without its messages in other languages.
 * @param {RegExp} packages
 * @returns {import("esbuild").Plugin}
 */
export function bundling(packages) {
  return {
    name: "bundling",
    setup({ onResolve, onLoad }) {
      onResolve({ filter: PACKAGE }, ({ path, kind, importer }) => {
        const isNeeded = importer.includes("node_modules") && !isBuiltin(path) && !OPTIONAL.includes(path);
        return kind === "entry-point" || packages.test(path) || isNeeded ? undefined : { external: true };
      });
      onLoad({ filter: /zod.v4.locales.index\.js$/ }, () => ({ contents: 'export { default as en } from "./en.js";' }));
    },
  };
}

/**
 * A script has no `import()`, so the launcher lends it its own. A module that exports `then` resolves to what that gives.
 * @returns {import("esbuild").Plugin}
 */
export function importsByLauncher() {
  return {
    name: "imports-by-launcher",
    setup({ onResolve, onLoad }) {
      onResolve({ filter: PACKAGE }, ({ path, kind }) =>
        kind === "dynamic-import" ? { path, namespace: "launcher" } : undefined,
      );
      onLoad({ filter: /./, namespace: "launcher" }, ({ path }) => ({
        contents: `export const then = (done, fail) => importPackage(${JSON.stringify(path)}).then(done, fail);`,
      }));
    },
  };
}

/**
 * The licence of each package that these files belong to. One with no file of it has it in its README.
 * @param {string[]} files
 * @returns {string}
 */
export function licencesOf(files) {
  const folders = new Set(files.flatMap((file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? []));
  const texts = [...folders].sort().map((folder) => {
    const names = readdirSync(folder);
    const name = names.find((one) => /^licen[cs]e/i.test(one)) ?? names.find((one) => /^readme/i.test(one));
    if (!name) throw new Error(`${folder} is bundled, but states no licence.`);
    return `${folder.replace(/.*node_modules\//, "")}\n\n${readFileSync(join(folder, name), "utf8").trim()}\n`;
  });
  return texts.join(`\n${"-".repeat(80)}\n`);
}
