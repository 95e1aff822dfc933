import { expect, test } from "vitest";
import { parseDesign, serializeDesign } from "../../design/file";
import { upgraded } from "../../testing/data-edits";
import { testDatabase } from "../../testing/database";
import { FIRST, FIRST_ROWS, randomReleases } from "../../testing/random-releases";
import { rowsOf, snapshotOf } from "../../testing/snapshot";
import { applyRevert, planUpgrade, readHistory } from ".";

const [from = 1, to = from] = (process.env.MODELWRIGHT_SEEDS ?? "1-3").split("-").map(Number);
const SEEDS = Array.from({ length: to - from + 1 }, (_, place) => from + place);

test.for(SEEDS)("random releases give the same rows one by one, in one jump and by hand (seed %i)", async (seed) => {
  const [inTurn, behind, byHand] = await Promise.all(
    [1, 2, 3].map(async () => {
      const target = await testDatabase();
      await upgraded(FIRST, target);
      await target.sql(FIRST_ROWS);
      return target;
    }),
  );
  const releases = randomReleases(seed, 6);
  const story = releases.map((release) => release.byHand.join(";\n")).join(";\n--\n");
  for (const release of releases) {
    await upgraded(release.design, inTurn);
    await byHand.sql(release.byHand.join(";"));
    expect(await rowsOf(inTurn), story).toEqual(await rowsOf(byHand));
  }

  const last = parseDesign(serializeDesign(releases[5].design));
  const before = await snapshotOf(behind);
  const shown = await planUpgrade(last, behind.database, { allowDestructive: true });
  const ran = await upgraded(last, behind, { fingerprint: shown.fingerprint });
  expect(await snapshotOf(behind), story).toEqual(await snapshotOf(inTurn));
  // What could not be asked beforehand is shown even where it turns out to have no rows.
  expect(shown.steps.map(({ id }) => id)).toEqual(expect.arrayContaining(ran.steps.map(({ id }) => id)));
  expect((await planUpgrade(last, behind.database)).steps).toEqual([]);
  expect(await readHistory(behind.database)).toHaveLength(2);

  // A revert leaves what data steps did, which the old types may refuse. Only a jump without any gives all rows back.
  const outcome = await applyRevert(behind.database, { allowDestructive: true });
  if (last.dataSteps?.some(({ kind }) => kind === "sql") && outcome.status === "blocked") return;
  expect(outcome.plan.blockers, story).toEqual([]);
  const after = await snapshotOf(behind);
  expect(after.schema, story).toEqual(before.schema);
  if (!last.dataSteps?.some(({ kind }) => kind === "sql")) expect(after.checksums, story).toEqual(before.checksums);
});
