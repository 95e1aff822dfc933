import { readFileSync } from "node:fs";
import { join } from "node:path";
import { PGlite } from "@electric-sql/pglite";
import { build } from "esbuild";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { creationSql } from "../engines/postgres/plan/creation";
import { compile } from "../schema/compile";
import { newDatabase } from "../testing/database";
import { helpDesk } from "../testing/export/help-desk";
import { userProject } from "../testing/export/project";

const tables = creationSql(compile(helpDesk()));
const fixture = (name: string) => readFileSync(join(import.meta.dirname, "fixtures/help-desk", name), "utf8");
const databases = [await newDatabase(tables), await newDatabase(tables)];
let started: Promise<PGlite> | undefined;
const embedded = () => {
  started ??= PGlite.create().then((client) => client.exec(tables).then(() => client));
  return started;
};
afterAll(() => Promise.all([...databases.map(({ drop }) => drop()), started?.then((client) => client.close())]));

describe.each(["drizzle-orm", "drizzle-orm-1"])("the Drizzle export on %s", (orm) => {
  const paths = { "drizzle-orm": [`./node_modules/${orm}`], "drizzle-orm/*": [`./node_modules/${orm}/*`] };
  const project = userProject({ types: ["node"], paths });
  const bundled = async (entry: string, name: string) => {
    const outfile = join(project.folder, name);
    const alias = { "drizzle-orm": orm };
    await build({
      entryPoints: [join(project.folder, entry)],
      outfile,
      bundle: true,
      format: "esm",
      packages: "external",
      alias,
      tsconfigRaw: {},
    });
    return project.import(name);
  };
  beforeAll(async () => {
    await project.export(helpDesk());
    project.write("db/custom.ts", fixture("custom.ts"));
    project.write("extras.ts", ["custom", "schema", "zod"].map((name) => `export * from "./db/${name}";`).join("\n"));
    for (const name of ["main.ts", "program.ts"]) project.write(name, fixture(name));
  });
  afterAll(project.remove);

  test("compiles", async () => {
    expect(await project.complaintsOf("tsc")).toBe("");
  });

  test.each(["pg", "postgres-js", "PGlite", "a driver without transactions"])("runs on %s", async (driver) => {
    const { main } = await bundled("main.ts", `${driver.slice(0, 3)}.mjs`);
    expect(await main(driver, ...databases.map(({ url }) => url), embedded)).toEqual([]);
  });

  test("gives its database to a second copy of itself, as Next makes for instrumentation.ts", async () => {
    const [first, second] = [await bundled("db/index.ts", "first.mjs"), await bundled("db/index.ts", "second.mjs")];
    const db = {};
    first.useDatabase(db);
    expect(second.database()).toBe(db);
  });
});
