import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";

test("the export carries the runtime as it is now (if not, run `npm run build:runtime`)", async () => {
  const folder = join(import.meta.dirname, "../../model");
  const names = readdirSync(folder)
    .filter((name) => /^[\w-]+\.ts$/.test(name))
    .sort();
  const sources = names.map((name) => [name, readFileSync(join(folder, name), "utf8").replaceAll("\r\n", "\n")]);
  await expect(`${JSON.stringify(Object.fromEntries(sources), null, 2)}\n`).toMatchFileSnapshot("runtime-sources.json");
});
