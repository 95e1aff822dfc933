import { expect, test } from "vitest";
import { testDatabase } from "../../../testing/database";
import { designFrom } from "../../../testing/design-from";
import { runPsql } from "../../../testing/run-psql";
import { snapshotOf } from "../../../testing/snapshot";
import { applyRevert, applyUpgrade, planUpgrade, upgradeScript } from "..";

const ODD = `"odd\n\\q :name; --"`;
const BEFORE = `
  CREATE TYPE wind AS ENUM ('calm');
  CREATE TABLE sails (id int PRIMARY KEY, span text, cloth text, needs wind, ${ODD} int);
  INSERT INTO sails VALUES (1, '12', NULL, 'calm', 5), (2, '14', 'linen', NULL, NULL);`;
const AFTER = `
  CREATE TYPE wind AS ENUM ('calm', 'gale');
  CREATE TABLE sails (id int PRIMARY KEY, span int UNIQUE, cloth text NOT NULL, needs wind DEFAULT 'gale');
  COMMENT ON TABLE sails IS 'it''s $$ \\ :name 名';`;
const fill = ["sails.cloth='$$' || id"];

test.for([{ allowDestructive: true }, { allowDestructive: true, online: true }, { allowDestructive: false }])(
  "psql runs the script to the same result as an apply, which a revert undoes: %o",
  async (mode) => {
    const design = await designFrom(AFTER);
    const [applied, scripted] = [await testDatabase(BEFORE), await testDatabase(BEFORE)];
    const before = await snapshotOf(scripted);
    await applyUpgrade(design, applied.database, { ...mode, fill });
    await runPsql(scripted.url, (await upgradeScript(design, scripted.database, { ...mode, fill })).script);
    expect(await snapshotOf(scripted)).toEqual(await snapshotOf(applied));
    expect((await planUpgrade(design, scripted.database)).steps).toHaveLength(mode.allowDestructive ? 0 : 1);
    await applyRevert(scripted.database);
    expect(await snapshotOf(scripted)).toEqual(before);
  },
);

test("the script of a blocked plan runs nothing", async () => {
  const { database } = await testDatabase(BEFORE);
  const lines = (await upgradeScript(await designFrom(AFTER), database)).script.split("\n").filter(Boolean);
  expect(lines.filter((line) => !line.startsWith("-- "))).toEqual([]);
  expect(lines.at(-1)).toMatch(/Blocked.*sails\.cloth.*1 row has none/);
});
