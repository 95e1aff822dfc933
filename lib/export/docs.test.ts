import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { creationSql } from "../engines/postgres/plan/creation";
import { compile } from "../schema/compile";
import { testDatabase } from "../testing/database";
import { fullDesign } from "../testing/export/full-design";
import { userProject } from "../testing/export/project";

test("the examples in docs/exported-code.md compile, and give the values in their comments", async () => {
  const page = readFileSync(join(import.meta.dirname, "../../docs/exported-code.md"), "utf8");
  const blocks = [...page.matchAll(/^```ts ?(.*)\n([\s\S]*?)^```/gm)];
  const { url } = await testDatabase(creationSql(compile(fullDesign())));
  const project = userProject();
  onTestFinished(project.remove);
  await project.export(fullDesign());
  for (const [, path, code] of blocks) if (path) project.write(path, code);
  const program = blocks.flatMap(([, path, code]) => (path ? [] : code)).join("\n");
  const start = `const databaseUrl = "${url}";\nexport const claims: [code: string, found: unknown, said: unknown][] = [];\n`;
  // The pool reports its end before its sockets have closed, and dropping the database then cuts them.
  const end = 'await db.$client.on("error", () => undefined).end();';
  const claim = (_line, code, value) => `claims.push([${JSON.stringify(code)}, ${code}, ${value}]);`;
  project.write("main.ts", start + program.replace(/^(.*); \/\/ (.*)$/gm, claim) + end);

  expect(await project.complaintsOf("tsc")).toBe("");
  const { claims } = await project.import("main.ts");
  expect(claims.length).toBeGreaterThan(10);
  for (const [code, found, said] of claims) expect(found, code).toEqual(said);
});
