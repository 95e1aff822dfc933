import { readdirSync } from "node:fs";
import { beforeAll, expect, test } from "vitest";
import { importDatabase } from "../import/database";
import { dumpOf, without } from "../testing/dump";
import { type ReusedDatabase, reusedDatabase } from "../testing/reused-database";
import { scratchSessions } from "../testing/scratch-session";
import { NEWEST } from "../testing/server";
import { choicesOf, readCases } from "../testing/upgrade-case";
import { reviewChange } from "./review";
import { reviewSql } from "./script";

const FOLDER = new URL("../engines/postgres/fixtures/cases/", import.meta.url);
/** These turn on what a database has and its source does not tell. */
const NEED_THE_DATABASE = [
  "extension-stays",
  "partitions-stay",
  "unlisted-stay",
  "unlisted-view-put-back",
  "enum-keeps-owner",
  "replica-identity-stays",
  "other-schema-stays",
  // Whether a partition is empty.
  "new-partition-names-its-not-nulls",
  "only-an-empty-partition-takes-its-parents-names",
  "check-is-valid-on-the-later-partition",
];
/** What is blocked or held is so for its rows, or for want of an approval, and a diff knows neither. */
const cases = readdirSync(FOLDER)
  .flatMap((file) => readCases(new URL(file, FOLDER)))
  .filter(({ name }) => !NEED_THE_DATABASE.includes(name))
  .filter(({ expect: outcome, since = "14" }) => ["upgraded", "nothing"].includes(outcome) && Number(since) <= NEWEST);
const scratch = scratchSessions();
let target: ReusedDatabase;
beforeAll(async () => {
  target = await reusedDatabase();
  return () => target.close();
});

test.each(cases.map((one) => [one.name, one] as const))(
  "the plain SQL of a diff upgrades: %s",
  async (_name, given) => {
    const load = async (sql = "") => {
      await target.load(sql);
      return (await importDatabase(target.database, given.name)).design;
    };
    const to = await load(given["after.sql"]);
    const built = given.expect === "upgraded" ? await dumpOf(target) : undefined;
    const from = await load(given.before);
    const review = await reviewChange(from, to, { ...choicesOf(given.flags), allowDestructive: true }, await scratch());
    expect(review.blockers).toEqual([]);
    if (!built) return expect(review.steps).toEqual([]);

    await target.sql(reviewSql(review));
    const compared = (dump) => (given.leaves ? without(dump, new RegExp(given.leaves)) : dump);
    expect(compared(await dumpOf(target))).toEqual(compared(built));
    for (const query of given.then?.split("\n").filter(Boolean) ?? []) {
      expect(Object.values((await target.sql(`BEGIN; ${query}`))[0] ?? {}), query).toEqual([true]);
      await target.sql("ROLLBACK");
    }
  },
);
