import { join } from "node:path";
import Database from "libsql";
import { expect, test } from "vitest";
import { plan } from "..";
import { importSql } from "../import/sql";
import { blogDesign } from "../testing/blog-design";
import { userFolder } from "../testing/command-line";
import { testTrips } from "../testing/dialect-trips";
import { reviewChange } from "./review";
import { plainSql } from "./script";

testTrips("sqlite", async () => {
  const path = join(userFolder({}).folder, "a.db");
  const load = (script) => {
    const database = new Database(path);
    database.exec(script);
    database.close();
  };
  return { url: `sqlite:${path}`, load };
});

const HIVES = `CREATE TABLE hives (id integer PRIMARY KEY, mood text DEFAULT 'calm');
  CREATE TABLE bees (hive_id integer REFERENCES hives ON DELETE CASCADE);`;
const designOf = async (text) => (await importSql([{ path: "a.sql", text }], "Hives", { dialect: "sqlite" })).design;

test("a script that rebuilds a parent keeps its children, also where a migrator's transaction leaves foreign keys on", async () => {
  const review = await reviewChange(await designOf(HIVES), await designOf(HIVES.replace("calm", "busy")), {});
  const database = new Database(":memory:");
  database.exec(`PRAGMA foreign_keys = ON; ${HIVES} INSERT INTO hives (id) VALUES (1); INSERT INTO bees VALUES (1);`);
  expect(() => database.exec(`BEGIN; ${plainSql(review, { isWrapped: true })} COMMIT;`)).toThrow(
    /foreign_keys = OFF before/,
  );
  database.exec(`ROLLBACK; ${plainSql(review)} INSERT INTO hives (id) VALUES (2);`);
  const sql =
    "SELECT (SELECT count(*) FROM bees) AS bees, (SELECT group_concat(mood) FROM hives) AS moods, foreign_keys FROM pragma_foreign_keys";
  expect(database.prepare(sql).all()).toEqual([{ bees: 1, moods: "calm,busy", foreign_keys: 1 }]);
});

test("no review leads from one kind of database to another", async () => {
  await expect(reviewChange(blogDesign(), await designOf(HIVES), {})).rejects.toThrow(
    /for PostgreSQL, and the later one for SQLite/,
  );
});

test("a schema.rb plans nothing against a table that Rails has copied, and so left without AUTOINCREMENT and bigint", async () => {
  const { folder } = userFolder({
    "schema.rb": 'ActiveRecord::Schema[7.1].define { create_table("bees") { |t| t.bigint "hive_id" } }',
  });
  const database = new Database(join(folder, "a.db"));
  database.exec("CREATE TABLE bees (id integer NOT NULL PRIMARY KEY, hive_id integer DEFAULT NULL)");
  database.close();
  expect((await plan(join(folder, "schema.rb"), { db: `sqlite:${folder}/a.db` })).steps).toEqual([]);
});
