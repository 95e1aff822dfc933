import { describe, expect, test } from "vitest";
import { testDatabase } from "../../../testing/database";
import { designFrom, otherClient } from "../../../testing/design-from";
import { startWriters } from "../../../testing/writers";
import { applyRevert, applyUpgrade } from "..";
import type { Database, Session } from "../connect/database";

const ROWS = 5000;
const tables = (note: string, more = "") =>
  `CREATE TABLE carts (id int PRIMARY KEY, turns int NOT NULL${note}); CREATE TABLE tills (id int PRIMARY KEY, turns int NOT NULL${more});`;
const FILLED = `INSERT INTO carts SELECT id, 0 FROM generate_series(1, ${ROWS}) id; INSERT INTO tills VALUES (1, 0), (2, 0), (3, 0);`;
const PATIENT = { allowDestructive: true, lockTimeoutMs: 30_000 };

function wrapped(database: Database, wrap: (session: Session) => Partial<Session>): Database {
  return { withSession: (work) => database.withSession((session) => work({ ...session, ...wrap(session) })) };
}

describe.for([false, true])("beside writers (low-lock: %s)", (online) => {
  test("a fill lets no write fail, and its revert erases none", async () => {
    const { database, sql, url } = await testDatabase(tables(", note text") + FILLED);
    const design = await designFrom(tables(", note text NOT NULL"));
    const writers = await startWriters(url, 3, async (client, number) => {
      const id = ((number * 7919) % ROWS) + 1;
      await client.query(`BEGIN; SELECT FROM carts WHERE id = ${id} FOR UPDATE`);
      await client.query(`UPDATE carts SET note = 'app', turns = turns + 1 WHERE id = ${id}; COMMIT`);
    });
    await applyUpgrade(design, database, { ...PATIENT, online, fill: ["carts.note='filled'"] });
    expect(await applyRevert(database, { lockTimeoutMs: 30_000 })).toMatchObject({ status: "applied", held: 0 });
    const { done, failures } = await writers.stop();
    expect(failures).toEqual([]);
    expect(
      await sql(
        "SELECT sum(turns)::int AS turns, bool_and(note IS NOT DISTINCT FROM CASE WHEN turns > 0 THEN 'app' END) AS right FROM carts",
      ),
    ).toEqual([{ turns: done.length, right: true }]);
  });

  test("a kept drop and a change of a second table deadlock with no order of the app's", async () => {
    const { database, sql, url } = await testDatabase(`${tables(", note text")} ${FILLED} UPDATE carts SET note = id;`);
    const design = await designFrom(tables("", ", name text"));
    const writers = await startWriters(url, 3, async (client, number) => {
      const [first, second] = number % 2 === 0 ? ["carts", "tills"] : ["tills", "carts"];
      await client.query(`BEGIN; SELECT FROM ${first} WHERE id = 1`);
      await client.query(`UPDATE ${second} SET turns = turns + 1 WHERE id = ${(number % 3) + 1}`);
      await client.query(`SELECT FROM ${first} WHERE id = 2; COMMIT`);
    });
    await applyUpgrade(design, database, { ...PATIENT, online });
    await applyRevert(database, PATIENT);
    const { done, failures } = await writers.stop();
    expect(failures).toEqual([]);
    expect(
      await sql(
        "SELECT (sum(turns) + (SELECT sum(turns) FROM tills))::int AS turns, bool_and(note = id::text) AS right FROM carts",
      ),
    ).toEqual([{ turns: done.length, right: true }]);
  });
});

test("in low-lock mode a writer with no right to the journal goes on during a copy, and what it wrote is kept", async () => {
  const before = `CREATE TABLE carts (id int PRIMARY KEY, note text, weight numeric); CREATE TABLE tills (name text);
    INSERT INTO carts VALUES (1, 'a', 1.25), (2, 'b', 2.25), (3, 'c', 3.25); INSERT INTO tills VALUES ('x'), ('x'), ('y');`;
  const { database, sql, url } = await testDatabase(`${before} GRANT ALL ON carts, tills TO pg_monitor`);
  const design = await designFrom("CREATE TABLE carts (id int PRIMARY KEY, weight int)");
  const writer = await otherClient(url);
  await writer.query("SET ROLE pg_monitor; SET lock_timeout = 1; SET TimeZone = 'Asia/Tokyo'");
  // One write comes just before each copy, and one after it, while its transaction is still open.
  const writes = [
    "UPDATE carts SET weight = 1.75 WHERE id = 1",
    "UPDATE carts SET weight = 2.75 WHERE id = 2; INSERT INTO carts VALUES (4, 'd', 4.25)",
    "UPDATE carts SET note = 'A' WHERE id = 1",
    "UPDATE carts SET note = NULL WHERE id = 2; DELETE FROM carts WHERE id = 3",
    "INSERT INTO tills VALUES ('z')",
    "DELETE FROM tills WHERE ctid = '(0,1)'; UPDATE tills SET name = 'w' WHERE name = 'y'",
  ];
  const busy = wrapped(database, (session) => ({
    async pipeline(statements, onDone) {
      const write = async () =>
        statements.some((text) => text.startsWith("WITH logged")) && writer.query(writes.shift());
      await write();
      await session.pipeline(statements, onDone);
      await write();
    },
  }));
  await applyUpgrade(design, busy, { allowDestructive: true, online: true });
  expect(writes).toEqual([]);
  expect(await applyRevert(database)).toMatchObject({ status: "applied", held: 0 });
  expect(await sql("SELECT * FROM carts ORDER BY id")).toEqual([
    { id: 1, note: "A", weight: "1.75" },
    { id: 2, note: null, weight: "2.75" },
    { id: 4, note: "d", weight: "4.25" },
  ]);
  expect(await sql("SELECT string_agg(name, '' ORDER BY name) AS names FROM tills")).toEqual([{ names: "wxz" }]);
});

test("an apply takes as many round trips for 30 changed tables as for 3", async () => {
  const script = (count: number, columns: string) =>
    Array.from({ length: count }, (_, place) => `CREATE TABLE t${place} (id int PRIMARY KEY, ${columns});`).join("");
  const tripsFor = async (count: number) => {
    const { database } = await testDatabase(script(count, "a int, b text"));
    const design = await designFrom(script(count, "a bigint UNIQUE, c text"));
    let trips = 0;
    const counting = wrapped(database, (session) =>
      Object.fromEntries(
        (["query", "execute", "pipeline"] as const).map((name) => [
          name,
          (...given) => {
            trips += 1;
            return session[name](...given);
          },
        ]),
      ),
    );
    // A slow batch of questions is cut short, so the limit is long.
    expect(await applyUpgrade(design, counting, { allowDestructive: true, probeTimeoutMs: 600_000 })).toMatchObject({
      held: 0,
    });
    return trips;
  };
  expect(await tripsFor(30)).toBe(await tripsFor(3));
});
