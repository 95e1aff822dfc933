import { inspect } from "node:util";
import { eq, sql } from "drizzle-orm";
import { expect, test } from "vitest";
import type { LoadedExport } from "./running";

export function recordTests({ code, factories, events, rows, statementsOf }: LoadedExport, driver: string) {
  const { Cat, Document, Dog, Invoice, Letter, Line, Mammal, Note, Person, Pet, Puppy, Reminder, Tagging, Visit } =
    code;
  const { catFactory, dogFactory, personFactory, petFactory, puppyFactory } = factories;
  const names = (records) => records.map((record) => record.name);

  test("a family is complete, though the user's file was imported first", () => {
    expect(Pet.descendants).toEqual([Mammal, Dog, Puppy, Cat]);
    expect(Puppy.ancestors).toEqual([Dog, Mammal, Pet]);
    expect(Document.descendants).toEqual([Invoice, Letter, Reminder]);
  });

  test("creates, finds, updates, reloads and destroys", async () => {
    const ann = await Person.create({ name: "Ann" });
    expect(ann).toMatchObject({ id: 1, role: "member", age: null, isNewRecord: false });
    await (await Person.find(1)).update({ age: 40 });
    ann.name = "Unsaved";
    expect(await ann.reload()).toMatchObject({ name: "Ann", age: 40 });
    await ann.destroy();
    await expect(Person.find(1)).rejects.toThrow(code.RecordNotFound);
    await expect(ann.save()).rejects.toThrow("was destroyed");
  });

  test("finds by fields, counts, orders and pages", async () => {
    for (const [name, age] of [
      ["Cy", 30],
      ["Al", null],
      ["Bo", 30],
      ["Di", 5],
    ])
      await Person.create({ name, age });
    expect((await Person.findBy({ age: 30 }, { orderBy: { name: "asc" } })).name).toBe("Bo");
    expect(await Person.findBy({ name: "Ed" })).toBeNull();
    expect(await Person.count({ age: [5, null] })).toBe(2);
    expect(await Person.count({ name: [] })).toBe(0);
    expect(await Person.count({ name: ['A"l\\', "{Bo}", "Cy"] })).toBe(1);
    expect(names(await Person.findMany({ orderBy: { name: "desc" }, offset: 1, limit: 2 }))).toEqual(["Cy", "Bo"]);
    await expect(Person.findBy({ email: undefined })).rejects.toThrow("compared with undefined");
    await expect(Person.findMany({ limit: Number.NaN })).rejects.toThrow("whole number");
  });

  test("has composite keys, uuid keys and none", async () => {
    const invoice = await Invoice.create({ title: "June", cents: 250, lines: [{ position: 1 }, { position: 2 }] });
    expect([Number(invoice.euros), invoice.heading]).toEqual([2.5, "JUNE"]);
    await (await Line.find({ invoiceId: invoice.id, position: 2 })).update({ position: 3 });
    expect((await invoice.lines()).length).toBe(2);
    expect(await Line.count({ position: 3 })).toBe(1);
    const letter = await Letter.create({ kind: "Reminder", title: "Pay", type: "airmail" });
    expect(await Letter.find(letter.id)).toBeInstanceOf(Reminder);
    await expect((await Visit.create({})).update({ reason: "x" })).rejects.toThrow("Visit has no key");
  });

  test("refuses a number that may have been rounded, which would be another row's key", async () => {
    await rows("INSERT INTO vets VALUES (9007199254740992, 'Even'), (9007199254740993, 'Odd')");
    await expect(code.Vet.find(Number("9007199254740993"))).rejects.toThrow("too large");
  });

  test("writes only what changed, also in place, and keeps the timestamps", async () => {
    const past = new Date("2020-01-01");
    const ann = await Person.create({ name: "Ann", nicknames: ["A"], settings: { dark: false }, updatedAt: past });
    expect(ann.createdAt > past).toBe(true);
    expect([ann.settings, ann.changes]).toEqual([{ dark: false }, {}]);
    expect((await ann.save()).updatedAt).toEqual(past);
    ann.nicknames.push("Annie");
    expect(ann.changes).toEqual({ nicknames: { from: ["A"], to: ["A", "Annie"] } });
    await rows("UPDATE people SET age = 7");
    await ann.save();
    expect(await Person.find(ann.id)).toMatchObject({ age: 7, nicknames: ["A", "Annie"] });
    expect(ann.updatedAt > past).toBe(true);
  });

  test("refuses values that are no fields", () => {
    for (const json of ['{"save": 1}', '{"__proto__": {}}', '{"$state": {}}', '{"nope": 1}'])
      expect(() => Person.build(JSON.parse(json))).toThrow("has no field");
    expect(() => Invoice.build({ euros: "1" })).toThrow("has no field");
  });

  test("keeps a subclass to its rows, and gives each row its own class", async () => {
    const [, dog, puppy, cat] = [
      await petFactory.create(),
      await dogFactory.create(),
      await puppyFactory.create(),
      await catFactory.create(),
    ];
    expect((await Pet.findMany({ orderBy: { id: "asc" } })).map((pet) => pet.constructor)).toEqual([
      Pet,
      Dog,
      Puppy,
      Cat,
    ]);
    expect(names(await Dog.findMany({ orderBy: { id: "asc" } }))).toEqual([dog.name, puppy.name]);
    expect([await Mammal.count(), await Cat.count(sql`false or true`)]).toEqual([3, 1]);
    await expect(Dog.find(cat.id)).rejects.toThrow(`No Dog has id ${cat.id}.`);
    expect(await rows(`SELECT type FROM pets WHERE id = ${puppy.id}`)).toEqual([{ type: "young dog" }]);
    expect(() => Dog.build({ type: "Cat" })).toThrow("Cat is not a kind of Dog.");
    expect(() => Mammal.build()).toThrow("abstract");
  });

  test("reads no type as the base model, as it does an unknown one", async () => {
    await dogFactory.create();
    await rows("UPDATE pets SET type = NULL");
    expect((await Pet.findBy({ type: "Pet" })).constructor).toBe(Pet);
    await rows("UPDATE pets SET type = 'Ferret'");
    expect((await Pet.findMany()).map((pet) => [pet.constructor, pet.type])).toEqual([[Pet, "Ferret"]]);
  });

  test("becomes another class, and so do the type columns that name it", async () => {
    const cat = await catFactory.create();
    await Tagging.create({ tag: { label: "loud" }, item: cat });
    await expect(cat.becomes(Dog)).rejects.toThrow("breed is required");
    const dog = await cat.becomes(Dog, { breed: "pug" });
    expect([dog.constructor, (await Pet.find(cat.id)).constructor]).toEqual([Dog, Dog]);
    expect(await rows("SELECT item_type FROM taggings")).toEqual([{ item_type: "Dog" }]);
    await expect(dog.becomes(Invoice)).rejects.toThrow("do not share a table");
  });

  test("gives errors by field", async () => {
    await Person.create({ name: "Ann", email: "ann@example.com" });
    const bad = Person.build({ name: " ", email: "nowhere", age: 200, role: "king", password: "short", terms: false });
    expect(await bad.validate()).toBe(false);
    expect(bad.errors).toEqual({
      name: ["can't be blank", "is too short (at least 2 characters)"],
      email: ["is no address"],
      age: ["must be at most 150"],
      role: ["must be one of member, admin"],
      password: ["is too short (at least 8 characters)"],
      terms: ["must be accepted"],
    });
    await expect(Person.create({ name: "Bo", email: "ANN@example.com" })).rejects.toMatchObject({
      name: "ValidationError",
      errors: { email: ["has already been taken"] },
    });
    await (await Person.find(1)).update({ email: "Ann@example.com" });
    await expect(Dog.create({ name: "Satan" })).rejects.toMatchObject({
      errors: { owner: ["must exist"], breed: ["is required"], name: ["would upset the neighbours"] },
    });
  });

  test("holds uniqueness within its scope", async () => {
    const rex = await dogFactory.create({ name: "Rex" });
    await catFactory.create({ name: "Rex" });
    await expect(catFactory.create({ name: "Rex", ownerId: rex.ownerId })).rejects.toThrow(
      "name has already been taken",
    );
  });

  test("runs the user's hooks, accessors and methods, in subclasses too", async () => {
    const puppy = await puppyFactory.create({ name: " Pip " });
    await puppy.rename("Max");
    await puppy.destroy();
    expect(puppy.greet()).toBe("Max barks");
    expect(events.join("; ")).toBe(
      "beforeValidation; beforeSave null to Pip; afterSave Pip; beforeValidation; beforeSave Pip to Max; afterSave Max; beforeDestroy; afterDestroy",
    );
  });

  test("undoes all of a save whose hook throws, in memory too", async () => {
    const dog = dogFactory.build({ name: "Trouble" });
    await expect(dog.save()).rejects.toThrow("The hook refuses.");
    expect([await Person.count(), await Pet.count(), await Note.count()]).toEqual([0, 0, 0]);
    expect([dog.isNewRecord, (await dog.owner()).isNewRecord]).toEqual([true, true]);
    await dog.update({ name: "Good" });
    expect(await (await Dog.find(dog.id)).owner()).toBeInstanceOf(Person);
  });

  test("commits a transaction whole, and rolls back an inner one alone", async () => {
    const failing = (name) =>
      code.transaction(async () => {
        await Person.create({ name });
        throw new Error("No");
      });
    await code.transaction(async (tx) => {
      await Promise.all([Person.create({ name: "Ann" }), Person.create({ name: "Bo" })]);
      await expect(failing("Cy")).rejects.toThrow("No");
      await tx.update(code.people).set({ age: 1 }).where(eq(code.people.name, "Ann"));
    });
    await Promise.all([expect(failing("Di")).rejects.toThrow("No"), Person.create({ name: "Ed" })]);
    expect(names(await Person.findMany({ orderBy: { name: "asc" } }))).toEqual(["Ann", "Bo", "Ed"]);
    expect(names(await Person.findMany({ where: { age: 1 } }))).toEqual(["Ann"]);
  });

  test("goes down to plain Drizzle, and joins its transactions", async () => {
    const [dog] = [await dogFactory.create(), await catFactory.create()];
    const db = code.database();
    expect(names(Dog.fromRows(await db.select().from(code.pets).where(Dog.scope)))).toEqual([dog.name]);
    // Drizzle's own nested queries are SQL that MariaDB lacks.
    if (driver !== "MariaDB") {
      const owner = await db.query.people.findFirst({
        where: eq(code.people.id, dog.ownerId),
        with: { pets: true, profile: true, peopleByMentor: true },
      });
      expect(owner).toMatchObject({ pets: [{ type: "Dog" }], profile: null, peopleByMentor: [] });
    }
    const undone = db.transaction(async (tx) => {
      await code.withDatabase(tx, () => dog.destroy());
      tx.rollback();
    });
    await expect(undone).rejects.toThrow("Rollback");
    expect(await Dog.count()).toBe(1);
  });

  test("delegates an accessor to an association", async () => {
    const { id } = await Person.create({ name: "Ann", bio: "Vet" });
    const ann = await Person.find(id);
    expect([ann.bio, (await Person.create({ name: "Bo" })).bio]).toEqual(["Vet", null]);
    expect(ann.toJSON({ only: ["name", "bio"] })).toEqual({ name: "Ann", bio: "Vet" });
    await ann.update({ bio: "Surgeon" });
    expect(await rows("SELECT bio FROM profiles")).toEqual([{ bio: "Surgeon" }]);
    expect(await statementsOf(() => Person.findMany())).toHaveLength(2);
  });

  test("gives JSON with the type, without hidden fields, and by each record's own override", async () => {
    await Person.create({ name: "Ann", password: "long enough", pets: [{ type: "Dog", name: "Rex", breed: "pug" }] });
    const ann = await Person.find(1, { with: { pets: true } });
    expect(ann.passwordDigest).toBe("hash of long enough");
    expect(JSON.stringify(ann) + inspect(ann)).not.toMatch(/password|hash/);
    expect(inspect(ann)).toMatch(/^Person \{\s+id: 1,\s+name: 'Ann'/);
    expect(
      ann.toJSON({
        only: ["name", "passwordDigest"],
        include: { pets: { except: ["createdAt", "updatedAt", "lives"] } },
      }),
    ).toEqual({
      name: "Ann",
      pets: [
        { id: 1, type: "Dog", name: "Rex", ownerId: 1, coat: null, breed: "pug", weight: null, greeting: "Rex barks" },
      ],
    });
    expect(() => ann.toJSON({ except: ["emial"] })).toThrow('no field "emial"');
    expect(() => ann.toJSON({ include: { friends: true } })).toThrow("friends is not loaded");
  });

  test("has a factory for each model, which fills in required associations", async () => {
    expect(Object.keys(dogFactory.attributesFor())).toEqual(["name", "breed"]);
    expect(await dogFactory.build().validate()).toBe(true);
    await dogFactory.create({ owner: await personFactory.create() });
    expect([await Person.count(), await Pet.count()]).toEqual([1, 1]);
    for (const factory of Object.values(factories)) expect((await factory.create()).isNewRecord).toBe(false);
  });
}
