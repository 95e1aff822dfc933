import { mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { autoUpgrade, history } from "..";
import { exampleIn, ROOT, userFolder } from "../testing/command-line";
import { testDatabase } from "../testing/database";
import { importedModel, model, sketch } from "../testing/sketch";

test("the manual's example passes strict tsc against the built package, and runs", async () => {
  const { url } = await testDatabase();
  const compilerOptions = { strict: true, module: "nodenext", target: "es2022", types: ["node"], skipLibCheck: true };
  const { folder, run } = userFolder(
    {
      "package.json": '{"type": "module"}',
      "tsconfig.json": JSON.stringify({ compilerOptions, files: ["main.ts", "wrong.ts"] }),
      "main.ts": exampleIn("command-line.md", "ts"),
      "wrong.ts":
        'import { plan } from "modelwright";\nexport const count: number = (await plan("db")).steps[0].summary;',
      "shop.sql": "CREATE TABLE items (id bigint PRIMARY KEY, title text)",
    },
    url,
  );
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(ROOT, join(folder, "node_modules", "modelwright"));
  symlinkSync(join(ROOT, "node_modules", "@types"), join(folder, "node_modules", "@types"));
  const { out } = await run(join(ROOT, "node_modules", ".bin", "tsc"), "--pretty", "false");
  expect(out.trim().split("\n")).toEqual([
    expect.stringMatching(/^wrong\.ts.*'string' is not assignable to type 'number'/),
  ]);
  expect(await run(process.execPath, "main.js")).toMatchObject({
    out: "1 model, 0 skipped\nCreate Item (table items)\n1 applied, 0 held, 1 in the history\n",
  });
});

test("of instances that start at once, one upgrades, and all go on with the new schema", async () => {
  const { url: db, sql } = await testDatabase("CREATE TABLE strays (n int)");
  const start = async () => {
    const outcome = await autoUpgrade(sketch(model("Pet", ["name"])), { db });
    await sql("INSERT INTO pets (name) VALUES ('Rex')");
    return outcome;
  };
  const outcomes = await Promise.all([start(), start(), start(), start()]);
  expect(outcomes.map(({ applied, held }) => `${applied} ${held}`).sort()).toEqual(["0 1", "0 1", "0 1", "1 1"]);
  expect(await history({ db })).toHaveLength(1);
});

test("a blocker stops the app's start", async () => {
  const { url: db } = await testDatabase("CREATE TABLE pets (id int PRIMARY KEY); INSERT INTO pets VALUES (1)");
  await expect(autoUpgrade(sketch(importedModel("Pet", ["name!"])), { db })).rejects.toThrow(
    /blocked, and nothing has changed. pets.name/,
  );
});
