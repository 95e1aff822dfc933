import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, onTestFinished, test } from "vitest";
import { sqlState } from "../engines/postgres/connect/database";
import { BlankDatabase } from "./blank";
import { Sandboxes } from "./sandboxes";
import { DatabaseThread } from "./thread";

const home = mkdtempSync(join(tmpdir(), "modelwright-sandbox-"));
const blank = new BlankDatabase(join(home, "blank"));
afterAll(() => rmSync(home, { recursive: true }));

const run = (database, sql) => database.withSession((session) => session.query(sql));

test("a Sandbox opens on first use, keeps its rows when it closes for being idle, and starts afresh after a reset", async () => {
  const sandboxes = new Sandboxes(home, blank, 50);
  onTestFinished(() => sandboxes.closeAll());
  const database = sandboxes.database("shop", (fresh) => run(fresh, "CREATE TABLE items AS SELECT 1 AS id"));
  expect(sandboxes.openIds()).toEqual([]);

  await run(database, "INSERT INTO items VALUES (2)");
  await run(database, "CREATE EXTENSION citext");
  expect(sandboxes.openIds()).toEqual(["shop"]);
  await expect.poll(() => sandboxes.openIds(), { timeout: 60_000 }).toEqual([]);
  expect(await run(database, "SELECT id FROM items")).toEqual([{ id: 1 }, { id: 2 }]);
  expect(await run(database, "SELECT 'a'::citext = 'A' AS same")).toEqual([{ same: true }]);
  expect(await run(database, "SELECT nothing").catch(sqlState)).toBe("42703");

  await sandboxes.reset("shop");
  expect(await run(database, "SELECT id FROM items")).toEqual([{ id: 1 }]);
});

test("a statement that never ends stops its thread, and what was committed is still there", async () => {
  const folder = join(home, "endless");
  await blank.copyTo(folder);
  const thread = new DatabaseThread(folder);
  await thread.execute("CREATE TABLE items AS SELECT 1 AS id");
  thread.statementLimitMs = 200;
  await expect(thread.execute("DO $$ BEGIN DELETE FROM items; LOOP END LOOP; END $$")).rejects.toThrow(
    "the Sandbox was stopped",
  );

  const reopened = new DatabaseThread(folder);
  onTestFinished(() => reopened.close());
  expect(await reopened.query("SELECT id FROM items")).toEqual([{ id: 1 }]);
});
