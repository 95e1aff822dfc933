import { execFile } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { promisify } from "node:util";
import { type BuildOptions, build } from "esbuild";
import { packageFolder } from "../../launch/folders";
import { userProject } from "./project";

/** The blocks of code in docs/models.md. Those with no path make one program. */
export function manualBlocks(): { path: string; text: string }[] {
  const page = readFileSync(join(packageFolder(), "docs/models.md"), "utf8");
  return [...page.matchAll(/^```(?:tsx?|js|sql) ?(.*)\n([\s\S]*?)^```/gm)].map(([, path = "", text = ""]) => ({
    path,
    text,
  }));
}

/** A user's project in which the built package is installed. */
export function modelProject(compilerOptions: object = {}) {
  const project = userProject({ types: ["node"], ...compilerOptions });
  const modules = join(project.folder, "node_modules");
  rmSync(modules);
  mkdirSync(modules);
  for (const name of readdirSync(join(packageFolder(), "node_modules")))
    symlinkSync(join(packageFolder(), "node_modules", name), join(modules, name));
  symlinkSync(packageFolder(), join(modules, "modelwright"));
  const write = (path: string, text: string) => {
    mkdirSync(dirname(join(project.folder, path)), { recursive: true });
    writeFileSync(join(project.folder, path), text);
  };
  write("package.json", '{ "type": "module" }');
  return {
    ...project,
    write,
    read: (path: string) => readFileSync(join(project.folder, path), "utf8"),
    /** Bundles the program beside the models, runs it, and gives the JSON that it prints. */
    async run(entry: string, options: BuildOptions = {}, ...args: string[]) {
      const outfile = join(project.folder, "db/bundle.mjs");
      await build({
        entryPoints: [join(project.folder, entry)],
        outfile,
        bundle: true,
        format: "esm",
        packages: "external",
        ...options,
      });
      return JSON.parse((await promisify(execFile)(process.execPath, [outfile, ...args])).stdout);
    },
  };
}
