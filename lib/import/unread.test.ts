import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { planUpgrade } from "../engines/postgres";
import { userFolder } from "../testing/command-line";
import { testDatabase } from "../testing/database";
import { importFiles } from "./files";
import { loadSource } from "./source";

const importText = (path, text) => importFiles([{ path, bytes: Buffer.from(text) }], "Test");
const bearings = ({ design }) =>
  design.gaps.map(({ line, part, tables }) => `${line} ${part} ${tables?.[0].name}`).sort();

test("the files and folders that an import leaves out are listed", async () => {
  const { folder } = userFolder({});
  for (const [path, text] of Object.entries({
    "schema.prisma": "model Pet {\n id Int @id\n}",
    "supabase/policies.sql": "CREATE TABLE secrets ()",
    "old/migration.sql": "CREATE TABLE olds ()",
    "docs/plan.dbml": "Table plans {\n id int\n}",
    "models/vendor/schema.prisma": "model Vendor {\n id Int @id\n}",
    "node_modules/a/schema.sql": "",
  })) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text);
  }
  const { skipped } = await loadSource(folder);
  expect(skipped.flatMap(({ text, reason }) => (reason.includes("not read") ? text : []))).toEqual([
    "docs/plan.dbml and supabase/policies.sql",
    "old/migration.sql",
    "models/vendor/",
  ]);
});

test("a typo in Prisma or DBML is a gap that names its table", async () => {
  const prisma =
    'model Pet {\n id Int @id\n age Itn\n @@map("pets")\n}\nmodle Toy {\n id Int @id\n}\nenum A {\n b c d\n}';
  expect(bearings(await importText("a.prisma", prisma))).toEqual([
    "10 undefined undefined",
    "3 table pets",
    "6 table Toy",
  ]);
  const dbml =
    "Table pets {\n id int [pk]\n age int !\n}\nTabel toys {\n id int\n}\nTable a {\n b int\n}\nRef: a.b > gone.id";
  expect(bearings(await importText("a.dbml", dbml))).toEqual(["11 key a", "3 table pets", "5 table toys"]);
});

test("the foreign keys that DBML's own exporter made deferrable stay so", async () => {
  const { design } = await importText("a.dbml", "Table a {\n id int [pk]\n up int [ref: > a.id]\n}");
  const { database } = await testDatabase(
    "CREATE TABLE a (id int PRIMARY KEY, up int); ALTER TABLE a ADD FOREIGN KEY (up) REFERENCES a (id) DEFERRABLE INITIALLY IMMEDIATE",
  );
  expect((await planUpgrade(design, database)).steps).toEqual([]);
});

test("a chain of subclasses is refused past its limit, in whichever order it is written", async () => {
  const classes = Array.from({ length: 2000 }, (_, n) => `class M${n + 1} < M${n}\nend\n`);
  for (const text of [classes.join(""), classes.toReversed().join("")])
    await expect(importText("a.rb", `class M0 < ActiveRecord::Base\nend\n${text}`)).rejects.toThrow(
      "more than 500 ancestors",
    );
  const models = classes.map((_, n) => ({ id: `m${n}`, name: `M${n}`, parentId: `m${n + 1}` }));
  await expect(importText("a.json", JSON.stringify({ format: 2, name: "Deep", models }))).rejects.toThrow(
    "a.json: M0 has more than 500 ancestors",
  );
});
