import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { planUpgrade } from "../../engines/postgres";
import { findProblems } from "../../schema/problems";
import { userFolder } from "../../testing/command-line";
import { testDatabase } from "../../testing/database";
import { loadSource } from "../source";

/** Its migration is what drizzle-kit 1.0.0-rc.6 generated from its schema. */
const PROJECT = join(import.meta.dirname, "fixtures", "release-1");
const MIGRATION = readFileSync(join(PROJECT, "drizzle", "20260101000000_first", "migration.sql"), "utf8");

test("code for Drizzle 1.0 gives the database that its drizzle-kit builds, names and all", async () => {
  const { design, skipped } = await loadSource(join(PROJECT, "schema.ts"));
  expect(skipped).toMatchObject([{ reason: expect.stringContaining("No migrations") }]);
  expect(findProblems(design).filter(({ severity }) => severity === "error")).toEqual([]);
  const { database } = await testDatabase(MIGRATION);
  expect((await planUpgrade({ ...design, adopt: undefined }, database)).steps).toEqual([]);
  const associations = design.models.flatMap((model) =>
    model.associations.map(({ kind, name }) => `${model.name} ${kind} ${name}`),
  );
  expect(associations).toEqual(
    expect.arrayContaining([
      "Silo belongsTo home",
      "Farm hasMany stores",
      "Farm hasManyThrough harvest",
      "Crop hasManyThrough growers",
    ]),
  );
});

test("its folder of migrations is read without a journal", async () => {
  const { skipped } = await loadSource(PROJECT);
  expect(skipped).toMatchObject([
    { text: "1 migration", reason: expect.stringContaining("as the migrations make them") },
  ]);
});

test("code that both releases take is read by the project's version, and a key keeps the name that either gave it", async () => {
  const code = `import { integer, pgTable } from "drizzle-orm/pg-core";
    export const a = pgTable("a", { id: integer().unique(), up: integer().references(() => a.id) });`;
  const read = async (version) => {
    const files = { "schema.ts": code, "package.json": JSON.stringify({ dependencies: { "drizzle-orm": version } }) };
    return (await loadSource(join(userFolder(files).folder, "schema.ts"))).design;
  };
  const { database } = await testDatabase(
    "CREATE TABLE a (id int UNIQUE, up int CONSTRAINT a_up_a_id_fkey REFERENCES a (id))",
  );
  const steps = async (design) => (await planUpgrade(design, database)).steps.length;
  const [old, next] = [await read("^0.45.1"), await read("^1.0.0-rc.6")];
  const strictly = (design) => steps({ ...design, adopt: undefined });
  expect([await strictly(next), await strictly(old), await steps(old)]).toEqual([0, 2, 0]);
});
