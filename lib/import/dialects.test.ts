import { describe, expect, test } from "vitest";
import { checkDesign } from "../design/file";
import { exportDesign } from "../export";
import { compile } from "../schema/compile";
import { convertDialect } from "../schema/conversion";
import { findProblems } from "../schema/problems";
import { blogDesign } from "../testing/blog-design";
import { designOf } from "./database/design";
import { importFiles } from "./files";
import { mergeImport } from "./merge";
import { dialectOfSql } from "./sql-dialect";

async function imported(files, options = {}) {
  const raw = Object.entries(files).map(([path, text]) => ({ path, bytes: Buffer.from(text) }));
  const found = await importFiles(raw, "test", options);
  expect(findProblems(checkDesign(found.design)).filter(({ severity }) => severity === "error")).toEqual([]);
  return { ...found, tables: Object.fromEntries(compile(found.design).tables.map((table) => [table.name, table])) };
}

const lines = ({ columns }) =>
  columns.map(({ name, type, notNull, autoIncrement, default: given, onUpdate }) =>
    [name, type, notNull && "!", autoIncrement && "++", given && `= ${given}`, onUpdate && `~ ${onUpdate}`]
      .filter(Boolean)
      .join(" "),
  );
const bare = (value) =>
  JSON.parse(
    JSON.stringify(value, (key, held) => (["origin", "labels", "storedValues"].includes(key) ? undefined : held)),
  );
const byName = ({ tables }) =>
  bare(tables).map((table) => {
    for (const rules of [table.indexes, table.constraints]) rules.sort((a, b) => a.name.localeCompare(b.name));
    return table;
  });

test.each([
  ["CREATE TABLE a (id int NOT NULL AUTO_INCREMENT, PRIMARY KEY (id));", undefined, "mysql"],
  ["CREATE TABLE `a` (`name` nvarchar(9));", undefined, "mysql"],
  ["CREATE TABLE `a` (`id` text PRIMARY KEY NOT NULL);", undefined, "sqlite"],
  ["CREATE TABLE `a` (`id` text);", "mysql", "mysql"],
  ["CREATE TABLE [a] ([id] integer);", undefined, "sqlite"],
  ["CREATE TABLE a (id integer PRIMARY KEY AUTOINCREMENT);", "postgres", "sqlite"],
  ["CREATE TABLE a (id int); CREATE TRIGGER t AFTER INSERT ON a\n BEGIN SELECT 1; END;", undefined, "sqlite"],
  ["CREATE TABLE a (id int);", "sqlite", "sqlite"],
  ["CREATE TABLE a (id int DEFAULT '1'::int);", "sqlite", "postgres"],
  [
    "-- AUTO_INCREMENT) ENGINE=x\nCREATE TABLE a (auto_increment text DEFAULT 'PRAGMA `x` WITHOUT ROWID');",
    undefined,
    "postgres",
  ],
  ["CREATE TABLE [dbo].[a] ([id] int)\nGO", undefined, "postgres"],
])("%j, for the database %s, is read as %s", (text, target, dialect) => {
  expect(dialectOfSql([{ path: "a.sql", text }], { target })).toBe(dialect);
});

describe.each(["sqlite", "mysql"])("a design for %s", (dialect) => {
  const { design } = convertDialect(blogDesign(), dialect);
  const inspected = () => ({ ...bare(compile(design)), definitions: [] });

  test("is made from a schema, and compiles to it", () => {
    expect(byName(compile(designOf(inspected(), "Again")))).toEqual(byName(inspected()));
  });

  test("keeps its models and its enum through a merge, and gains a label", () => {
    const grown = JSON.parse(JSON.stringify(inspected()).replace(/'draft',( ?)'live'/, "$&,$1'gone'"));
    const merged = mergeImport(design, { design: designOf(grown, "Again"), kind: "database" });
    expect(merged.models).toEqual(design.models);
    expect(merged.enums).toMatchObject([
      { id: "post_state", labels: [{ id: "draft" }, { id: "live" }, { name: "gone" }] },
    ]);
    expect(() => mergeImport(blogDesign(), { design, kind: "design" })).toThrow(
      /for PostgreSQL, and this source is for/,
    );
  });

  test("goes through DBML", async () => {
    const again = await imported({ "a.dbml": exportDesign(design, "dbml")[0].text });
    expect([again.design.dialect, again.skipped, again.design.enums[0].name]).toEqual([dialect, [], "post_state"]);
    expect(byName(compile(again.design))).toEqual(byName(inspected()));
  });
});

describe("Rails", () => {
  const SCHEMA = `ActiveRecord::Schema[7.1].define(version: 1) do
    create_table "kilns", force: :cascade do |t|
      t.string "name", default: "it's", null: false
      t.integer "heat", limit: 2
      t.boolean "lit", default: false
      t.decimal "price", precision: 8, scale: 2
      t.datetime "fired_at"
      t.references :kiln, foreign_key: true
    end
  end`;

  test("an app's adapter gives its types, unless it is run against another database", async () => {
    const files = {
      "db/schema.rb": SCHEMA,
      "config/database.yml": "default:\n  adapter: sqlite3\nproduction:\n  pool: 5\n",
    };
    expect(lines((await imported(files)).tables.kilns)).toEqual([
      "id integer ! ++",
      "name varchar ! = 'it''s'",
      "heat integer(2)",
      "lit boolean = 0",
      "price decimal(8,2)",
      "fired_at datetime(6)",
      "kiln_id integer",
    ]);
    expect(lines((await imported(files, { target: "mysql" })).tables.kilns)).toEqual([
      "id bigint ! ++",
      "name varchar(255) ! = 'it''s'",
      "heat smallint",
      "lit tinyint(1) = 0",
      "price decimal(8,2)",
      "fired_at datetime(6)",
      "kiln_id bigint",
    ]);
  });

  test("a schema.rb of MySQL brings all that its adapter writes", async () => {
    const { tables, design, skipped } = await imported({
      "schema.rb": `ActiveRecord::Schema[8.1].define(version: 1) do
        create_table "pots", id: { type: :integer, unsigned: true }, charset: "latin1", options: "ENGINE=MyISAM ROW_FORMAT=FIXED" do |t|
          t.text "story", size: :medium, collation: "latin1_bin"
          t.binary "hash", limit: 16
          t.column "glaze", "enum('ash','salt')", default: "ash"
          t.timestamp "seen_at", default: -> { "CURRENT_TIMESTAMP ON UPDATE CURRENT_TIMESTAMP" }
          t.string "code", default: -> { "(uuid())" }
          t.virtual "size", type: :integer, as: "length(\`story\`)"
          t.index ["story", "code"], name: "short", length: { story: 9 }, order: { code: :desc }, enabled: false
          t.index ["story"], name: "words", type: :fulltext
        end
      end`,
    });
    expect(lines(tables.pots)).toEqual([
      "id int unsigned ! ++",
      "story mediumtext",
      "hash varbinary(16)",
      "glaze enum('ash','salt') = 'ash'",
      "seen_at timestamp = CURRENT_TIMESTAMP ~ CURRENT_TIMESTAMP",
      "code varchar(255) = uuid()",
      "size int",
    ]);
    expect(tables.pots).toMatchObject({
      engine: "MyISAM",
      charset: "latin1",
      rowFormat: "fixed",
      indexes: [{ keys: [{ length: 9 }, { descending: true }], invisible: true }, { method: "fulltext" }],
    });
    expect(tables.pots.columns.at(-1).generation.virtual).toBe(true);
    expect([design.enums[0].name, skipped]).toEqual(["pot_glaze", []]);
  });

  test("models with their own fields take the database's types and table options", async () => {
    const models = `class Cart < ActiveRecord::Base
      create_table options: "ENGINE=InnoDB DEFAULT CHARSET=latin1 COLLATE=latin1_bin COMMENT='Old ones'"
      field :paint, index: true
      field :story, as: "MEDIUMTEXT"
      belongs_to :holder, polymorphic: true
    end`;
    const mysql = await imported({ "cart.rb": models }, { target: "mysql" });
    expect(lines(mysql.tables.carts)).toEqual([
      "id bigint ! ++",
      "paint varchar(255)",
      "story mediumtext",
      "holder_id bigint",
      "holder_type varchar(255)",
    ]);
    expect(mysql.tables.carts).toMatchObject({ charset: "latin1", collation: "latin1_bin", comment: "Old ones" });
    const sqlite = await imported({ "cart.rb": models }, { target: "sqlite" });
    expect(lines(sqlite.tables.carts).slice(0, 2)).toEqual(["id integer ! ++", "paint varchar"]);
    expect([mysql.skipped, sqlite.skipped]).toMatchObject([
      [],
      [{ line: 2, reason: expect.stringContaining("no effect in SQLite") }],
    ]);
  });
});

test("Prisma's types are those of its provider", async () => {
  const schema = (provider, more = "") => `datasource db { provider = "${provider}" }
    enum Glaze {
      ASH
      SALT
    }
    model Pot {
      id    Int      @id @default(autoincrement())
      name  String   @unique
      glaze Glaze    @default(ASH)
      made  DateTime @default(now())
      tags  Tag[]
      ${more}
    }
    model Tag {
      id   String @id @default(cuid())
      pots Pot[]
    }`;
  const more = "n Int @db.UnsignedSmallInt\n story String @db.Text\n @@index([story(length: 9)])\n @@fulltext([name])";
  const mysql = await imported({ "schema.prisma": schema("mysql", more) });
  expect(lines(mysql.tables.Pot)).toEqual([
    "id int ! ++",
    "name varchar(191) !",
    "glaze enum('ASH','SALT') ! = 'ASH'",
    "made datetime(3) ! = CURRENT_TIMESTAMP(3)",
    "n smallint unsigned !",
    "story text !",
  ]);
  expect(mysql.tables.Pot.indexes).toMatchObject([{ unique: true }, { keys: [{ length: 9 }] }, { method: "fulltext" }]);
  expect(mysql.design.enums).toMatchObject([{ name: "Glaze" }]);
  const sqlite = await imported({ "schema.prisma": schema("sqlite") });
  expect(lines(sqlite.tables.Pot).slice(2)).toEqual(["glaze text ! = 'ASH'", "made datetime ! = CURRENT_TIMESTAMP"]);
  for (const { tables } of [mysql, sqlite])
    expect(tables._PotToTag.indexes.map(({ name }) => name)).toEqual(["_PotToTag_AB_unique", "_PotToTag_B_index"]);
});
