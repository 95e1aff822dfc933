import { createConnection } from "mysql2/promise";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import type { Design } from "../../design/design";
import { designOf } from "../../import/database";
import { catalogOf } from "../../testing/mysql/catalog";
import { mysqlDatabase, urlWithRights } from "../../testing/mysql/database";
import type { MysqlDatabase } from "../../testing/mysql/scratch-database";
import { FLAVOURS } from "../../testing/mysql/server";
import { startRelay } from "../../testing/relay";
import { UpgradeRunning } from "../../upgrade/engine";
import { engine, reader, readScripts } from ".";

const designFrom = (text: string): Design => designOf(readScripts([{ path: "schema.sql", text }]).schema, "shop");
const table = (name: string, columns: string): string => `CREATE TABLE ${name} (id int PRIMARY KEY, ${columns});`;
const linked = (type: string): string =>
  `CREATE TABLE carts (id ${type} PRIMARY KEY);
   ${table("items", `cart_id ${type}, CONSTRAINT of_cart FOREIGN KEY (cart_id) REFERENCES carts (id) ON DELETE CASCADE`)}`;

async function otherSession({ url }: MysqlDatabase) {
  const connection = await createConnection({ uri: url, allowPublicKeyRetrieval: true });
  onTestFinished(() => connection.destroy());
  return connection;
}

/** The id of the connection that waits for a table, once there is one. */
function waiter(database: MysqlDatabase): Promise<number> {
  const query =
    "SELECT id FROM information_schema.processlist WHERE db = database() AND state LIKE 'Waiting for table%'";
  return vi.waitUntil(async () => (await database.sql(query))[0]?.id, { timeout: 60_000 });
}

describe.each(FLAVOURS)("on %s", (flavour) => {
  test("a held table stops the run after the steps before it, and the next run finishes", async () => {
    const database = await mysqlDatabase(flavour, table("a", "x int") + table("b", "x int"));
    const [upgrader, holder] = [engine(await urlWithRights(database)), await otherSession(database)];
    const design = designFrom(table("a", "x int, y int") + table("b", "x bigint"));
    const plan = await upgrader.planUpgrade(design);
    expect(plan.notes.join()).toContain("a failure leaves the steps before it");
    expect(plan.steps.map(({ hazards }) => hazards.map(({ message }) => message.split(":")[0]))).toEqual([
      ["Instant"],
      ["A copy"],
    ]);

    await holder.query("BEGIN");
    await holder.query("SELECT * FROM b");
    const failure = upgrader.applyUpgrade(design, { lockTimeoutMs: 1000 }).catch((error: Error) => error.message);
    await waiter(database);
    await expect(upgrader.applyUpgrade(design)).rejects.toThrow(UpgradeRunning);
    expect(await failure).toMatch(/another session held the table.*1 of 2 steps had committed/);
    expect(await upgrader.readHistory()).toMatchObject([
      { state: "unfinished", steps: [{ summary: plan.steps[0]?.summary }] },
    ]);
    await holder.query("COMMIT");
    expect((await upgrader.planRevert()).steps).toHaveLength(1);
    expect(await upgrader.applyUpgrade(design)).toMatchObject({ status: "applied", applied: 1, held: 0 });
  });

  test("a run that is cancelled, and one that left a staged column, are finished by the next", async () => {
    const database = await mysqlDatabase(
      flavour,
      `${table("a", "x int, modelwright_new_1 int INVISIBLE")} INSERT INTO a VALUES (1, 2)`,
    );
    const [upgrader, holder, stop] = [engine(database.url), await otherSession(database), new AbortController()];
    const [design, fill] = [designFrom(table("a", "x int, y int NOT NULL")), ["a.y=x * 2"]];
    await holder.query("BEGIN");
    await holder.query("SELECT * FROM a");
    const failure = upgrader
      .applyUpgrade(design, { fill, lockTimeoutMs: 60_000, signal: stop.signal })
      .catch((error: Error) => error.message);
    await waiter(database);
    stop.abort();
    expect(await failure).toContain("cancelled");
    await holder.query("COMMIT");
    await upgrader.applyUpgrade(design, { fill });
    expect(await database.sql("SELECT * FROM a")).toEqual([{ id: 1, x: 2, y: 4 }]);
    expect((await catalogOf(database)).join()).not.toContain("modelwright");
  });

  test("a statement that outlives its connection is known to a revert", async () => {
    const database = await mysqlDatabase(
      flavour,
      `${table("a", "x int, gone text")} INSERT INTO a VALUES (1, 2, 'kept')`,
    );
    const [relay, holder] = [await startRelay(database.url), await otherSession(database)];
    await holder.query("BEGIN");
    await holder.query("SELECT * FROM a");
    const choices = { allowDestructive: true, renames: ["a.x=y"], lockTimeoutMs: 60_000 };
    const failure = engine(relay.url)
      .applyUpgrade(designFrom(table("a", "y bigint")), choices)
      .catch((error: Error) => error.message);
    await waiter(database);
    relay.silence();
    await holder.query("COMMIT");
    await vi.waitUntil(async () => "y" in ((await database.sql("SELECT * FROM a"))[0] ?? {}), { timeout: 60_000 });
    relay.stop();
    expect(await failure).toMatch(/was lost.*Run the upgrade again/);
    await vi.waitFor(() => engine(database.url).applyRevert(), { timeout: 60_000 });
    expect(await database.sql("SELECT * FROM a")).toEqual([{ id: 1, x: 2, gone: "kept" }]);
  });

  test("a value that is written after the rows were asked is not rounded", async () => {
    const database = await mysqlDatabase(flavour, table("a", "x decimal(6,3)"));
    const writer = await otherSession(database);
    await writer.query("BEGIN");
    await writer.query("INSERT INTO a VALUES (1, 1.555)");
    const failure = engine(database.url)
      .applyUpgrade(designFrom(table("a", "x decimal(6,1)")), { lockTimeoutMs: 60_000 })
      .catch((error: Error) => error.message);
    await waiter(database);
    await writer.query("COMMIT");
    expect(await failure).toMatch(/a value has been written that the new type would change. Nothing has changed/);
    expect(await database.sql("SELECT x FROM a")).toEqual([{ x: "1.555" }]);
  });

  test("a writer loses no row and no cascade while both ends of a key are widened", async () => {
    const database = await mysqlDatabase(flavour, linked("int"));
    const writer = await otherSession(database);
    let [count, isOver] = [0, false];
    const writing = (async () => {
      while (!isOver || count % 2 === 1) {
        count += 1;
        await writer.query(`INSERT INTO carts VALUES (${count})`);
        await writer.query(`INSERT INTO items VALUES (${count}, ${count})`);
        if (count % 2 === 0) await writer.query(`DELETE FROM carts WHERE id = ${count}`);
      }
    })();
    const upgrader = engine(await urlWithRights(database));
    expect(await upgrader.applyUpgrade(designFrom(linked("bigint")))).toMatchObject({ status: "applied", held: 0 });
    expect(await upgrader.applyRevert()).toMatchObject({ status: "applied", held: 0 });
    isOver = true;
    await writing;
    expect(await database.sql("SELECT count(*) AS items FROM items")).toEqual([{ items: count / 2 }]);
  });

  test("what the server would refuse blocks before the first step, and a failed trigger leaves the old one", async () => {
    const trigger = (column: string): string =>
      `CREATE TRIGGER g BEFORE INSERT ON a FOR EACH ROW SET NEW.${column} = 1;`;
    const database = await mysqlDatabase(flavour, table("a", "x int") + trigger("x"));
    const before = await catalogOf(database);
    const blockersOf = async (url: string, sql: string): Promise<string> =>
      (await engine(url).applyUpgrade(designFrom(sql))).plan.blockers.map(({ message }) => message).join();
    expect(await blockersOf(database.url, table("a", "x int, y int DEFAULT 'many'"))).toMatch(
      /refuse the table a: Invalid default value for 'y'/,
    );
    expect(await blockersOf(database.url, `${table("a", "x int")} CREATE VIEW v AS SELECT nope FROM a`)).toMatch(
      /refuse the view v.*nope/,
    );
    expect(await blockersOf(await urlWithRights(database, "SELECT"), table("a", "x bigint"))).toContain(
      "no right to change",
    );
    expect(
      await blockersOf(await urlWithRights(database, "SELECT, INSERT, UPDATE, CREATE"), table("a", "x bigint")),
    ).toContain("lacks the ALTER privilege");
    await expect(blockersOf(database.url, table("a", "x int") + trigger("nope"))).rejects.toThrow(
      /Unknown column 'nope'/,
    );
    expect((await catalogOf(database)).map((fact) => fact.replace(/;$/, ""))).toEqual(before);
  });

  test("a user who can only read imports the same tables, and is told what is hidden", async () => {
    const database = await mysqlDatabase(flavour, linked("int"));
    const [whole, narrow] = [
      await reader(database.url).inspect(),
      await reader(await urlWithRights(database, "SELECT")).inspect(),
    ];
    expect(narrow.schema).toEqual(whole.schema);
    expect([whole.gaps, narrow.gaps]).toMatchObject([[], [{ text: "triggers, events, routines" }]]);
  });

  test("rows follow labels that are renamed and swapped in the design, and come back", async () => {
    const database = await mysqlDatabase(flavour);
    const upgrader = engine(database.url);
    const design = designFrom(table("a", "mood enum('calm','wild','shy') NOT NULL"));
    await upgrader.applyUpgrade(design);
    await database.sql("INSERT INTO a VALUES (1, 'calm'), (2, 'wild'), (3, 'shy')");
    const moods = async (): Promise<unknown> =>
      (await database.sql("SELECT group_concat(mood ORDER BY id) AS moods FROM a"))[0]?.moods;
    const names = ["wild", "calm", "timid"];
    const enums = design.enums.map((one) => ({
      ...one,
      labels: one.labels.map((label, place) => ({ ...label, name: names[place] ?? "" })),
    }));
    expect(await upgrader.applyUpgrade({ ...design, enums })).toMatchObject({ status: "applied", held: 0 });
    expect(await moods()).toBe("wild,calm,timid");
    await upgrader.applyRevert();
    expect(await moods()).toBe("calm,wild,shy");
  });

  test("the script runs in the server's own client, with kept data that a revert finds", async () => {
    const database = await mysqlDatabase(flavour, `${table("a", "x blob")} INSERT INTO a VALUES (1, x'00ff')`);
    const upgrader = engine(database.url);
    const design = designFrom(`${table("a", "y text COMMENT 'a;b'")} CREATE PROCEDURE p() BEGIN DO 1; DO ';;'; END`);
    await database.load((await upgrader.upgradeScript(design, { allowDestructive: true })).script);
    expect((await upgrader.planUpgrade(design)).steps).toEqual([]);
    expect(await upgrader.readKept({ entryId: 1, place: 0 }, { offset: 0, limit: 5 })).toMatchObject({
      rows: [["1", "0x00FF"]],
      total: 1,
    });
    await upgrader.applyRevert();
    expect(await database.sql("SELECT hex(x) AS x FROM a")).toEqual([{ x: "00FF" }]);
  });
});
