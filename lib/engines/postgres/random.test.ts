import { beforeAll, describe, expect, test } from "vitest";
import type { Design } from "../../design/design";
import { compile } from "../../schema/compile";
import { type Column, displayName, type Schema } from "../../schema/schema";
import { quoteQualified } from "../../sql/quote";
import { dumpOf, without } from "../../testing/dump";
import { chosenSeeds, Randomness, range, strangerView } from "../../testing/random-upgrade";
import { type ReusedDatabase, reusedDatabase } from "../../testing/reused-database";
import { CASE_VERSIONS, isSampled } from "../../testing/server";
import { rowsOf, snapshotOf } from "../../testing/snapshot";
import type { Plan } from "../../upgrade/plan";
import { applyRevert, applyUpgrade, planUpgrade, readHistory } from ".";
import { creationSql } from "./plan/creation";

/** Rare combinations: moves between schemas under names in use, labels swapped under a change of type, one-way casts, half-restored rows. */
const RARE = [100, 156, 224, 322, 378, 486, 504, 531, 555, 1318, 1976];
const USUAL = [...range(1, 12), ...RARE];
/** The usual seeds whose rows or view are in the way. A planner that blocked every seed would otherwise pass. */
const BLOCKED = [2];
const seeds = chosenSeeds() ?? USUAL;

describe.each(CASE_VERSIONS)("random edits on PostgreSQL %i", (version) => {
  let [target, fresh]: ReusedDatabase[] = [];
  beforeAll(async () => {
    [target, fresh] = await Promise.all([reusedDatabase(version), reusedDatabase(version)]);
    return () => Promise.all([target.close(), fresh.close()]);
  });
  test.for(isSampled(version) ? seeds.slice(0, 4) : seeds)("seed %i", (seed) => run(seed, target, fresh));
});

async function run(seed: number, target: ReusedDatabase, fresh: ReusedDatabase) {
  const random = new Randomness(seed);
  const design = random.design();
  const edited = random.edited(design, 2 + random.below(10));
  const { database } = target;
  await target.load();
  expect((await applyUpgrade(design, database)).plan.blockers).toEqual([]);
  await target.sql(random.rows(compile(design)) + (random.below(4) === 0 ? strangerView(design, random) : ""));
  const [before, rows] = [await snapshotOf(target), await rowsOf(target)];

  const [online, inTwoGoes] = [random.below(3) === 0, random.below(3) === 0];
  const plan = await planUpgrade(edited, database, { allowDestructive: true });
  if (plan.blockers.length > 0) {
    if (USUAL.includes(seed)) expect(BLOCKED, plan.blockers[0].message).toContain(seed);
    // The edits leave sound SQL, so only rows, or the view, can be in the way.
    for (const { rows, message } of plan.blockers)
      expect(
        rows !== undefined ||
          /stranger|would fail|does not convert|PostgreSQL refuses the (check|index|expression)/.test(message),
        message,
      ).toBe(true);
    expect((await applyUpgrade(edited, database, { allowDestructive: true })).status).toBe("blocked");
    expect(await snapshotOf(target)).toEqual(before);
    return;
  }
  const firstGo = { online, expand: seed % 2 === 1 };
  if (inTwoGoes) expect((await applyUpgrade(edited, database, firstGo)).plan.blockers).toEqual([]);
  expect((await applyUpgrade(edited, database, { online, allowDestructive: true })).plan.blockers).toEqual([]);

  await fresh.load(creationSql(compile(edited)));
  // The stranger's view stays, and so does a schema that its last table has left.
  const [upgraded, built] = await Promise.all([dumpOf(target), dumpOf(fresh)]);
  expect(without(upgraded, /^(VIEW|SCHEMA) /)).toEqual(without(built, /^SCHEMA /));
  expectSurvivors({ design, rows }, { design: edited, rows: await rowsOf(target) }, plan);
  const second = await planUpgrade(edited, database);
  expect([...second.steps, ...second.blockers]).toEqual([]);

  // To the earlier of two upgrades, the rows that the later one and its revert wrote look like the app's.
  for (const [place] of (await readHistory(database)).slice(1).entries())
    expect(await applyRevert(database, { allowDestructive: place > 0 })).toMatchObject({ status: "applied", held: 0 });
  expect(await snapshotOf(target)).toEqual(before);
  expect((await planUpgrade(design, database)).steps).toEqual([]);
}

interface State {
  design: Design;
  rows: Record<string, Record<string, unknown>[]>;
}

/** Each column that both designs have holds what it held, whatever it and its values are called now. */
function expectSurvivors(before: State, after: State, plan: Plan) {
  const [old, next] = [compile(before.design), compile(after.design)];
  const heirs = new Map(after.design.retiredModels?.map(({ id, becomesId }) => [id, becomesId]));
  for (const table of next.tables) {
    const was = old.tables.find(({ origin }) => origin?.id === table.origin?.id);
    if (!was) continue;
    const inOrder = (rows: Record<string, unknown>[]) =>
      rows.toSorted(
        (one, other) => Number(one.id ?? Object.values(one)[0]) - Number(other.id ?? Object.values(other)[0]),
      );
    const [oldRows, newRows] = [inOrder(before.rows[displayName(was)]), inOrder(after.rows[displayName(table)])];
    expect(newRows).toHaveLength(oldRows.length);
    for (const column of table.columns) {
      const from = was.columns.find(({ origin }) => origin?.id === column.origin?.id);
      const isApprovedLoss = plan.steps.some(
        ({ destructive, subject }) => destructive && subject.columnId === column.origin?.id,
      );
      if (!from || isApprovedLoss || column.generation?.kind === "expression") continue;
      oldRows.forEach((row, place) => {
        if (row[from.name] === null) return;
        const expected = nameNow(String(row[from.name]), [from, old], [column, next], heirs);
        const actual = String(newRows[place][column.name]);
        if (expected !== undefined)
          expect(Number(actual) || actual, `${table.name}.${column.name}`).toBe(Number(expected) || expected);
      });
    }
  }
}

/** Nothing where the model or label is gone. */
function nameNow(
  value: string,
  [from, old]: [Column, Schema],
  [to, next]: [Column, Schema],
  heirs: Map<string, string>,
) {
  if (from.storedValues) {
    const modelId = from.storedValues.find((stored) => stored.value === value)?.origin.modelId ?? "";
    return to.storedValues?.find(({ origin }) => origin.modelId === (heirs.get(modelId) ?? modelId))?.value;
  }
  const type = old.enums.find((one) => quoteQualified(one) === from.type);
  const labelId = type?.labels.find(({ name }) => name === value)?.origin?.id;
  const now = next.enums.find(({ origin }) => origin?.id === type?.origin?.id);
  return type ? now?.labels.find(({ origin }) => origin?.id === labelId)?.name : value;
}
