import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { userFolder } from "../../testing/command-line";
import { testDatabase } from "../../testing/database";
import { exampleIn } from "../../testing/manual";

test("the commands of docs/importing-rails.md run on its models", async () => {
  const { url } = await testDatabase("CREATE TABLE recipes (id serial PRIMARY KEY, method text)");
  const { folder, modelwright } = userFolder({});
  for (const models of ["path/to/app/app/models", "app/models"].map((path) => join(folder, path))) {
    mkdirSync(models, { recursive: true });
    writeFileSync(join(models, "recipe.rb"), exampleIn("importing-rails.md", "ruby"));
  }
  const lines = exampleIn("importing-rails.md", "sh").replace('"$DATABASE_URL"', url).trim().split("\n");
  const [imported, planned] = await Promise.all(
    lines.map((line) => modelwright(...line.replace(/ +#.*/, "").split(" ").slice(1))),
  );
  expect(imported).toEqual({ code: 0, out: expect.stringContaining("2 models"), error: "" });
  expect(planned.out).toMatch(/Rename .*method to .*steps/);
  expect(planned.out).toContain("Create Cook");
});
