import { expect, test, vi } from "vitest";
import { importDatabase } from "../../../import/database";
import { testDatabase } from "../../../testing/database";
import { otherClient } from "../../../testing/design-from";
import { dumpOf } from "../../../testing/dump";
import { asKeeper, releases } from "../../../testing/releases";
import { urlFor } from "../../../testing/roles";
import { NEWEST, OLDEST } from "../../../testing/server";
import { model, sketch } from "../../../testing/sketch";
import { snapshotOf } from "../../../testing/snapshot";
import { SHOP, SHOP_ROWS } from "../../../testing/widened-shop";
import { startWriters } from "../../../testing/writers";
import { applyRevert, applyUpgrade, planUpgrade, readHistory } from "..";
import type { Database, Session } from "../connect/database";

const ONLINE = { online: true, lockTimeoutMs: 30_000 };
const FILES = "SELECT relfilenode FROM pg_class WHERE relname IN ('customers', 'orders') ORDER BY relname";

/** The relations that the session shuts writers out of. One that it has dropped is not among them. */
const BLOCKING = `SELECT relname::text AS name FROM pg_locks JOIN pg_class ON oid = relation
  WHERE pid = pg_backend_pid() AND mode ~ '^(Share|ShareRowExclusive|Exclusive|AccessExclusive)Lock'
    AND relkind IN ('r', 'v', 'S') AND relnamespace = 'public'::regnamespace`;

/** The database, where `work` runs just before each statement that matches. */
function preceding(database: Database, pattern: RegExp, work: (session: Session) => Promise<unknown>): Database {
  const watched = (session: Session): Session => ({
    ...session,
    async execute(sql) {
      if (pattern.test(sql)) await work(session);
      return session.execute(sql);
    },
  });
  return { withSession: (given) => database.withSession((session) => given(watched(session))) };
}

test.for([OLDEST, NEWEST])(
  "a referenced key widens beside writers, and keeps all that it had (PostgreSQL %i)",
  async (version) => {
    const { database, admin, design, url, values } = await releases(
      SHOP("int") + SHOP_ROWS(3000),
      SHOP("bigint"),
      version,
    );
    const [files, before] = [await values(FILES), await dumpOf(admin)];
    const writers = await startWriters(urlFor("member", url), 2, async (client, number) => {
      const { rows } = await client.query("INSERT INTO customers (name) VALUES ($1) RETURNING id", [`new ${number}`]);
      await client.query("INSERT INTO orders (customer_id) VALUES ($1)", [rows[0].id]);
      await client.query("UPDATE orders SET turns = turns + 1 WHERE id = $1", [(number % 3000) + 1]);
      await client.query("SELECT pg_sleep(0.01)");
    });
    const told = new Set<string>();
    const locked = new Set<string>();
    const watched = preceding(database, /^COMMIT/, async (session) => {
      for (const { name } of await session.query<{ name: string }>(BLOCKING)) locked.add(name);
    });
    const { plan, held } = await applyUpgrade(design, watched, { ...ONLINE, onRows: ({ table }) => told.add(table) });
    const { done, failures } = await writers.stop();
    expect([held, failures, [...told]]).toEqual([0, [], ["customers", "orders"]]);
    expect(plan.steps.filter(({ risk }) => risk === "locks")).toEqual([]);
    const stated = plan.steps.flatMap(({ locks }) => locks.map(({ relation }) => relation));
    expect([...locked].sort()).toEqual([...new Set(stated)].sort());
    expect(await values(FILES)).toEqual(files);
    expect(await dumpOf(admin)).toEqual(await dumpOf(await testDatabase(asKeeper(SHOP("bigint")), version)));
    expect(
      await values(`SELECT count(*)::int AS joined, sum(turns)::int AS turns, (count(*) FILTER (WHERE stamps <> turns))::int AS stamped
      FROM orders JOIN customers ON customers.id = customer_id`),
    ).toEqual([3000 + done.length, done.length, 0]);
    expect(await values("INSERT INTO customers (name) VALUES ('last') RETURNING id::int")).toEqual([
      3001 + done.length,
    ]);
    expect(await applyRevert(database)).toMatchObject({ status: "applied", held: 0 });
    expect(await dumpOf(admin)).toEqual(before);
  },
);

test("a key of another kind takes its foreign key along, and a revert brings back how it was written", async () => {
  const tables = (type: string) => `CREATE TABLE customers (id ${type} PRIMARY KEY);
    CREATE TABLE orders (no int PRIMARY KEY, customer_id ${type} NOT NULL REFERENCES customers ON DELETE CASCADE);`;
  const { database, admin, design, values } = await releases(
    `${tables("text")} INSERT INTO customers VALUES ('#1'), ('#2'); INSERT INTO orders VALUES (1, '#2')`,
    tables("int"),
  );
  const [files, before] = [await values(FILES), await snapshotOf(admin)];
  const using = ["customers.id=substr(id, 2)", "orders.customer_id=substr(customer_id, 2)"];
  const { plan } = await applyUpgrade(design, database, { ...ONLINE, using, allowDestructive: true });
  expect(JSON.stringify(plan.steps)).not.toMatch(/no low-lock way|Writers wait/);
  expect(await values("SELECT id FROM orders JOIN customers ON id = customer_id")).toEqual([2]);
  expect(await values(FILES)).toEqual(files);
  await applyRevert(database);
  expect(await snapshotOf(admin)).toEqual(before);
});

test("after a cancel nothing takes the second column for the user's own, and the next run fills only what is left", async () => {
  const table = (type: string) => `CREATE TABLE orders (id int PRIMARY KEY, total ${type})`;
  const { database, design, url, values } = await releases(
    `${table("int")}; INSERT INTO orders SELECT n, n FROM generate_series(1, 5000) n`,
    table("bigint"),
  );
  const [holder, controller] = [await otherClient(url), new AbortController()];
  const filled =
    "SELECT count(*)::int FROM orders WHERE to_jsonb(orders)::text NOT LIKE '%null%' AND to_jsonb(orders)::text LIKE '%shadow%'";
  const interrupting = preceding(database, /modelwright_page/, () =>
    holder.query("BEGIN; SELECT FROM orders WHERE id = 1 FOR UPDATE"),
  );
  const cancelled = applyUpgrade(design, interrupting, { ...ONLINE, signal: controller.signal }).catch(String);
  await vi.waitFor(async () => expect(await values(filled)).toEqual([4999]), { timeout: 60_000, interval: 100 });
  controller.abort();
  expect(await cancelled).toMatch(/Run the upgrade again to finish, or revert it/);
  await holder.query("COMMIT");
  expect(JSON.stringify(await importDatabase(database, "Seen"))).not.toContain("modelwright_");
  expect((await planUpgrade(design, database)).steps[0].summary).toMatch(/^Clear the second columns/);

  const written = "SELECT xmin::text FROM orders WHERE id = 2";
  const was = await values(written);
  expect(await applyUpgrade(design, database, ONLINE)).toMatchObject({ applied: 1 });
  expect(await values(written)).toEqual(was);
  expect(await values("SELECT count(*)::int FROM orders WHERE total = id")).toEqual([5000]);
  expect(await readHistory(database)).toMatchObject([{ state: "applied" }]);
});

test("with --expand, a column is renamed and widened under both names", async () => {
  const { database, design, sql, values } = await releases(
    "CREATE TABLE orders (id int PRIMARY KEY, sum int NOT NULL UNIQUE); INSERT INTO orders VALUES (1, 5)",
    "CREATE TABLE orders (id int PRIMARY KEY, total bigint NOT NULL UNIQUE)",
  );
  const [file] = await values(FILES);
  await applyUpgrade(design, database, { ...ONLINE, expand: true, renames: ["orders.sum=total"] });
  await sql("INSERT INTO orders (id, total) VALUES (2, 5000000000)");
  expect(await values("SELECT sum FROM orders ORDER BY id")).toEqual(["5", "5000000000"]);
  await applyUpgrade(design, database, ONLINE);
  expect(await values(FILES)).toEqual([file]);
});

test("the preview says why a change of type has no low-lock way", async () => {
  const tables = (type: string) => `CREATE TABLE a (n ${type} UNIQUE DEFERRABLE);
    CREATE TABLE b (n ${type}, m int); ALTER TABLE b ADD CHECK (m > 0) NOT VALID;
    CREATE TABLE c (n ${type}, m int) PARTITION BY LIST (m); CREATE TABLE c1 PARTITION OF c DEFAULT;
    CREATE TABLE d (n ${type}); ALTER TABLE d ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;`;
  const { database, design, sql } = await releases(tables("int"), tables("bigint"));
  await sql("INSERT INTO a VALUES (1); INSERT INTO b VALUES (1); INSERT INTO c VALUES (1); INSERT INTO d VALUES (1)");
  const { steps } = await planUpgrade(design, database, ONLINE);
  expect(steps.map(({ risk, hazards }) => [risk, hazards.find(({ kind }) => kind === "note")?.message])).toEqual(
    [/a second a_n_key/, /NOT VALID/, /partitioned/, /forced/].map((why) => ["locks", expect.stringMatching(why)]),
  );
});

test("two stored types swap at once, and a revert swaps them back", async () => {
  const family = (dog: string, cat: string) =>
    sketch(
      model("Pet"),
      { ...model("Dog", ["breed:text!"]), name: dog, parentId: "Pet" },
      { ...model("Cat"), name: cat, parentId: "Pet" },
    );
  const { database, sql } = await testDatabase();
  const types = async () => (await sql("SELECT type FROM pets ORDER BY id")).map(({ type }) => type);
  await applyUpgrade(family("Dog", "Cat"), database);
  await sql("INSERT INTO pets (type, breed) VALUES ('Dog', 'pug'), ('Cat', NULL), ('Pet', NULL)");
  const { plan } = await applyUpgrade(family("Cat", "Dog"), database, ONLINE);
  expect(JSON.stringify(plan.steps)).not.toMatch(/no low-lock way|Writers wait/);
  expect(await types()).toEqual(["Cat", "Dog", "Pet"]);
  await applyRevert(database);
  expect(await types()).toEqual(["Dog", "Cat", "Pet"]);
});
