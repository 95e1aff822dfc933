import { execFile } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Design } from "../../design/design";
import { exportDesign } from "../../export";
import { needsJsExtensions } from "../../export/typescript/resolution";
import { writeExport } from "../../export/write";
import { packageFolder } from "../../launch/folders";

const MODULES = join(packageFolder(), "node_modules");

/** Stricter than most projects, and with neither Node's types nor the browser's. */
const COMPILER_OPTIONS = {
  strict: true,
  noUncheckedIndexedAccess: true,
  exactOptionalPropertyTypes: true,
  noImplicitOverride: true,
  noImplicitReturns: true,
  noUnusedLocals: true,
  noUnusedParameters: true,
  verbatimModuleSyntax: true,
  erasableSyntaxOnly: true,
  declaration: true,
  noEmit: true,
  skipLibCheck: true,
  target: "es2022",
  lib: ["es2022"],
  types: [],
  module: "esnext",
  moduleResolution: "bundler",
};

/** A user's project in a temporary folder, with our packages. */
export function userProject(compilerOptions: object = {}) {
  const folder = mkdtempSync(join(tmpdir(), "modelwright-project-"));
  symlinkSync(MODULES, join(folder, "node_modules"));
  writeFileSync(
    join(folder, "tsconfig.json"),
    JSON.stringify({ compilerOptions: { ...COMPILER_OPTIONS, ...compilerOptions } }),
  );
  writeFileSync(join(folder, "biome.json"), JSON.stringify({ formatter: { indentStyle: "space", lineWidth: 120 } }));
  /** Gives what the program printed if it fails, and nothing if it succeeds. */
  const complaintsOf = (program: string, ...args: string[]) =>
    new Promise<string>((resolve) => {
      execFile(join(MODULES, ".bin", program), args, { cwd: folder, maxBuffer: 2 ** 26 }, (error, stdout, stderr) =>
        resolve(error ? stdout + stderr || error.message : ""),
      );
    });
  return {
    folder,
    complaintsOf,
    export: (design: Design, to = "db") => {
      const options = { factories: true, zod: true, jsExtensions: needsJsExtensions(join(folder, to)) };
      return writeExport(exportDesign(design, "drizzle", options), join(folder, to));
    },
    write: (path: string, text: string) => writeFileSync(join(folder, path), text),
    /** Copies in one of the files beside this one that stand for a user's own. */
    copy: (name: string, path: string) =>
      writeFileSync(join(folder, path), readFileSync(join(import.meta.dirname, name))),
    import: (path: string) => import(join(folder, path)),
    remove: () => rmSync(folder, { recursive: true, force: true }),
  };
}
