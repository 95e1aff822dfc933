import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { importDatabase } from "../../../import/database";
import { testDatabase } from "../../../testing/database";
import { designFrom, otherClient } from "../../../testing/design-from";
import { NEWEST, programOf } from "../../../testing/server";
import { model, sketch } from "../../../testing/sketch";
import { applyUpgrade, planUpgrade, upgradeScript } from "..";
import type { Database } from "../connect/database";
import { inTransaction } from "../connect/transaction";
import { designIntent } from "../preview/design-intent";
import { preview } from "../preview/preview";

const messages = ({ hazards }, kind) => hazards.filter((one) => one.kind === kind).map(({ message }) => message);

test("a conversion reads dates and times as the database does, in a script too, and says how", async () => {
  const rows = "CREATE TABLE fairs (id int PRIMARY KEY, held text); INSERT INTO fairs VALUES (1, '03/04/2024 09:00')";
  const [one, other] = [await testDatabase(rows), await testDatabase(rows)];
  await one.sql(
    `ALTER DATABASE ${one.name} SET DateStyle = 'German'; ALTER DATABASE ${one.name} SET TimeZone = 'Asia/Tokyo'`,
  );
  const design = await designFrom("CREATE TABLE fairs (id int PRIMARY KEY, held timestamptz)");
  const choices = { allowDestructive: true };
  const { plan, script } = await upgradeScript(design, one.database, choices);
  expect(plan.steps[0].conversion).toEqual({
    dateOrder: "DMY",
    timeZone: "Asia/Tokyo",
    examples: [{ before: "03/04/2024 09:00", after: "2024-04-03 09:00:00+09" }],
  });
  expect(messages(plan.steps[0], "converts")).toEqual([
    "Reads dates in the order day, month, year (DMY) and times in the zone Asia/Tokyo, as this database does: '03/04/2024 09:00' becomes 2024-04-03 09:00:00+09.",
  ]);

  await one.sql(`ALTER DATABASE ${one.name} SET TimeZone = 'Asia/Seoul'`);
  expect((await applyUpgrade(design, one.database, { ...choices, fingerprint: plan.fingerprint })).status).toBe(
    "changed",
  );
  await applyUpgrade(design, one.database, choices);
  execFileSync(programOf(NEWEST, "psql"), ["-Xq", other.url], { input: script });
  for (const { sql } of [one, other])
    expect(await sql("SELECT held = '2024-04-03 00:00+00' AS same FROM fairs")).toEqual([{ same: true }]);
});

test("values that stay equal but are written differently need no approval, and a copy", async () => {
  const { database } = await testDatabase(
    "CREATE TABLE fees (a numeric, b numeric, c numeric); INSERT INTO fees VALUES (1.5, 1.25, 1.255)",
  );
  const intentOf = designIntent(
    await designFrom("CREATE TABLE fees (a numeric(5,2), b numeric(5,2), c numeric(5,2))"),
    {},
  );
  const { planned } = await database.withSession((session) =>
    inTransaction(session, "rollback", () => preview(session, (live, { bindings }) => intentOf(live, bindings), {})),
  );
  expect(planned.steps.map(({ destructive, keepsCopy }) => [destructive, keepsCopy])).toEqual([
    [false, true],
    [false, undefined],
    [true, undefined],
  ]);
});

test("a drop names the other table that it locks, and all that goes with a column", async () => {
  const { database, sql } = await testDatabase(
    "CREATE TABLE patrons (id int PRIMARY KEY); CREATE TABLE drafts (n int, by_id int REFERENCES patrons)",
  );
  await sql("CREATE INDEX by_hand ON drafts (n) WHERE by_id > 0; CREATE STATISTICS both_of ON n, by_id FROM drafts");
  const { steps } = await planUpgrade(
    await designFrom("CREATE TABLE patrons (id int PRIMARY KEY); CREATE TABLE drafts (n int)"),
    database,
  );
  const drop = steps.find(({ id }) => id.startsWith("dropColumn"));
  expect(messages(drop, "lock")).toEqual([
    "Blocks reads and writes of drafts (0 rows) and patrons (0 rows) until it commits (ACCESS EXCLUSIVE).",
  ]);
  expect(messages(drop, "sideEffect").join()).toMatch(/the foreign key drafts_by_id_fkey and the index by_hand/);
});

test("a probe that runs out of time takes none from those that are asked with it", async () => {
  const tables = (type: string) => ["a", "b", "c"].map((name) => `CREATE TABLE ${name} (tone ${type});`).join("");
  const { database, url } = await testDatabase(`${tables("text")}
    INSERT INTO a VALUES ('1'); INSERT INTO b VALUES ('1'); INSERT INTO c VALUES ('x');
    CREATE FUNCTION slowly(text) RETURNS int STABLE LANGUAGE plpgsql AS $$ BEGIN PERFORM pg_advisory_xact_lock(7); RETURN 1; END $$`);
  await (await otherClient(url)).query("SELECT pg_advisory_lock(7)");
  const { steps } = await planUpgrade(await designFrom(tables("int")), database, {
    using: ["a.tone=slowly(tone)"],
    probeTimeoutMs: 1000,
  });
  expect(steps.map((step) => [messages(step, "notChecked").length, step.risk])).toEqual([
    [1, "losesData"],
    [0, "locks"],
    [0, "blocked"],
  ]);
});

test("a plan for 100 changed tables takes at most twice the round trips of one for 10", async () => {
  const each = (count: number, sql: (n: number) => string) => Array.from({ length: count }, (_, n) => sql(n)).join("");
  const { database } = await testDatabase(
    each(
      100,
      (n) =>
        `CREATE TABLE t${n} (id int PRIMARY KEY, up int, age text, note text, old int); INSERT INTO t${n} VALUES (1, 1, '${n % 9 || "x"}');`,
    ),
  );
  const { design } = await importDatabase(
    (
      await testDatabase(
        each(
          100,
          (n) => `CREATE TYPE e${n} AS ENUM ('a'); CREATE TABLE t${n} (id bigint PRIMARY KEY,
      up int REFERENCES t${Math.max(0, n - 1)}, age int CHECK (age > ${n}), note text NOT NULL UNIQUE, kind e${n} DEFAULT 'a');`,
        ),
      )
    ).database,
    "Many",
  );
  const tripsFor = async (count: number) => {
    let trips = 0;
    const counting =
      (method) =>
      (...given) => {
        trips += 1;
        return method(...given);
      };
    const counted: Database = {
      withSession: (work) =>
        database.withSession((session) =>
          work(
            new Proxy(session, {
              get: (_, key) =>
                typeof session[key] === "function" ? counting(session[key].bind(session)) : session[key],
            }),
          ),
        ),
    };
    const only = Array.from(
      { length: count },
      (_, n) => design.models.find(({ table, name }) => (table ?? name.toLowerCase()) === `t${n}`).name,
    );
    // With so long a limit, no batch is cut short for being slow.
    const { steps, blockers } = await planUpgrade(design, counted, { only, probeTimeoutMs: 1_000_000 });
    expect(steps.length).toBeGreaterThan(8 * count);
    expect(blockers.length).toBeGreaterThan(count);
    return trips;
  };
  const [few, many] = [await tripsFor(10), await tripsFor(100)];
  expect(many).toBeLessThanOrEqual(2 * few);
});

test("dropping a polymorphic target counts the rows that would point at nothing", async () => {
  const { database, sql } = await testDatabase();
  const about = (targetIds) => ({ associations: [{ kind: "polymorphic", id: "about", name: "about", targetIds }] });
  const kept = [model("Pet")];
  await applyUpgrade(
    sketch(
      ...kept,
      model("Shop", [], { table: "stores" }),
      model("Kiosk", [], { parentId: "Shop" }),
      model("Note", [], about(["Pet", "Shop"])),
    ),
    database,
  );
  await sql("INSERT INTO notes (about_id, about_type) VALUES (1, 'Pet'), (1, 'Shop'), (2, 'Kiosk'), (3, 'Other')");
  const { steps } = await planUpgrade(sketch(...kept, model("Note", [], about(["Pet"]))), database);
  expect(steps.flatMap((step) => messages(step, "sideEffect"))).toEqual([
    "In notes, 2 rows point at it through about_type, and would then point at nothing. Delete them, or point them elsewhere.",
  ]);
});

test.each([
  [true, ""],
  [false, "CREATE TABLE log (id int); CREATE TABLE audit.bells (id int, tone text);"],
])("a fill's trigger finds its names on the database's search path (low-lock: %s) %s", async (online, twins) => {
  const rest = `CREATE SCHEMA audit; CREATE TABLE audit.log (id int); ${twins}
    CREATE FUNCTION note() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN INSERT INTO log VALUES (NEW.id); RETURN NEW; END';
    CREATE TRIGGER noting AFTER UPDATE ON bells FOR EACH ROW EXECUTE FUNCTION note()`;
  const { database, sql, name } = await testDatabase(
    `CREATE TABLE bells (id int PRIMARY KEY, tone text); INSERT INTO bells VALUES (4); ${rest}`,
  );
  await sql(`ALTER DATABASE ${name} SET search_path = audit, public`);
  const design = await designFrom(`CREATE TABLE bells (id int PRIMARY KEY, tone text NOT NULL); ${rest}`);
  await applyUpgrade(design, database, { online, fill: ["bells.tone='a'"] });
  expect(await sql("SELECT log.id, tone FROM audit.log, public.bells")).toEqual([{ id: 4, tone: "a" }]);
});
