import { mkdirSync, mkdtempSync, rmSync, symlinkSync, truncateSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { gzipSync } from "node:zlib";
import { describe, expect, onTestFinished, test } from "vitest";
import { serializeDesign } from "../design/file";
import { testDatabase } from "../testing/database";
import { model, sketch } from "../testing/sketch";
import { decodeFile } from "./decode";
import { importFiles } from "./files";
import { MAX_BYTES } from "./limits";
import { loadSource } from "./source";

const DESIGN = serializeDesign(sketch(model("Pet")));
const PRISMA = "model Pet {\n  id Int @id\n}\n";
const DBML = "Table pets {\n  id int\n}\n";

function folderOf(files) {
  const folder = mkdtempSync(join(tmpdir(), "modelwright-import-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text);
  }
  return folder;
}

describe("decoding", () => {
  const text = "-- café\nSELECT '5 €';\n";
  const utf16 = (value) => Buffer.from(value, "utf16le");

  test.each([
    ["a byte-order mark", Buffer.from(`\uFEFF${text}`)],
    ["UTF-16 from PowerShell", utf16(`\uFEFF${text.replaceAll("\n", "\r\n")}`)],
    ["UTF-16 without a mark", utf16(text)],
    ["big-endian UTF-16", utf16(`\uFEFF${text}`).swap16()],
    ["old Mac line ends", Buffer.from(text.replaceAll("\n", "\r"))],
    ["a closing Ctrl-Z", Buffer.from(`${text}\x1a`)],
  ])("reads %s as the clean file", (_, bytes) => {
    expect(decodeFile("a.sql", bytes)).toEqual({ text });
  });

  test("takes a dump's word for its code page, and tells when it has to guess", () => {
    const declared = Buffer.from("SET client_encoding = 'WIN1251';\n\xe4\xe0", "latin1");
    expect(decodeFile("a.sql", declared)).toEqual({ text: "SET client_encoding = 'WIN1251';\nда" });
    expect(decodeFile("a.sql", Buffer.from("\n-- caf\xe9 \x80", "latin1"))).toMatchObject({
      text: "\n-- café €",
      guess: { line: 2, reason: expect.stringContaining("Windows-1252") },
    });
  });

  test("a stray byte does not spoil the rest of a UTF-8 file", () => {
    const bytes = Buffer.concat([Buffer.from("é\nü "), Buffer.from([0xe9])]);
    expect(decodeFile("a.sql", bytes)).toMatchObject({ text: "é\nü é", guess: { line: 2 } });
  });

  test("a NUL in a program's string does not make it a binary file", () => {
    expect(decodeFile("a.ts", Buffer.from('const gap = "\0";')).text).toBe('const gap = "\0";');
  });

  test("keeps a carriage return that is not the file's line end", () => {
    expect(decodeFile("a.sql", Buffer.from("--\n$$a\r\nb$$")).text).toBe("--\n$$a\r\nb$$");
  });
});

test("one model file alone is not taken for Drizzle's", async () => {
  const text = 'import { Model } from "modelwright/model";\nexport class Pet extends Model {}';
  expect((await importFiles([{ path: "db/pet.ts", bytes: Buffer.from(text) }], "Test")).kind).toBe("models");
});

test.each([
  ["design", DESIGN],
  ["prisma", PRISMA],
  ["dbml", DBML],
  [
    "drizzle",
    'import { pgTable, text } from "drizzle-orm/pg-core";\nexport const pets = pgTable("pets", { a: text() });',
  ],
  ["rails", "class Pet < ActiveRecord::Base\n  field :name\nend"],
  ["sql", "create\ntable pets (tags text[] default '{}')"],
])("knows pasted %s", async (kind, text) => {
  const imported = await importFiles([{ path: "Pasted text", bytes: Buffer.from(text) }], "Test");
  expect([imported.kind, imported.design.models.map(({ name }) => name)]).toEqual([kind, ["Pet"]]);
  expect(imported.knowsModels).toBe(kind === "design" || kind === "rails");
});

test.each([
  ["a.sql", " \r\n", /a.sql is empty/],
  ["a.sql", "-- Nothing yet\nINSERT INTO a VALUES (1);", /a.sql defines no table/],
  ["a.dump", "PGDMP\x01\x0e\0", /binary dump.*pg_restore/],
  ["a.sql.gz", gzipSync("CREATE TABLE a ()"), /gzip/],
  ["a.png", "\x89PNG\r\n\x1a\n\0\0\0\rIHDR", /binary file/],
  ["a.json", '{"format": 99}', /newer version/],
  ["a.json", '{"name": "my-app"}', /not a Modelwright design/],
  ["a.dbml", "Dear reader", /a.dbml, line 1/],
])("refuses %s with the cause (%#)", async (path, content, message) => {
  await expect(importFiles([{ path, bytes: Buffer.from(content) }], "Test")).rejects.toThrow(message);
});

test.each([
  ["a.sql", "CREATE TABLE a (\n", " x int,\n"],
  ["a.prisma", "model A {\n", " x Int\n"],
  ["a.dbml", "Table a {\n", " x int\n"],
  ["a.ts", 'const a = pgTable("a", {\n', " x: text(),\n"],
  ["schema.rb", 'create_table "a" do |t|\n', ' t.text "x"\n'],
])("refuses too many tables or columns in %s before it parses them", async (path, table, column) => {
  const refusal = (text) => expect(importFiles([{ path, bytes: Buffer.from(text) }], "Test")).rejects;
  await refusal(table.repeat(12_001)).toThrow("12,001 tables, and the limit is 12,000");
  await refusal(table + column.repeat(1_250_001)).toThrow("the limit is 1,250,000 columns");
});

describe("a source", () => {
  test("may be a URL, a design file, or a file in any letter case", async () => {
    const { url, name } = await testDatabase("CREATE TABLE pets ()");
    const folder = folderOf({ "design.json": DESIGN, "SHOP.DBML": DBML });
    expect(await loadSource(url)).toMatchObject({ kind: "database", design: { name, models: [{ name: "Pet" }] } });
    expect((await loadSource(join(folder, "design.json"))).design).toEqual(JSON.parse(DESIGN));
    expect(await loadSource(join(folder, "SHOP.DBML"))).toMatchObject({ kind: "dbml", design: { name: "SHOP" } });
  });

  test("may be a project, whose code comes before its scripts, and whose dependencies do not count", async () => {
    const folder = folderOf({
      "prisma/schema.prisma": PRISMA,
      "scripts/old.sql": "CREATE TABLE old ()",
      "node_modules/other/schema.prisma": PRISMA.replace("Pet", "Stranger"),
      ".git/schema.prisma": PRISMA.replace("Pet", "Stranger"),
      "package.json": "{}",
    });
    symlinkSync(folder, join(folder, "prisma/loop"));
    symlinkSync(join(folder, "nowhere"), join(folder, "broken.prisma"));
    expect(await loadSource(folder)).toMatchObject({
      kind: "prisma",
      design: { models: [{ name: "Pet" }] },
      skipped: [{ text: "scripts/old.sql" }, { text: "migrations" }],
    });
  });

  test("with a file that cannot be read has a gap there", async () => {
    const { design } = await loadSource(folderOf({ "a.prisma": PRISMA, "b.prisma": "\x01\x02\0\x03" }));
    expect(design.gaps).toMatchObject([{ file: "b.prisma" }]);
  });

  test("that cannot be used gets a message", async () => {
    const folder = folderOf({ "notes/README.md": "", "big/dump.sql": "", [`deep/${"a/".repeat(40)}a.sql`]: "" });
    truncateSync(join(folder, "big/dump.sql"), MAX_BYTES + 1);
    await expect(loadSource(join(folder, "gone.sql"))).rejects.toThrow(
      /gone.sql cannot be read: there is no such file/,
    );
    await expect(loadSource(join(folder, "notes"))).rejects.toThrow(/notes holds no schema/);
    await expect(loadSource(join(folder, "big"))).rejects.toThrow(/larger than 100 MB/);
    await expect(loadSource(join(folder, "deep"))).rejects.toThrow(/more than 32 deep/);
    await expect(loadSource("oracle://me:secret@localhost/shop")).rejects.toThrow(
      /^A URL that starts with oracle:\/\/ cannot be imported/,
    );
  });
});
