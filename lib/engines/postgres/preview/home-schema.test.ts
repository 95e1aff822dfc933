import { expect, test } from "vitest";
import { followRenames } from "../../../schema/renames";
import { testDatabase } from "../../../testing/database";
import { designFrom } from "../../../testing/design-from";
import { openEngine } from "../..";

const PINS = `CREATE TYPE tone AS ENUM ('red', 'blue');
  CREATE TABLE pins (id int PRIMARY KEY, tone tone DEFAULT 'red' CHECK (tone <> 'blue'::tone OR id > 1))`;

test("one design is applied to the schemas that URLs choose, and none takes another's tables", async () => {
  const design = await designFrom(PINS);
  const { url, sql } = await testDatabase("CREATE TABLE neighbours (id int)");
  const [north, south] = [
    openEngine(`${url}?schema=north`),
    openEngine(`${url}?options=-c%20search_path%3DSouth,public`),
  ];
  const tables = async () =>
    (
      await sql(
        "SELECT schemaname || '.' || tablename AS name FROM pg_tables WHERE schemaname !~ '^(pg_|info|model)' ORDER BY 1",
      )
    ).map(({ name }) => name);
  for (const engine of [north, south]) await engine.applyUpgrade(design, { allowDestructive: true });
  expect(await tables()).toEqual(["north.pins", "public.neighbours", "south.pins"]);
  expect((await north.planUpgrade(design)).steps).toEqual([]);
  await expect(north.planRevert()).rejects.toThrow("last upgrade was in south");

  await openEngine(url).applyUpgrade(design);
  await sql("INSERT INTO north.pins VALUES (7)");
  const renamed = followRenames(design, { ...design, models: [{ ...design.models[0], table: "tacks" }] });
  await north.applyUpgrade(renamed, { allowDestructive: true });
  expect(await sql("SELECT * FROM north.tacks")).toEqual([{ id: 7, tone: "red" }]);
  await north.applyRevert();
  expect(await tables()).toEqual(["north.pins", "public.neighbours", "public.pins", "south.pins"]);
});

test("SQL that was written for public is refused by name, unless the design names the schema itself", async () => {
  const sql = "CREATE SCHEMA app; CREATE TABLE app.pins (id int); CREATE VIEW ones AS SELECT 1 AS one";
  const [design, { url }] = [await designFrom(sql), await testDatabase(sql)];
  expect((await openEngine(`${url}?schema=app`).planUpgrade(design)).steps).toEqual([]);
  await expect(openEngine(`${url}?schema=other`).planUpgrade(design)).rejects.toThrow(
    /schema other, by schema= or search_path, but the view ones is SQL written for public/,
  );
});
