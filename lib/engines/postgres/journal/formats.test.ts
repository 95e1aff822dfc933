import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { parseDesign } from "../../../design/file";
import { testDatabase } from "../../../testing/database";
import { snapshotOf } from "../../../testing/snapshot";
import { applyRevert, applyUpgrade, planUpgrade, readHistory, readKept } from "..";

/** The first of the two releases in each fixture, with the rows that it had when the second came. */
const FIRST = `
CREATE TYPE grade AS ENUM ('low', 'high');
CREATE TABLE inns (id serial PRIMARY KEY, nm text NOT NULL, grade grade, beds int DEFAULT 1, fax text);
CREATE INDEX inns_fax ON inns (fax);
CREATE TABLE barns (id int PRIMARY KEY, hay text);
CREATE VIEW big AS SELECT id FROM inns WHERE beds > 9;
INSERT INTO inns VALUES (1, 'Swan', 'low', 3, '555'); INSERT INTO barns VALUES (1, 'oat'); GRANT SELECT ON barns TO PUBLIC;`;

describe.for([1, 2])("a journal of format %i", (format) => {
  async function open() {
    const target = await testDatabase(
      readFileSync(new URL(`../fixtures/journal-format-${format}-releases.sql`, import.meta.url), "utf8"),
    );
    const stored = await target.sql("SELECT design::text FROM modelwright.journal ORDER BY id");
    return { ...target, designs: stored.map(({ design }) => parseDesign(design)) };
  }

  test("tells its history and kept data, its older release, and what was changed by hand", async () => {
    const { database, sql, designs } = await open();
    expect((await readHistory(database)).map(({ steps, kept }) => [steps.length, kept.length])).toEqual([
      [18, 2],
      [5, 0],
    ]);
    expect((await readKept(database, { entryId: 2, place: 0 }, { offset: 0, limit: 9 })).rows).toEqual([["1", "555"]]);
    expect((await planUpgrade(designs[1], database)).steps).toEqual([]);
    expect(await applyUpgrade(designs[0], database)).toMatchObject({ status: "applied", applied: 0 });
    await sql("ALTER TABLE hotels ALTER beds SET NOT NULL");
    expect((await planUpgrade(designs[1], database)).steps).toMatchObject([{ held: true, undoes: "handChange" }]);
  });

  test("reverts around what was made by hand, and the revert can be undone", async () => {
    const target = await open();
    const byHand = (table: string) =>
      `ALTER TABLE ${table} ADD code text DEFAULT 'X', ALTER beds SET NOT NULL; CREATE INDEX by_code ON ${table} (code)`;
    await target.sql(byHand("hotels"));
    const upgraded = await snapshotOf(target);
    // A restored dump has rows that are younger than the journal, as if the app had written them.
    expect(await applyRevert(target.database, { allowDestructive: true })).toMatchObject({
      status: "applied",
      held: 0,
    });
    expect(await snapshotOf(target)).toEqual(await snapshotOf(await testDatabase(FIRST + byHand("inns"))));
    expect(await applyRevert(target.database, { undoRevert: true })).toMatchObject({ status: "applied", held: 0 });
    expect(await snapshotOf(target)).toEqual(upgraded);
  });
});
