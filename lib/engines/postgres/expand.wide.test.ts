import { readdirSync } from "node:fs";
import { drizzle } from "drizzle-orm/node-postgres";
import pg from "pg";
import { beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { importDatabase } from "../../import/database";
import { autoUpgrade } from "../../library/auto-upgrade";
import { userFolder } from "../../testing/command-line";
import { testDatabase } from "../../testing/database";
import { dumpOf } from "../../testing/dump";
import { userProject } from "../../testing/export/project";
import { type ReusedDatabase, reusedDatabase } from "../../testing/reused-database";
import { model, sketch } from "../../testing/sketch";
import { snapshotOf } from "../../testing/snapshot";
import { choicesOf, readCases } from "../../testing/upgrade-case";
import { startWriters } from "../../testing/writers";
import { applyRevert, applyUpgrade, planUpgrade, readHistory } from ".";

test("the exported code of two releases reads and writes at once, and each runs through its half", async () => {
  const first = sketch(model("User", ["nm:text!", "fax:text!"]), model("Note", ["body:text!"]));
  const renamed = (id: string, name: string, field: string, fieldId: string) => {
    const made = model(name, [`${field}:text!`]);
    return { ...made, id, fields: made.fields.map((one) => ({ ...one, id: fieldId })) };
  };
  const person = renamed("User", "Person", "name", "User-nm");
  const second = {
    ...sketch(
      { ...person, fields: [...person.fields, ...model("Person", ["mail:text!"]).fields] },
      renamed("Note", "Note", "text", "Note-body"),
    ),
    answers: { "Person-mail": { fill: "'unknown'" } },
  };
  const { url, sql } = await testDatabase();
  const [project, pool] = [userProject(), new pg.Pool({ connectionString: url }).on("error", () => undefined)];
  onTestFinished(() => pool.end().then(project.remove));
  const [old, next] = await Promise.all(
    [first, second].map(async (design, place) => {
      await project.export(design, `v${place}`);
      const code = await project.import(`v${place}/index.ts`);
      code.useDatabase(drizzle(pool, { schema: { ...code } }));
      return code;
    }),
  );
  const running = async (Owner, values: object, [name, text]: string[], Note) => {
    let rounds = 0;
    const writers = await startWriters(url, 2, async () => {
      const owner = await Owner.create({ ...values, [name]: "made" });
      await owner.update({ [name]: "changed" });
      const note = await Note.create({ [text]: "noted" });
      expect([(await Owner.find(owner.id))[name], (await Note.find(note.id))[text]]).toEqual(["changed", "noted"]);
      rounds += 1;
    });
    const goOn = (from = rounds) => vi.waitFor(() => expect(rounds).toBeGreaterThan(from + 10), { timeout: 60_000 });
    return { ...writers, goOn };
  };
  const options = { db: url, lockTimeoutMs: 30_000, onHeld: expect.unreachable };

  await autoUpgrade(first, options);
  const oldApp = await running(old.User, { fax: "1" }, ["nm", "body"], old.Note);
  await autoUpgrade(second, { ...options, expand: true, destructive: true });
  const newApp = await running(next.Person, { mail: "a@" }, ["name", "text"], next.Note);
  await Promise.all([oldApp.goOn(), newApp.goOn()]);
  const oldWrites = await oldApp.stop();
  expect(await autoUpgrade(second, { ...options, destructive: true })).toMatchObject({ held: 0 });
  await newApp.goOn();
  const newWrites = await newApp.stop();

  expect([...oldWrites.failures, ...newWrites.failures]).toEqual([]);
  expect(await sql("SELECT mail, count(*)::int FROM people WHERE name = 'changed' GROUP BY 1 ORDER BY 1")).toEqual([
    { mail: "a@", count: newWrites.done.length },
    { mail: "unknown", count: oldWrites.done.length },
  ]);
});

test("on the command line, the steps that are left for after the deploy are no differences", async () => {
  const { url } = await testDatabase("CREATE TABLE users (nm text, fax text, code text)");
  const { modelwright } = userFolder({ "next.sql": "CREATE TABLE users (name text, code int)" }, url);
  const { code, out } = await modelwright("upgrade", "next.sql", "--yes", "--expand", "--rename", "users.nm=name");
  expect(code).toBe(0);
  expect(out.split("\n")[1]).toMatch(/code from text to integer" cannot serve both releases/);
  expect(out).toContain("2 steps left for after the deploy");
  expect((await modelwright("plan", "next.sql", "--check", "--expand")).code).toBe(0);
  expect((await modelwright("plan", "next.sql", "--check")).code).toBe(2);
});

/** Those in which a step waits with another that it does not need, or a bridge has more to hide. */
const AWKWARD = `sequence-changes-hands to-a-free-sequence label-renamed enum-moves-and-name-is-reused inherits
  renamed-under-definitions reused-column-name swap-tables key-to-text`.split(/\s+/);
const FOLDER = new URL("./fixtures/cases/", import.meta.url);

describe("an upgrade case in two halves, in low-lock mode, ends and reverts as it does whole", () => {
  const cases = readdirSync(FOLDER).flatMap((file) => readCases(new URL(file, FOLDER)));
  let target: ReusedDatabase;
  beforeAll(async () => {
    target = await reusedDatabase();
    return () => target.close();
  });
  test.for(AWKWARD)("%s", async (name) => {
    const { database, sql } = target;
    const given = cases.find((one) => one.name === name);
    await target.load(given["after.sql"]);
    const [{ design }, built] = [await importDatabase(database, name), await dumpOf(target)];
    await target.load(given.before);
    const before = await snapshotOf(target);
    const choices = { ...choicesOf(given.flags), online: true };

    await applyUpgrade(design, database, { ...choices, expand: true });
    const again = await planUpgrade(design, database, { ...choices, expand: true });
    expect(again.steps.filter(({ held, undoes }) => undoes || !held)).toEqual([]);
    expect(await applyUpgrade(design, database, choices)).toMatchObject({ status: "applied", held: 0 });
    expect(await dumpOf(target)).toEqual(built);
    for (const query of given.then?.split("\n").filter(Boolean) ?? []) {
      expect(Object.values((await sql(`BEGIN; ${query}`))[0]), query).toEqual([true]);
      await sql("ROLLBACK");
    }
    for (const _entry of await readHistory(database)) await applyRevert(database, { allowDestructive: true });
    expect(await snapshotOf(target)).toEqual(before);
  });
});
