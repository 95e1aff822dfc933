import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import type { Design } from "../../design/design";
import { setStorage } from "../../design/edit/polymorphism";
import { removeParts } from "../../design/edit/removal";
import { renamePart } from "../../design/edit/rename";
import type { Edit } from "../../design/edit/revise";
import { compile } from "../../schema/compile";
import { outcomeOf } from "../../schema/consequences";
import { linkOf } from "../../testing/editing";
import { sqliteFile } from "../../testing/engines/sqlite";
import { designOf, engineOf, stateOf } from "../../testing/engines/trial";
import { model, sketch } from "../../testing/sketch";
import { planDifference } from "../common/preview/between";
import { creationSql, sqliteSql } from "./plan";

const ZOO: Design = {
  ...sketch(
    model("Pet", ["name:text", "nick:text"]),
    model("Dog", [], { parentId: "Pet" }),
    model("Cat", [], { parentId: "Pet" }),
    model("Shop", ["city:text"]),
    model("Note", [], {
      associations: [
        { kind: "polymorphic", id: "subject", name: "subject", targetIds: ["Pet", "Shop"], storage: "pair" },
      ],
    }),
  ),
  dialect: "sqlite",
};
const TYPES = "SELECT group_concat(type) FROM pets NOT INDEXED";

function edited(design: Design, ...edits: Edit[]): Design {
  return edits.reduce((before, edit) => outcomeOf(before, edit(before)).design, design);
}

const named =
  (id: string, name: string): Edit =>
  (design) =>
    renamePart(design, id, name);

async function zoo() {
  const database = await sqliteFile();
  const engine = engineOf(database);
  const apply = async (design: Design, choices = {}) => {
    const outcome = await engine.applyUpgrade(design, choices);
    expect(outcome.plan.blockers).toEqual([]);
    return outcome;
  };
  await apply(ZOO);
  await database.run(`INSERT INTO pets (id, type, name, nick) VALUES (1, 'Dog', 'Rex', 'r'), (2, 'Cat', 'Tom', ''); INSERT INTO shops VALUES (1, NULL);
    INSERT INTO notes (subject_type, subject_id) VALUES ('Pet', 2), ('Shop', 1)`);
  return { ...database, engine, apply };
}

test("ids settle swapped names, of columns and of stored types, and a revert swaps later rows back too", async () => {
  const { engine, apply, value, run } = await zoo();
  const swap = (one: [string, string], other: [string, string]) => [
    named(one[0], "Spare"),
    named(other[0], one[1]),
    named(one[0], other[1]),
  ];
  const design = edited(
    ZOO,
    ...swap(["Dog", "Dog"], ["Cat", "Cat"]),
    ...swap(["Pet-name", "name"], ["Pet-nick", "nick"]),
  );
  await apply(design);
  expect([await value(TYPES), await value("SELECT nick FROM pets")]).toEqual(["Cat,Dog", "Rex"]);
  expect((await engine.planUpgrade(design)).steps).toEqual([]);
  await run("INSERT INTO pets (type) VALUES ('Cat')");
  await engine.applyRevert();
  expect([await value(TYPES), await value("SELECT name FROM pets")]).toEqual(["Dog,Cat,Dog", "Rex"]);
  expect((await engine.planUpgrade(ZOO)).steps).toEqual([]);
});

test("rows follow a renamed model, a deleted subclass and an association that changes its storage", async () => {
  const database = await zoo();
  const { engine, apply, value, run } = database;
  const before = await stateOf(database);
  const renamed = edited(ZOO, named("Pet", "Animal"), (design) =>
    removeParts(design, ["Dog"], new Map([["Dog", "Cat"]])),
  );
  await apply(renamed);
  expect([
    await value("SELECT group_concat(type) FROM animals"),
    await value("SELECT subject_type FROM notes"),
  ]).toEqual(["Cat,Cat", "Animal"]);
  const keyed = edited(renamed, (design) => setStorage(design, "Note", linkOf(design, "subject"), "keys"));
  await run("INSERT INTO notes VALUES (9, 'Stray', 1)");
  expect((await engine.planUpgrade(keyed, { allowDestructive: true })).blockers).not.toEqual([]);
  await run("DELETE FROM notes WHERE id = 9");
  await apply(keyed, { allowDestructive: true });
  expect(await value("SELECT group_concat(quote(subject_animal_id) || quote(subject_shop_id)) FROM notes")).toBe(
    "2NULL,NULL1",
  );
  await engine.applyRevert();
  await engine.applyRevert();
  expect(await stateOf(database)).toEqual(before);
});

test("a step waits if it undoes a change by hand or a later release, and the design can take the change over", async () => {
  const { engine, apply, run } = await zoo();
  await run("ALTER TABLE shops DROP city");
  const later = { ...ZOO, models: [...ZOO.models, model("Vet")] };
  const { plan } = await apply(later, { allowDestructive: true, isUnattended: true });
  expect(plan.steps.map(({ summary, undoes, held }) => [summary, undoes, held])).toEqual([
    ["Create Vet (table vets)", undefined, false],
    ["Add Shop.city", "handChange", true],
  ]);
  const [step] = (await engine.planUpgrade(later)).steps;
  expect(step?.undoes).toBe("handChange");
  const { kept } = await engine.withoutStep(later, step?.id ?? "");
  expect(kept.tables.find(({ name }) => name === "shops")?.columns.map(({ name }) => name)).toEqual(["id"]);
  const old = await apply(ZOO, { allowDestructive: true, isUnattended: true });
  expect(old.plan.steps.map(({ undoes, held }) => [undoes, held])).toEqual(Array(2).fill(["laterRelease", true]));
});

test("an upgrade of some models leaves the others, and the journal still knows them", async () => {
  const { apply, value } = await zoo();
  const design = { ...edited(ZOO, named("Pet-name", "title"), named("Shop-city", "town")), formerNames: {} };
  const summaries = async (choices = {}) => (await apply(design, choices)).plan.steps.map(({ summary }) => summary);
  expect(await summaries({ only: ["Shop"] })).toEqual(["Rename Shop.city to town"]);
  expect(await summaries()).toEqual(["Rename Pet.name to title"]);
  expect(await value("SELECT title FROM pets")).toBe("Rex");
});

test("kept data can be read, downloaded and purged, and a revert then says what is lost", async () => {
  const { engine, apply, run, value } = await zoo();
  await run("INSERT INTO pets (id, nick) VALUES (3, x'00ff'), (4, NULL), (5, CAST(x'61ff' AS text))");
  await apply(
    edited(ZOO, (design) => removeParts(design, ["Pet-nick"])),
    { allowDestructive: true, by: "ci" },
  );
  const [entry] = await engine.readHistory();
  expect(entry).toMatchObject({ id: 2, state: "applied", by: expect.stringMatching(/^ci/), kept: [{ rows: 5 }] });
  expect(entry?.kept[0]?.bytes).toBeGreaterThan(0);
  const item = { entryId: 2, place: 0 };
  expect(await engine.readKept(item, { offset: 1, limit: 1 })).toMatchObject({
    columns: ["id", "nick"],
    rows: [["2", ""]],
    total: 5,
  });
  let csv = "";
  await engine.downloadKept(item, (text) => {
    csv += text;
  });
  expect(csv).toBe('id,nick\n1,r\n2,""\n3,\\x00ff\n4,\n5,a\uFFFD\n');
  await engine.purgeKept(2);
  expect(await value("SELECT count(*) FROM sqlite_schema WHERE name LIKE '%kept%'")).toBe("0");
  expect((await engine.applyRevert()).plan.notes).toEqual([expect.stringContaining("have been purged")]);
});

test("the scripts of a plan, of a difference and of an export do what an apply does", async () => {
  const design = edited(ZOO, named("Dog", "Hound"), named("Pet-name", "title"), (one) =>
    removeParts(one, ["Pet-nick"]),
  );
  const [applied, scripted, diffed] = [await zoo(), await zoo(), await zoo()];
  const [choices, before] = [{ allowDestructive: true }, await stateOf(scripted)];
  await applied.apply(design, choices);
  await scripted.run((await scripted.engine.upgradeScript(design, choices)).script);
  const { units } = await planDifference(sqliteSql, ZOO, design, choices);
  await diffed.run(sqliteSql.script(units.flatMap(({ statements }) => statements)));
  expect([await stateOf(scripted), await stateOf(diffed)]).toEqual(Array(2).fill(await stateOf(applied)));
  expect(await (await sqliteFile(creationSql(compile(design)))).facts()).toEqual(await applied.facts());
  await scripted.engine.applyRevert();
  expect(await stateOf(scripted)).toEqual(before);
});

test("a journal of format 1 opens and reverts, and one of a later format is refused", async () => {
  const database = await sqliteFile(readFileSync(new URL("fixtures/journal-format-1.sql", import.meta.url), "utf8"));
  const engine = engineOf(database);
  expect((await engine.readHistory()).map(({ id, kept }) => [id, kept.length])).toEqual([
    [2, 3],
    [1, 0],
  ]);
  expect(await engine.applyRevert()).toMatchObject({ status: "applied", held: 0 });
  expect(await database.value("SELECT group_concat(type || name || nick) || (SELECT city FROM shops) FROM pets")).toBe(
    "DogRexr,CatTomtOslo",
  );
  await database.run("UPDATE modelwright_journal SET format = 2");
  await expect(engine.planUpgrade(await designOf(database))).rejects.toThrow("has format 2");
});
