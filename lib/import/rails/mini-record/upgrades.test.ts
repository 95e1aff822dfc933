import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { applyUpgrade, planUpgrade } from "../../../engines/postgres";
import { testDatabase } from "../../../testing/database";
import { importRuby } from "../../../testing/ruby";
import { choicesOf, readCases } from "../../../testing/upgrade-case";

const PROBES = readFileSync(new URL("../fixtures/probes.sql", import.meta.url), "utf8");
const cases = readCases(new URL("../fixtures/mini-record.cases", import.meta.url));

test.each(cases.map((one) => [one.name, one]))("%s", async (_name, given) => {
  const { database, sql } = await testDatabase(given.before);
  if (given.expect !== "nothing") {
    const outcome = await applyUpgrade((await importRuby(given["after.rb"])).design, database, choicesOf(given.flags));
    expect(outcome.status).toBe("applied");
    expect(outcome.held > 0).toBe(given.expect === "held");
  }
  // Imported afresh, as on each start of an app, the models have new ids.
  const { steps, blockers } = await planUpgrade((await importRuby(given["after.rb"])).design, database);
  expect(steps.filter(({ held }) => given.expect !== "held" || !held)).toEqual([]);
  expect(blockers).toEqual([]);
  for (const line of given.then?.split("\n").filter(Boolean) ?? []) {
    const rows = await sql(PROBES + line.replace(/\b(type_of|index_on|target_of)\(/g, "pg_temp.$&"));
    expect(rows.flatMap(Object.values), line).toEqual([true]);
  }
});
