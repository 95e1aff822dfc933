import { expect, onTestFinished, test } from "vitest";
import { designOf } from "../../import/database";
import { urlWithRights } from "../../testing/mysql/database";
import { createMysqlDatabase } from "../../testing/mysql/scratch-database";
import { startMysql } from "../../testing/mysql/server";
import { engine, readScripts } from ".";

const designFrom = (text: string) => designOf(readScripts([{ path: "schema.sql", text }]).schema, "shop");

test("a host's settings change nothing: a binary log, required keys, a lax mode and names in lower case", async () => {
  const settings = [
    "--log-bin",
    "--sync-binlog=0",
    "--sql-require-primary-key=ON",
    "--sql-mode=ANSI,NO_BACKSLASH_ESCAPES",
    "--lower-case-table-names=1",
  ];
  const server = await startMysql("mysql", settings);
  onTestFinished(server.stop);
  const before = "CREATE TABLE Pets (id int PRIMARY KEY, old text); INSERT INTO Pets VALUES (1, 'a'), (2, 'b')";
  const database = await createMysqlDatabase("mysql", server.url, before);
  const upgrader = engine(await urlWithRights(database));
  const after = `CREATE TABLE Pets (id int PRIMARY KEY, tag char(36) NOT NULL DEFAULT (uuid()), path varchar(9) DEFAULT 'a\\\\b');
    CREATE VIEW Tags AS SELECT tag FROM Pets;`;
  const design = designFrom(after);
  expect(await upgrader.applyUpgrade(design, { allowDestructive: true })).toMatchObject({ status: "applied", held: 0 });
  expect(await database.sql("SELECT count(DISTINCT tag) AS tags, min(path) AS path FROM Pets")).toEqual([
    { tags: 2, path: "a\\b" },
  ]);
  expect((await upgrader.planUpgrade(design)).steps).toEqual([]);
  const { blockers } = await upgrader.planUpgrade(
    designFrom(`${after} CREATE TRIGGER g BEFORE INSERT ON Pets FOR EACH ROW SET NEW.path = ''`),
  );
  expect(blockers).toMatchObject([{ message: expect.stringContaining("log_bin_trust_function_creators") }]);
  expect(await upgrader.applyRevert()).toMatchObject({ status: "applied", held: 0 });
  expect(await database.sql("SELECT * FROM Pets")).toEqual([
    { id: 1, old: "a" },
    { id: 2, old: "b" },
  ]);
});
