import { expect, test } from "vitest";
import { autoUpgrade, history } from "..";
import { testDatabase } from "../testing/database";
import { importedModel, model, sketch } from "../testing/sketch";

test("of instances that start at once, one upgrades, and all go on with the new schema", async () => {
  const { url: db, sql } = await testDatabase("CREATE TABLE strays (n int)");
  const start = async () => {
    const outcome = await autoUpgrade(sketch(model("Pet", ["name"])), { db });
    await sql("INSERT INTO pets (name) VALUES ('Rex')");
    return outcome;
  };
  const outcomes = await Promise.all([start(), start(), start(), start()]);
  expect(outcomes.map(({ applied, held }) => `${applied} ${held}`).sort()).toEqual(["0 1", "0 1", "0 1", "1 1"]);
  expect(await history({ db })).toHaveLength(1);
});

test("a blocker stops the app's start", async () => {
  const { url: db } = await testDatabase("CREATE TABLE pets (id int PRIMARY KEY); INSERT INTO pets VALUES (1)");
  await expect(autoUpgrade(sketch(importedModel("Pet", ["name!"])), { db })).rejects.toThrow(
    /blocked, and nothing has changed. pets.name/,
  );
});

test("an old instance starts, changes nothing and says why, also where it may destroy", async () => {
  const { url: db, sql } = await testDatabase();
  const [old, next] = [sketch(model("Pet", ["name"])), sketch(model("Pet", ["name", "nick"]))];
  await autoUpgrade(old, { db });
  await autoUpgrade(next, { db });
  const said: string[] = [];
  const outcome = await autoUpgrade(old, { db, destructive: true, onHeld: (message) => said.push(message) });
  expect(outcome).toMatchObject({ applied: 0, held: 1 });
  expect(said).toEqual([
    expect.stringMatching(/^Modelwright changed nothing. This is the schema of upgrade 1, which upgrade 2/),
  ]);
  expect(await sql("SELECT nick FROM pets")).toEqual([]);
});
