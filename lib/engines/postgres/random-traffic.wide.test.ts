import { afterAll, beforeEach, expect, test } from "vitest";
import type { Design } from "../../design/design";
import { addField } from "../../design/edit/fields";
import { parseType } from "../../design/field-type";
import { compile } from "../../schema/compile";
import { quoteQualified, quoteText } from "../../sql/quote";
import { COMMITS, killedAt } from "../../testing/interrupted";
import { chosenSeeds, Randomness, ROWS, range } from "../../testing/random-upgrade";
import { type ReusedDatabase, reusedDatabase } from "../../testing/reused-database";
import { snapshotOf } from "../../testing/snapshot";
import { startWriters } from "../../testing/writers";
import { applyRevert, applyUpgrade, planUpgrade, readHistory } from ".";

/** 81 is interrupted with a temporary check in the way of the values that come back. */
const USUAL = [...range(1, 5), 81];
const PATIENT = { allowDestructive: true, lockTimeoutMs: 30_000 };
const OTHER_SETTINGS = [
  "TimeZone = 'Asia/Tokyo'",
  "DateStyle = 'German, DMY'",
  "array_nulls = off",
  "extra_float_digits = -9",
];

let target: ReusedDatabase;
let uses = 0;
// A connection keeps the plans of every temporary function that it has run, and so gets slower with each seed.
beforeEach(async () => {
  if (uses++ % 10 > 0) return;
  await target?.close();
  target = await reusedDatabase();
});
afterAll(() => target?.close());

/** Gives these models a column that the writers count in, and others whose values read differently under other settings. */
function withFields(design: Design, modelIds: string[], fields: [name: string, type: string, value: string][]): Design {
  let result = design;
  for (const modelId of modelIds)
    for (const [name, type, value] of fields)
      result = addField(result, modelId, {
        id: `${modelId}-${name}`,
        name,
        type: parseType(type),
        default: { kind: "value", value },
      });
  return result;
}

/** A writer finds its table by the oid, so that a rename is no failure. It gets a new name at its next try. */
async function count(client, oid: number) {
  const [{ name }] = (await client.query(`SELECT ${oid}::regclass::text AS name`)).rows;
  const { rowCount } = await client
    .query(`UPDATE ${name} SET tally = tally + 1 WHERE tableoid = ${oid} AND id = (SELECT min(id) FROM ${name})`)
    .catch(async (error) => {
      const [now] = (await client.query(`SELECT ${oid}::regclass::text AS name`)).rows;
      return now.name === name ? Promise.reject(error) : { rowCount: 0 };
    });
  return rowCount === 1 || count(client, oid);
}

test.for(chosenSeeds() ?? USUAL)("seed %i: beside writers, interrupted, changed by hand and reverted", async (seed) => {
  const random = new Randomness(seed);
  const drawn = random.design();
  const redrawn = random.edited(drawn, 2 + random.below(10));
  const roots = (design: Design) => design.models.filter(({ parentId }) => !parentId).map(({ id }) => id);
  const lasting = roots(drawn).filter((id) => roots(redrawn).includes(id));
  const design = withFields(drawn, lasting, [
    ["tally", "integer", "0"],
    ["seen", "timestamp", "2024-03-04 05:06:07"],
    ["tags", "text[]", "{}"],
  ]);
  const edited = withFields(redrawn, lasting, [
    ["tally", "integer", "0"],
    ["seen", "timestamptz", "2024-03-04 05:06:07+00"],
  ]);
  const { database, sql } = target;
  await target.load();
  await applyUpgrade(drawn, database);
  await sql(random.rows(compile(drawn)));
  await applyUpgrade(design, database);
  const tables = compile(design)
    .tables.filter(({ origin }) => lasting.includes(origin.id))
    .map(quoteQualified);
  const inEach = (statement: (table: string) => string) => sql(tables.map(statement).join(";"));
  await inEach((table) => `UPDATE ${table} SET tags = ARRAY['a', NULL]`);
  const isBlocked = (await planUpgrade(edited, database, PATIENT)).blockers.length > 0;
  // What blocks an upgrade is the other random test's concern.
  if (isBlocked || tables.length === 0) return expect(USUAL.filter((usual) => usual !== 2)).not.toContain(seed);
  const [before, entries] = [await snapshotOf(target), (await readHistory(database)).length];

  const oids = await sql(`SELECT unnest(ARRAY[${tables.map(quoteText)}])::regclass::oid::int AS oid`);
  const writers = await startWriters(target.url, 2, async (client, number) => {
    await count(client, oids[number % oids.length].oid);
    await client.query("SELECT pg_sleep(0.01)");
  });
  const online = random.below(3) > 0;
  if (online) {
    const killed = killedAt(target, COMMITS, 2 + random.below(12));
    await applyUpgrade(edited, killed, { ...PATIENT, online }).catch(({ message }) =>
      expect(message).toMatch(/^The connection was lost/),
    );
  }
  const isFinished = !online || random.below(4) > 0;
  if (isFinished) {
    expect(await applyUpgrade(edited, database, { ...PATIENT, online })).toMatchObject({ status: "applied", held: 0 });
    expect((await planUpgrade(edited, database)).steps).toEqual([]);
  }
  const made = (await readHistory(database)).length - entries;
  expect(made).toBeLessThanOrEqual(1);

  const [{ name: marked }] = await sql(`SELECT ${oids[0].oid}::regclass::text AS name`);
  await sql(
    `ALTER TABLE ${marked} ADD by_hand text; UPDATE ${marked} SET by_hand = 'mine'; CREATE INDEX by_hand ON ${marked} (by_hand)`,
  );
  await database.withSession(async (session) => {
    for (const setting of OTHER_SETTINGS) await session.execute(`SET ${setting}`);
  });
  const reverted = await (made > 0 ? applyRevert(database, PATIENT) : undefined)?.catch((error) => error);
  await database.withSession((session) => session.execute("RESET ALL"));
  const { done, failures } = await writers.stop();
  if (reverted) expect([reverted.status ?? reverted.message, reverted.plan?.blockers]).toEqual(["applied", []]);
  expect(failures).toEqual([]);

  const [{ tally, mine }] = await sql(
    `SELECT (${tables.map((table) => `(SELECT sum(tally) FROM ${table})`).join(" + ")})::int AS tally,
       (SELECT count(*)::int FROM ${tables[0]} WHERE by_hand = 'mine') AS mine`,
  );
  expect({ tally, mine }).toEqual({ tally: done.length, mine: ROWS });
  expect(await sql("SELECT FROM pg_class WHERE relname = 'by_hand'")).toHaveLength(1);
  await sql(`ALTER TABLE ${tables[0]} DROP by_hand`);
  await inEach((table) => `UPDATE ${table} SET tally = 0`);
  // A label that had to commit first outlasts an interruption that came before the journal's entry.
  const judged = ({ schema, checksums }) => (made > 0 ? { schema, checksums } : checksums);
  expect(judged(await snapshotOf(target))).toEqual(judged(before));
});
