import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { scratchFolder } from "../../testing/engines/sqlite";
import { readScripts } from "./scripts";

const read = (text: string) => readScripts([{ path: "dump.sql", text }]);

test("a dump of the shell arrives whole, without the tables that SQLite makes by itself", async () => {
  const { schema, gaps } = await read(`\uFEFF.bail on
PRAGMA foreign_keys=OFF;
BEGIN TRANSACTION;
CREATE TABLE IF NOT EXISTS "posts" (id INTEGER PRIMARY KEY AUTOINCREMENT, state TEXT CHECK (state IN ("new", "old")), name TEXT COLLATE LOCALIZED);
INSERT INTO posts VALUES(1,'a;b',NULL);
CREATE INDEX by_name ON posts (name) WHERE state = "new";
PRAGMA writable_schema=ON;
INSERT INTO sqlite_schema(type,name,tbl_name,rootpage,sql)VALUES('table','words','words',0,'CREATE VIRTUAL TABLE words USING fts5(body, tokenize=''porter'')');
CREATE TABLE IF NOT EXISTS 'words_data'(id INTEGER PRIMARY KEY, block BLOB);
CREATE VIRTUAL TABLE near USING vec0(at float[3]);
CREATE TABLE near_chunks (id);
CREATE TABLE sqlite_sequence(name,seq);
CREATE TABLE tags (id); ALTER TABLE tags ADD label text DEFAULT ';';
CREATE TRIGGER t AFTER INSERT ON tags BEGIN SELECT CASE WHEN 1 THEN 2 END; DELETE FROM words; END;
COMMIT;`);
  expect(gaps).toEqual([]);
  expect(schema.tables).toMatchObject([
    {
      name: "posts",
      constraints: [{}, { expression: "state IN ('new', 'old')" }],
      indexes: [{ where: "state = 'new'" }],
    },
    { name: "tags", columns: [{ type: "" }, { default: "';'" }] },
  ]);
  expect(schema.definitions.map(({ name }) => name).sort()).toEqual(["near", "t", "words"]);
});

test("nothing in a dump reaches a file, and what is not run is a gap with its line", async () => {
  const folder = scratchFolder();
  const { schema, gaps } = await read(`CREATE TABLE a (n);
ATTACH '${folder}/other.db' AS other;
CREATE TABLE other.b (n);
VACUUM INTO '${folder}/copy.db';
SELECT writefile('${folder}/written', 'x'); PRAGMA temp_store_directory = '${folder}';
CREATE TABLE c AS SELECT name FROM fsdir('${folder}');
CREATE TABLE d AS SELECT load_extension('${folder}/none');
.read ${folder}/more.sql
ALTER TABLE a ADD CONSTRAINT k UNIQUE (n);
CREATE TABLE e (n text DEFAULT 'never closed);`);
  expect(readdirSync(folder)).toEqual([]);
  expect(schema.tables.map(({ name }) => name)).toEqual(["a"]);
  expect(gaps.map(({ line }) => line)).toEqual([2, 3, 4, 6, 7, 8, 9, 10]);
  expect(gaps[6]).toMatchObject({ file: "dump.sql", part: "table", tables: [{ name: "a" }] });
});
