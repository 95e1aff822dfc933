import { expect, test } from "vitest";
import { outcomeOf } from "../../schema/consequences";
import { leaveFamily } from "../../schema/refactorings/families";
import { sqliteFile } from "../../testing/engines/sqlite";
import { model, sketch } from "../../testing/sketch";
import { openEngine } from "..";

test("a subclass does not leave its family while its rows are there", async () => {
  const database = await sqliteFile();
  const engine = openEngine(database.url);
  const design = {
    ...sketch(model("Pet"), model("Dog", [], { parentId: "Pet" }), model("Cat", [], { parentId: "Pet" })),
    dialect: "sqlite" as const,
  };
  await engine.applyUpgrade(design);
  await database.run("INSERT INTO pets (type) VALUES ('Dog'), ('Cat')");
  const left = outcomeOf(design, leaveFamily(design, design.models[1])).design;
  expect((await engine.planUpgrade(left)).blockers).toMatchObject([
    { message: expect.stringMatching(/^Dog is to be in dogs, but 1 row of it is in pets/) },
  ]);
  await database.run("UPDATE pets SET type = 'Pet' WHERE type = 'Dog'");
  expect(await engine.applyUpgrade(left)).toMatchObject({ status: "applied", held: 0 });
});
