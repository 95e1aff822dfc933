import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join, posix, sep } from "node:path";

const SOURCE_FOLDERS = ["app", "components", "lib", "prisma-free-db"];
const IMPORT = /^(?:import|export)\b(?:[^;"`=]*?\bfrom)? "([^"]+)"(?: with \{[^}]*\})?;$|\bimport\("([^"]+)"\)/gm;

/**
 * @typedef {object} Import
 * @property {string} file
 * @property {string} target The path of a source file, or the name of a package.
 * @property {boolean} isPackage
 * @property {boolean} isType
 */

/**
 * Every import in the project's source, without the tests and what they share.
 * @param {string} root
 * @returns {Import[]}
 */
export function readImports(root) {
  const files = new Set(
    SOURCE_FOLDERS.filter((name) => existsSync(join(root, name)))
      .flatMap((name) =>
        readdirSync(join(root, name), { recursive: true, encoding: "utf8" }).map((path) =>
          posix.join(name, ...path.split(sep)),
        ),
      )
      .filter((path) => /\.(tsx?|js)$/.test(path) && !/\.test\.|^lib\/testing\/|\/fixtures\//.test(path)),
  );
  return [...files].flatMap((file) =>
    [...readFileSync(join(root, file), "utf8").matchAll(IMPORT)].flatMap(([statement, named, loaded]) => {
      const specifier = named ?? loaded ?? "";
      const isPackage = !/^(@\/|\.)/.test(specifier);
      const target = isPackage ? specifier : resolve(files, file, specifier);
      return target && target !== file ? [{ file, target, isPackage, isType: /^\w+ type /.test(statement) }] : [];
    }),
  );
}

/**
 * @param {Set<string>} files
 * @param {string} file
 * @param {string} specifier
 * @returns {string | undefined}
 */
function resolve(files, file, specifier) {
  const base = specifier.startsWith("@/") ? specifier.slice(2) : posix.join(posix.dirname(file), specifier);
  return ["", ".ts", ".tsx", "/index.ts", "/index.tsx"].map((ending) => base + ending).find((path) => files.has(path));
}
