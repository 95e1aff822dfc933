import { describe, expect, test } from "vitest";
import { importDatabase } from "../../import/database";
import { testDatabase } from "../../testing/database";
import { designFrom, otherClient } from "../../testing/design-from";
import { asKeeper, releases } from "../../testing/releases";
import { urlFor } from "../../testing/roles";
import { NEWEST, OLDEST } from "../../testing/server";
import { model, sketch } from "../../testing/sketch";
import { snapshotOf } from "../../testing/snapshot";
import { applyRevert, applyUpgrade, planUpgrade, readHistory } from ".";

const FAMILY = (table: string, name: string, more: string) => `
  CREATE TABLE ${table} (id int GENERATED ALWAYS AS IDENTITY PRIMARY KEY, ${name} text NOT NULL DEFAULT 'nobody' UNIQUE, ${more});
  CREATE TABLE pets (id serial PRIMARY KEY, owner_id int REFERENCES ${table});
  CREATE VIEW ids AS SELECT id FROM ${table};`;

describe.for([
  ["people", OLDEST, false],
  ["users", NEWEST, false],
  ["users", OLDEST, true],
] as const)("users becomes %s, with a renamed column (PostgreSQL %i, low-lock: %s)", ([table, version, online]) => {
  test("both releases write between the halves, and each half reverts", async () => {
    const { database, admin, design, sql, values } = await releases(
      `${FAMILY("users", "nm", "fax text NOT NULL, age int CHECK (age < 100), city varchar(9)")}
        INSERT INTO users (nm, fax, age) VALUES ('Ann', '1', 30)`,
      `${FAMILY(table, "name", "age int CHECK (age > 0), city varchar(4) UNIQUE, mail text NOT NULL")}
        CREATE INDEX by_mail ON ${table} (mail)`,
      version,
    );
    const first = await snapshotOf(admin);
    const renames = [...(table === "users" ? [] : ["users=people"]), "users.nm=name"];
    const choices = { expand: true, online, allowDestructive: true, renames, fill: [`${table}.mail=nm || '@'`] };
    const { plan } = await applyUpgrade(design, database, choices);
    expect([plan.blockers, plan.unserved]).toEqual([[], []]);
    expect(plan.steps.filter(({ held, afterDeploy }) => held !== (afterDeploy ?? false))).toEqual([]);
    expect(await applyUpgrade(design, database, choices)).toMatchObject({ status: "applied", applied: 0 });
    expect(await readHistory(database)).toHaveLength(1);

    const imported = JSON.stringify(await importDatabase(database, "Seen"));
    expect(imported).not.toMatch(/modelwright_|Modelwright keeps|"nm"/);
    expect(await applyRevert(database)).toMatchObject({ status: "applied", held: 0 });
    expect(await snapshotOf(admin)).toEqual(first);
    await applyUpgrade(design, database, choices);

    expect(await values("INSERT INTO users (fax, age, city) VALUES ('2', 0, 'Salamanca') RETURNING nm")).toEqual([
      "nobody",
    ]);
    await sql(`INSERT INTO ${table} (name, mail, age) VALUES ('Cy', 'c@', 120)`);
    await sql("INSERT INTO users (nm, fax) VALUES ('Cy', '3') ON CONFLICT (nm) DO UPDATE SET fax = excluded.fax");
    await sql(`INSERT INTO ${table} (name, mail) VALUES ('Ann', 'a@') ON CONFLICT (name) DO UPDATE SET name = 'Anna'`);
    expect(await values("SELECT nm || fax FROM users ORDER BY id")).toEqual(["Anna1", "nobody2", "Cy3"]);
    await sql(`UPDATE ${table} SET age = 1, city = NULL WHERE age = 0`);
    const between = await snapshotOf(admin);

    expect(await applyUpgrade(design, database, { online, allowDestructive: true, isUnattended: true })).toMatchObject({
      status: "applied",
      held: 0,
    });
    expect((await planUpgrade(design, database)).steps).toEqual([]);
    expect(await values(`SELECT mail FROM ${table} ORDER BY id`)).toEqual(["Ann@", "nobody@", "c@"]);
    expect(
      await values(
        "SELECT relname FROM pg_class WHERE relnamespace = 'public'::regnamespace AND relkind IN ('r', 'v') ORDER BY 1",
      ),
    ).toEqual(["ids", "pets", table].sort());

    expect(await applyRevert(database)).toMatchObject({ status: "applied", held: 0 });
    expect(await snapshotOf(admin)).toEqual(between);
  });
});

test("an old name gives no role more than the table does", async () => {
  const schema = (notes: string, body: string, wage: string) => `
    CREATE TABLE ${notes} (who name DEFAULT current_user, ${body} text); ALTER TABLE ${notes} ENABLE ROW LEVEL SECURITY;
    CREATE POLICY own ON ${notes} USING (who = current_user); GRANT SELECT, INSERT ON ${notes} TO member;
    CREATE TABLE staff (id int, ${wage} int, secret text); GRANT SELECT (id, ${wage}) ON staff TO member;`;
  const before = `${schema("notes", "body", "pay")} INSERT INTO notes VALUES ('member', 'mine'), ('other', 'theirs');
    INSERT INTO staff VALUES (1, 2, 'x'); ALTER DEFAULT PRIVILEGES GRANT ALL ON TABLES TO visitor`;
  const choices = { expand: true, renames: ["notes=memos", "notes.body=text", "staff.pay=wage"] };
  const { database, design, url } = await releases(before, schema("memos", "text", "wage"));
  await applyUpgrade(design, database, choices);
  const [member, visitor] = [await otherClient(urlFor("member", url)), await otherClient(urlFor("visitor", url))];
  expect((await member.query("SELECT body FROM notes")).rows).toEqual([{ body: "mine" }]);
  expect((await member.query("SELECT pay, wage FROM staff")).rows).toEqual([{ pay: 2, wage: 2 }]);
  await expect(member.query("INSERT INTO notes VALUES ('other', 'x')")).rejects.toThrow(/row-level security/);
  for (const query of ["DELETE FROM notes", "SELECT secret FROM staff", "UPDATE staff SET pay = 3"])
    await expect(member.query(query)).rejects.toThrow(/permission denied/);
  for (const view of ["notes", "staff"])
    await expect(visitor.query(`SELECT FROM ${view}`)).rejects.toThrow(/permission denied/);

  const old = await testDatabase(asKeeper(before), OLDEST);
  const { unserved, server } = await planUpgrade(design, old.database, choices);
  expect(/a view gets round row security/.test(String(unserved))).toBe(server.version < 15);
});

test("what cannot serve both is said and waits, and the second half remembers its answers", async () => {
  const stamp = (
    column: string,
  ) => `CREATE FUNCTION stamp() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN NEW.seen = now(); RETURN NEW; END';
    CREATE TABLE logs (${column} timestamptz); CREATE TRIGGER stamp BEFORE INSERT ON logs FOR EACH ROW EXECUTE FUNCTION stamp();`;
  const after = `CREATE TYPE mood AS ENUM ('blue', 'glad'); CREATE TABLE t (b int, a int, code int, feels mood, more text); ${stamp("at")}`;
  const { database, design, values } = await releases(
    `CREATE TYPE mood AS ENUM ('sad'); CREATE TABLE t (a int, b int, code text, feels mood); INSERT INTO t VALUES (1, 2, '#7', 'sad');
      ${stamp("seen")}`,
    after,
  );
  const renames = ["t.a=b", "t.b=a", "mood.sad=blue", "logs.seen=at"];
  const { plan } = await applyUpgrade(design, database, { expand: true, renames, using: ["t.code=substr(code, 2)"] });
  for (const reason of [/two things/, /a label has one name/, /old code reads and writes text/, /trigger stamp/])
    expect(String(plan.unserved)).toMatch(reason);
  expect(await values("SELECT a, b, code, feels, more FROM t")).toEqual([1, 2, "#7", "sad", null]);
  // Another import of the same source has other ids, so the journal's bindings say nothing.
  await applyUpgrade({ ...(await designFrom(asKeeper(after))), access: undefined }, database, {
    allowDestructive: true,
  });
  expect(await values("SELECT a, b, code, feels FROM t")).toEqual([2, 1, 7, "blue"]);
});

test("a further release keeps all the old names, and an old design takes none away", async () => {
  const table = (name: string, column: string) => `CREATE TABLE ${name} (id int PRIMARY KEY, ${column} text)`;
  const { database, design, sql, values } = await releases(table("users", "nm"), table("users", "name"));
  await applyUpgrade(design, database, { expand: true, renames: ["users.nm=name"] });
  const { blockers } = await planUpgrade(await designFrom(table("users", "nm")), database);
  expect(blockers).toMatchObject([{ message: expect.stringMatching(/^nm is an old name/) }]);

  const third = await designFrom(asKeeper(table("people", "title")));
  await applyUpgrade(third, database, { expand: true, renames: ["users=people", "users.name=title"] });
  await sql("INSERT INTO users (id, nm) VALUES (1, 'a'); INSERT INTO users (id, name) VALUES (2, 'b')");
  expect(await values("SELECT title FROM people ORDER BY id")).toEqual(["a", "b"]);
  expect(await applyUpgrade(design, database, { isUnattended: true })).toMatchObject({ applied: 0 });
  expect(await applyUpgrade(third, database)).toMatchObject({ applied: 1, held: 0 });
  expect(await values("SELECT to_regclass('users')")).toEqual([null]);
});

test("a trigger goes on working, whether its column's rename runs or waits, and a grant waits for its row security", async () => {
  const schema = ([a, b]: string[], more = "") => `CREATE TABLE t (${a} text); CREATE TABLE u (${b} text, other int);
    CREATE FUNCTION f() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN NEW.${a} = upper(NEW.${a}); RETURN NEW; END';
    CREATE FUNCTION g() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN NEW.${b} = upper(NEW.${b}); RETURN NEW; END';
    CREATE TRIGGER f BEFORE INSERT ON t FOR EACH ROW EXECUTE FUNCTION f();
    CREATE TRIGGER g BEFORE INSERT ON u FOR EACH ROW EXECUTE FUNCTION g(); ${more}`;
  const after = schema(
    ["name", "title"],
    "ALTER TABLE u ADD tl int, ENABLE ROW LEVEL SECURITY; GRANT SELECT ON u TO member",
  );
  const { database, values } = await releases(schema(["nm", "tl"]), after);
  await applyUpgrade(await designFrom(asKeeper(after)), database, {
    expand: true,
    renames: ["t.nm=name", "u.tl=title"],
  });
  expect(await values("INSERT INTO t VALUES ('a') RETURNING *")).toEqual(["A", "A"]);
  expect(await values("INSERT INTO u VALUES ('b') RETURNING tl, has_table_privilege('member', 'u', 'SELECT')")).toEqual(
    ["B", false],
  );
});

test("the rows that old code stores between the halves get a subclass's new name too", async () => {
  const family = (name: string, fields: string[]) =>
    sketch(model("Pet", fields), { ...model("Dog"), name, parentId: "Pet" });
  const { database, sql } = await testDatabase();
  await applyUpgrade(family("Dog", []), database);
  await applyUpgrade(family("Hound", ["age:integer"]), database, { expand: true });
  await sql("INSERT INTO pets (type) VALUES ('Dog')");
  await applyUpgrade(family("Hound", ["age:integer"]), database);
  expect(await sql("SELECT type FROM pets")).toEqual([{ type: "Hound" }]);
});
