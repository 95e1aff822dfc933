import { chmodSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import type { Design } from "../../design/design";
import { importUrl } from "../../import/database/by-url";
import { scratchFolder, sqliteFile } from "../../testing/engines/sqlite";
import { designOf, engineOf, stateOf } from "../../testing/engines/trial";
import { model, sketch } from "../../testing/sketch";
import { openEngine } from "..";
import { findFile } from "./connect/file";

const DESIGN: Design = { ...sketch(model("Pet")), dialect: "sqlite" };
const ENDLESS = "(WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT max(i) FROM n)";

test("only an upgrade that runs a step makes a file", async () => {
  const folder = scratchFolder();
  const url = `sqlite:${join(folder, "new #1?.db")}`;
  const engine = openEngine(url);
  await expect(importUrl(url, undefined)).rejects.toThrow("There is no file");
  expect((await engine.planUpgrade(DESIGN)).notes).toEqual([expect.stringContaining("The upgrade makes it")]);
  await expect(engine.applyRevert()).rejects.toThrow("nothing to revert");
  expect(await engine.applyUpgrade(DESIGN, { fingerprint: "other" })).toMatchObject({ status: "changed" });
  await expect(openEngine(`sqlite:${folder}/no/a.db`).applyUpgrade(DESIGN)).rejects.toThrow("no folder");
  expect(readdirSync(folder)).toEqual([]);
  const { fingerprint } = await engine.planUpgrade(DESIGN);
  expect(await engine.applyUpgrade(DESIGN, { fingerprint })).toMatchObject({ status: "applied", applied: 1 });
  expect(readdirSync(folder)).toEqual(["new #1?.db"]);
});

test("a busy file, a folder and a file that is no database each get a sentence", async () => {
  const database = await sqliteFile("CREATE TABLE old (n)");
  const engine = engineOf(database);
  await database.run("BEGIN IMMEDIATE");
  expect((await engine.planUpgrade(DESIGN)).steps).toHaveLength(2);
  await expect(engine.applyUpgrade(DESIGN, { lockTimeoutMs: 20 })).rejects.toThrow("is busy");
  // A reader keeps an upgrade from committing.
  await database.run("ROLLBACK; BEGIN; SELECT * FROM old");
  await expect(engine.applyUpgrade(DESIGN, { lockTimeoutMs: 20 })).rejects.toThrow(/is busy.*Nothing has changed/);
  await database.run("ROLLBACK");
  expect(await engine.readHistory()).toEqual([]);

  const notes = join(dirname(database.path), "notes.txt");
  writeFileSync(notes, "Not a database. ".repeat(20));
  await expect(openEngine(`sqlite:${notes}`).applyUpgrade(DESIGN)).rejects.toThrow("is not a SQLite database");
  expect(readFileSync(notes, "utf8")).toBe("Not a database. ".repeat(20));
  await expect(openEngine(`sqlite:${dirname(notes)}`).planUpgrade(DESIGN)).rejects.toThrow("is not a file");
  expect(() => openEngine("sqlite:")).toThrow("has to name a file");
});

test("a read-only file can be previewed, and says why it cannot be upgraded", async () => {
  const database = await sqliteFile("CREATE TABLE old (n)");
  chmodSync(database.path, 0o444);
  const { status, plan } = await engineOf(database).applyUpgrade(DESIGN);
  expect([status, plan.steps.length, plan.blockers]).toEqual([
    "blocked",
    2,
    [{ message: expect.stringContaining("read-only") }],
  ]);
});

test("a file with a write-ahead log keeps its mode, and a preview leaves nothing beside it", async () => {
  const folder = scratchFolder();
  const source = await sqliteFile(
    "PRAGMA user_version = 7; PRAGMA journal_mode = WAL; CREATE TABLE old (n); PRAGMA wal_checkpoint",
  );
  const path = join(folder, "a.db");
  writeFileSync(path, readFileSync(source.path));
  await openEngine(`sqlite:${path}`).planUpgrade(DESIGN);
  expect(readdirSync(folder)).toEqual(["a.db"]);
  expect(readFileSync(path).equals(readFileSync(source.path))).toBe(true);
  await source.run("BEGIN; SELECT * FROM old");
  await engineOf(source).applyUpgrade(DESIGN);
  await source.run("COMMIT");
  expect(
    await source.value(
      "SELECT journal_mode || user_version || (SELECT count(*) FROM pets) FROM pragma_journal_mode, pragma_user_version",
    ),
  ).toBe("wal70");
});

test("with a folder, no file outside it opens, by whatever path or link", async () => {
  const outside = await sqliteFile("CREATE TABLE secret (n)");
  const sqliteFolder = join(dirname(outside.path), "trial");
  mkdirSync(sqliteFolder);
  symlinkSync(outside.path, join(sqliteFolder, "link.db"));
  symlinkSync(dirname(outside.path), join(sqliteFolder, "up"));
  symlinkSync(`${outside.path}.new`, join(sqliteFolder, "dangling.db"));
  for (const path of [outside.path, "../trial.db", "link.db", "up/trial.db", "up/new.db", "dangling.db"])
    expect(() => findFile(path, sqliteFolder), path).toThrow("is outside");
  const engine = openEngine(`sqlite:${findFile("..own.db", sqliteFolder).path}`);
  await engine.applyUpgrade(DESIGN);
  expect(readdirSync(sqliteFolder)).toContain("..own.db");
  const wider = { ...sketch(model("Pet", ["name:text!"])), dialect: "sqlite" as const };
  const { blockers } = await engine.planUpgrade(wider, { fill: [`pets.name=readfile('${outside.path}')`] });
  expect(blockers[0]?.message).toContain("reaches beyond the database");
});

test("a question that takes too long is not checked, and a cancel stops a statement and changes nothing", async () => {
  const database = await sqliteFile("CREATE TABLE a (n int); CREATE TABLE b (n int); INSERT INTO b VALUES (NULL)");
  const design = await designOf(await sqliteFile("CREATE TABLE a (n int, m int); CREATE TABLE b (n int NOT NULL)"));
  const [engine, before] = [engineOf(database), await stateOf(database)];
  const { steps } = await engine.planUpgrade(design, { fill: [`b.n=${ENDLESS}`], probeTimeoutMs: 30 });
  expect(steps.map(({ risk }) => risk)).toContain("notChecked");

  const asking = new AbortController();
  const endless = openEngine(database.url, { onReached: () => setImmediate(() => asking.abort()) });
  await expect(endless.applyUpgrade(design, { fill: [`b.n=${ENDLESS}`], signal: asking.signal })).rejects.toThrow(
    "was cancelled. Nothing",
  );
  const [running, seen] = [new AbortController(), [] as string[]];
  const onProgress = (progress: { kind: string }) => seen.push(progress.kind) === 2 && running.abort();
  await expect(engine.applyUpgrade(design, { fill: ["b.n=1"], signal: running.signal, onProgress })).rejects.toThrow(
    "was cancelled. Nothing",
  );
  expect(seen.slice(0, 2)).toEqual(["started", "finished"]);
  expect(readdirSync(dirname(database.path))).toEqual(["trial.db"]);
  expect(await stateOf(database)).toEqual(before);
});

test.each([
  [{ online: true }, "--online"],
  [{ expand: true }, "--expand"],
])("%o is refused by name", async (choices, name) => {
  await expect(openEngine("sqlite:unused.db").planUpgrade(DESIGN, choices)).rejects.toThrow(name);
});
