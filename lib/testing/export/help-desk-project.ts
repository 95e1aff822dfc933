import { readFileSync } from "node:fs";
import { join } from "node:path";
import { build, type Plugin } from "esbuild";
import { afterAll, beforeAll, expect, test } from "vitest";
import type { Dialect } from "../../design/dialect";
import { packageFolder } from "../../launch/folders";
import { helpDesk } from "./help-desk";
import { userProject } from "./project";

export const ORMS = ["drizzle-orm", "drizzle-orm-1"];

export function helpDeskFile(name: string): string {
  return readFileSync(join(import.meta.dirname, "../../model/fixtures/help-desk", name), "utf8");
}

/** For a `describe`: the help desk's export and its program, on one Drizzle, with a test that they compile. It gives a loader. */
export function helpDeskProject(dialect: Dialect, orm: string) {
  const paths = { "drizzle-orm": [`./node_modules/${orm}`], "drizzle-orm/*": [`./node_modules/${orm}/*`] };
  const project = userProject({ types: ["node"], paths });
  beforeAll(async () => {
    await project.export(helpDesk(dialect));
    project.write("db/custom.ts", helpDeskFile("custom.ts"));
    project.write("extras.ts", ["custom", "schema", "zod"].map((name) => `export * from "./db/${name}";`).join("\n"));
    for (const name of [`${dialect}.ts`, "program.ts"]) project.write(name, helpDeskFile(name));
  });
  afterAll(project.remove);

  test("compiles", async () => {
    expect(await project.complaintsOf("tsc")).toBe("");
  });

  let copies = 0;
  return async (entry = `${dialect}.ts`) => {
    const name = `copy${++copies}.mjs`;
    await build({
      entryPoints: [join(project.folder, entry)],
      outfile: join(project.folder, name),
      bundle: true,
      format: "esm",
      packages: "external",
      alias: { "drizzle-orm": orm },
      tsconfigRaw: {},
      plugins: [synchronousDriver(orm)],
    });
    return project.import(name);
  };
}

/** Drizzle's driver imports better-sqlite3, which needs a compiler to install. libsql has the same interface. */
export function synchronousDriver(orm = "drizzle-orm"): Plugin {
  const folder = join(packageFolder(), "node_modules", orm);
  return {
    name: "synchronous-driver",
    setup({ onResolve }) {
      onResolve({ filter: /^drizzle-orm\/better-sqlite3$/ }, () => ({
        path: join(folder, "better-sqlite3/driver.js"),
      }));
      onResolve({ filter: /^better-sqlite3$/ }, () => ({ path: "libsql", external: true }));
      onResolve({ filter: /^\./ }, ({ path, resolveDir }) =>
        resolveDir.startsWith(folder) ? { path: join(resolveDir, path), external: true } : undefined,
      );
    },
  };
}
