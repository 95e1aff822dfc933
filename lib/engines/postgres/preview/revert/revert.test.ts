import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { testDatabase } from "../../../../testing/database";
import { designFrom } from "../../../../testing/design-from";
import { type ReusedDatabase, reusedDatabase } from "../../../../testing/reused-database";
import { snapshotOf } from "../../../../testing/snapshot";
import type { Plan } from "../../../../upgrade/plan";
import { applyRevert, applyUpgrade, downloadKept, planRevert, planUpgrade, readHistory, readKept } from "../..";

let target: ReusedDatabase;
beforeAll(async () => {
  target = await reusedDatabase();
});
afterAll(() => target.close());

async function upgraded(before: string, after: string, options = {}) {
  await target.load(before);
  const outcome = await applyUpgrade(await designFrom(after), target.database, { allowDestructive: true, ...options });
  expect(outcome.plan.blockers).toEqual([]);
  return { ...target, plan: outcome.plan };
}
const said = ({ steps, blockers, notes }: Plan) =>
  [...steps.flatMap(({ hazards }) => hazards), ...blockers]
    .map(({ message }) => message)
    .concat(notes)
    .join("\n");
const SONGS = "CREATE TABLE songs (id int PRIMARY KEY, nm text DEFAULT 'a'); INSERT INTO songs VALUES (1, 'Reel');";
const WITH_YEAR = "CREATE TABLE songs (id int PRIMARY KEY, nm text DEFAULT 'a', year int)";

describe("what was made by hand since", () => {
  test("stays, through a rename of its table and its column", async () => {
    const { database, sql } = await upgraded(SONGS, "CREATE TABLE tunes (id int PRIMARY KEY, title text DEFAULT 'a')", {
      renames: ["songs=tunes", "songs.nm=title"],
    });
    const byHand = (
      table: string,
      column: string,
    ) => `ALTER TABLE ${table} ADD code text DEFAULT 'X', ALTER ${column} SET DEFAULT 'b',
      ADD CONSTRAINT said CHECK (${column} <> ''); CREATE INDEX by_name ON ${table} (lower(${column}));
      CREATE POLICY seen ON ${table} USING (${column} > ''); GRANT SELECT ON ${table} TO PUBLIC;`;
    await sql(byHand("tunes", "title"));
    expect(await applyRevert(database)).toMatchObject({ status: "applied", held: 0 });
    const reverted = await snapshotOf(target);
    await target.load(SONGS + byHand("songs", "nm"));
    expect(reverted).toEqual(await snapshotOf(target));
  });

  test("stays where the upgrade had changed the same thing, and a note says so", async () => {
    const { database, sql } = await upgraded(
      SONGS,
      "CREATE TABLE songs (id int PRIMARY KEY, nm text NOT NULL DEFAULT 'b')",
    );
    await sql("ALTER TABLE songs ALTER nm SET DEFAULT 'c'");
    const { plan } = await applyRevert(database);
    expect(plan.notes).toEqual(["What has been changed by hand since stays as it is: the default of songs.nm."]);
    expect(await sql("INSERT INTO songs VALUES (2, DEFAULT), (3, NULL) RETURNING nm")).toEqual([
      { nm: "c" },
      { nm: null },
    ]);
  });

  test.for([
    ["an index on a new column", "CREATE INDEX by_year ON songs (year)", "the index by_year of songs"],
    ["a column of a new table", "ALTER TABLE bands ADD town text", "bands.town"],
    ["a policy on a new table", "CREATE POLICY seen ON bands USING (id > 0)", "the policy seen on bands"],
  ])("makes the whole revert wait where it would go along: %s", async ([, change, name]) => {
    const { database, sql } = await upgraded(SONGS, `${WITH_YEAR}; CREATE TABLE bands (id int)`);
    await sql(change);
    const before = await snapshotOf(target);
    const outcome = await applyRevert(database);
    expect(outcome).toMatchObject({ applied: 0, held: 2 });
    expect(said(outcome.plan)).toContain(`made by hand, to ${name}.`);
    expect(await snapshotOf(target)).toEqual(before);
    expect(await applyRevert(database, { approve: outcome.plan.steps[0].approvals })).toMatchObject({ applied: 2 });
  });

  test.for([
    [
      "a dropped column",
      "CREATE TABLE songs (id int PRIMARY KEY)",
      [],
      /songs.nm cannot be brought back, since its name/,
    ],
    [
      "a renamed one",
      "CREATE TABLE songs (id int PRIMARY KEY, title text DEFAULT 'a')",
      ["songs.nm=title"],
      /there is a new songs.nm/,
    ],
  ] as const)("is a blocker where it has the name of %s", async ([, after, renames, message]) => {
    const { database, sql } = await upgraded(SONGS, after, { renames });
    await sql("ALTER TABLE songs ADD nm text DEFAULT 'mine'");
    const { status, plan } = await applyRevert(database, { allowDestructive: true });
    expect([status, said(plan)]).toEqual(["blocked", expect.stringMatching(message)]);
  });
});

describe("what was written since", () => {
  test.for([
    ["a new column", WITH_YEAR, [], "UPDATE songs SET year = 1999"],
    [
      "a new column with a default",
      WITH_YEAR.replace("year int", "year int DEFAULT 1"),
      [],
      "UPDATE songs SET year = 2",
    ],
    [
      "a filled column",
      WITH_YEAR.replace("year int", "year int NOT NULL"),
      ["songs.year=1"],
      "UPDATE songs SET year = 2",
    ],
    ["a new table", `${SONGS} CREATE TABLE bands (id int)`, [], "INSERT INTO bands VALUES (1)"],
    [
      "a widened column",
      "CREATE TABLE songs (id numeric PRIMARY KEY, nm text DEFAULT 'a')",
      [],
      "INSERT INTO songs VALUES (2.4)",
    ],
  ] as const)("into %s makes the revert wait, and comes back when that is undone", async ([, after, fill, write]) => {
    const { database, sql } = await upgraded(SONGS, after, { fill });
    expect((await planRevert(database)).steps.some(({ held }) => held)).toBe(false);
    await sql(write);
    const written = await snapshotOf(target);
    const { plan } = await applyRevert(database);
    expect(plan.steps.map(({ undoes }) => undoes)).toContain("writes");
    expect(await snapshotOf(target)).toEqual(written);

    expect(await applyRevert(database, { allowDestructive: true })).toMatchObject({
      held: 0,
      plan: { reverts: { id: 1 } },
    });
    expect(await applyRevert(database, { undoRevert: true })).toMatchObject({
      held: 0,
      plan: { reverts: { kind: "revert" } },
    });
    expect(await snapshotOf(target)).toEqual(written);
    expect((await planUpgrade(await designFrom(after), database)).steps).toEqual([]);
    await expect(planRevert(database, { undoRevert: true })).rejects.toThrow("no revert to undo");
  });

  test("a new row that has only the default does not", async () => {
    const { database, sql } = await upgraded(SONGS, WITH_YEAR.replace("year int", "year int DEFAULT 1"));
    await sql("INSERT INTO songs VALUES (2)");
    expect(await applyRevert(database)).toMatchObject({ applied: 1 });
  });
});

describe("kept values", () => {
  const SEATS =
    "CREATE TABLE seats (id int PRIMARY KEY, class text, guest text); INSERT INTO seats VALUES (1, 'a', 'Ann'), (2, 'a', 'Bo');";

  test.for([
    ["text", []],
    ["numeric(6,2)", []],
    ["uuid", ["seats.id=md5(id::text)"]],
  ] as const)("find their rows by a key that became %s, whatever else has changed", async ([type, using]) => {
    const { database, sql } = await upgraded(SEATS, `CREATE TABLE seats (id ${type} PRIMARY KEY, class text)`, {
      using,
    });
    await sql("UPDATE seats SET class = 'b'");
    expect(await applyRevert(database)).toMatchObject({ status: "applied", held: 0 });
    expect(await sql("SELECT id, class, guest FROM seats ORDER BY id")).toEqual([
      { id: 1, class: "b", guest: "Ann" },
      { id: 2, class: "b", guest: "Bo" },
    ]);
  });

  test("come back after a conversion that gives another value each time", async () => {
    const { database, sql } = await upgraded(
      SEATS,
      "CREATE TABLE seats (id int PRIMARY KEY, class text, guest float)",
      {
        using: ["seats.guest=random()"],
      },
    );
    await applyRevert(database);
    expect(await sql("SELECT guest FROM seats ORDER BY id")).toEqual([{ guest: "Ann" }, { guest: "Bo" }]);
  });

  test("depend on no setting", async () => {
    const target =
      await testDatabase(`CREATE TABLE calls (during tstzrange PRIMARY KEY, at timestamp, seen timestamptz, tags text[], price numeric);
      INSERT INTO calls VALUES ('[2024-06-01,2024-06-02)', '2024-06-01 12:00', '2024-06-01 23:30:10.5+00', '{a,NULL}', 1.50)`);
    const { database, sql } = target;
    const before = await snapshotOf(target);
    const after = "CREATE TABLE calls (during tstzrange PRIMARY KEY, at timestamptz, seen timestamptz(0), price float)";
    await applyUpgrade(await designFrom(after), database, { allowDestructive: true });
    const [{ name }] = await sql("SELECT current_database() AS name");
    for (const setting of [
      "TimeZone = 'Asia/Tokyo'",
      "array_nulls = off",
      "DateStyle = 'German, DMY'",
      "extra_float_digits = -9",
    ])
      await sql(`ALTER DATABASE ${name} SET ${setting}`);
    expect(await applyRevert(database)).toMatchObject({ status: "applied", held: 0 });
    await sql(`ALTER DATABASE ${name} RESET ALL`);
    expect(await snapshotOf(target)).toEqual(before);
  });

  test("the upgrade's preview says which of them a revert could not bring back", async () => {
    const notReverted = async (before: string, options = {}) => {
      const { plan } = await upgraded(before, before.replace(", guest text", ""), options);
      return plan.steps
        .flatMap(({ hazards }) => hazards.filter(({ kind }) => kind === "notReverted"))
        .map(({ message }) => message);
    };
    const table = (key: string) => `CREATE TABLE seats (id ${key}, guest text)`;
    expect(await notReverted(table("int"))).toEqual([expect.stringMatching(/has no key/)]);
    expect(await notReverted(table("int PRIMARY KEY"))).toEqual([expect.stringMatching(/deleted and inserted again/)]);
    expect(await notReverted(table("serial PRIMARY KEY"))).toEqual([]);
    expect(await notReverted(table("serial PRIMARY KEY"), { keep: false })).toEqual([
      expect.stringMatching(/No copy is kept/),
    ]);
  });

  test.for([false, true])("can be viewed, and downloaded as COPY would write them (low-lock: %s)", async (online) => {
    const odd = `E'a "b",\\\\ (c)\\n'`;
    const { database } = await upgraded(
      `CREATE TABLE seats (row text, id int, guest text, PRIMARY KEY (row, id)); CREATE TABLE coats (tag text, note text);
       INSERT INTO seats VALUES (${odd}, 1, ''), ('', 2, 'Bo'); INSERT INTO coats VALUES (${odd}, NULL), ('', '=1')`,
      "CREATE TABLE seats (row text, id int, PRIMARY KEY (row, id))",
      { online },
    );
    const text = 'a "b",\\ (c)\n';
    expect((await readHistory(database))[0].kept.map(({ rows }) => rows)).toEqual([2, 2]);
    expect(await readKept(database, { entryId: 1, place: 0 }, { offset: 1, limit: 5 })).toEqual({
      summary: "The values of seats.guest",
      columns: ["row", "id", "guest"],
      rows: [[text, "1", ""]],
      total: 2,
    });
    let csv = "";
    await downloadKept(database, { entryId: 1, place: 1 }, (piece) => {
      csv += piece;
    });
    const lines = [`"${text.replaceAll('"', '""')}",\n`, '"",=1\n'];
    expect([lines.join(""), lines.toReversed().join("")].map((rows) => `tag,note\n${rows}`)).toContain(csv);
    await expect(readKept(database, { entryId: 1, place: 2 }, { offset: 0, limit: 1 })).rejects.toThrow(
      "no kept item 3",
    );
  });
});

test.each(["number serial", "created_at timestamptz NOT NULL DEFAULT now()"])(
  "%s tells a new row under an old key from one that was updated",
  async (mark) => {
    const table = (more: string) => `CREATE TABLE people (email text PRIMARY KEY, name text, ${mark}${more});`;
    const { database, sql, plan } = await upgraded(
      `${table(", fax text")} INSERT INTO people (email, fax) VALUES ('a', '1'), ('b', '2')`,
      table(""),
    );
    expect(said(plan)).not.toMatch(/inserted again/);
    await sql("UPDATE people SET name = 'Ann'; DELETE FROM people WHERE email = 'b'; INSERT INTO people VALUES ('b')");
    await applyRevert(database);
    expect(await sql("SELECT fax FROM people ORDER BY email")).toEqual([{ fax: "1" }, { fax: null }]);
  },
);
