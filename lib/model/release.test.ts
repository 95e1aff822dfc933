import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { parseDesign } from "../design/file";
import { creationSql } from "../engines/postgres/plan/creation";
import { compile } from "../schema/compile";
import { testDatabase } from "../testing/database";
import { userProject } from "../testing/export/project";

const fixture = (name: string) => readFileSync(join(import.meta.dirname, "fixtures/release-0.1", name), "utf8");

test("a program written against the export of release 0.1 compiles and runs on a new export", async () => {
  const design = parseDesign(fixture("design.json"));
  const { url } = await testDatabase(creationSql(compile(design)));
  const project = userProject();
  onTestFinished(project.remove);
  await project.export(design);
  project.write("db/custom.ts", fixture("custom.ts"));
  for (const name of ["main.ts", "typed-use.ts"]) project.write(name, fixture(name));
  project.write("settings.ts", `export const databaseUrl = ${JSON.stringify(url)};`);

  expect(await project.complaintsOf("tsc")).toBe("");
  const { claims } = await project.import("main.ts");
  expect(claims.length).toBeGreaterThan(15);
  for (const [place, [found, said]] of claims.entries()) expect(found, `claim ${place + 1}`).toEqual(said);
});
