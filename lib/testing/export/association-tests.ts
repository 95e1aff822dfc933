import { expect, test } from "vitest";
import type { LoadedExport } from "./running";

export function associationTests({ code, factories, rows, statementsOf }: LoadedExport) {
  const { Dog, Invoice, Note, Person, Pet, Photo, Profile, Tag, Tagging, Vet, Visit } = code;
  const { catFactory, dogFactory, invoiceFactory, letterFactory, personFactory, puppyFactory } = factories;
  const names = (records) => records.map((record) => record.name);

  test("loads and assigns a belongs-to", async () => {
    const [dog, bo] = [await dogFactory.create(), await Person.create({ name: "Bo" })];
    const first = dog.ownerId;
    await dog.owner.set(bo);
    expect((await (await Dog.find(dog.id)).owner()).name).toBe("Bo");
    dog.ownerId = first;
    expect((await dog.owner()).id).toBe(first);
    expect(await Pet.count({ owner: bo })).toBe(1);
    expect(await Person.count({ mentor: null })).toBe(2);
    const puppy = await puppyFactory.create({ mother: dog });
    await expect(puppy.mother.set(await catFactory.create())).rejects.toThrow("mother takes Dog, not Cat.");
  });

  test("stores the base class or the subclass by choice, and reads both", async () => {
    const [dog, invoice] = [await dogFactory.create(), await invoiceFactory.create()];
    expect(dog.id).toBe(invoice.id);
    await dog.notes.create({ body: "base" });
    await invoice.notes.create({ body: "other" });
    await Tagging.create({ tag: { label: "x" }, item: dog });
    expect(await rows("SELECT subject_type, item_type FROM notes, taggings WHERE body = 'base'")).toEqual([
      { subject_type: "Pet", item_type: "Dog" },
    ]);
    await rows(`INSERT INTO notes (body, subject_type, subject_id) VALUES ('subclass', 'Dog', ${dog.id})`);
    const notes = await Note.findMany({ orderBy: { id: "asc" }, with: { subject: true } });
    expect(notes.map((note) => note.subject.loaded.constructor)).toEqual([Dog, Invoice, Dog]);
    expect((await dog.notes()).map((note) => note.body)).toEqual(["base", "subclass"]);
    await rows("UPDATE notes SET subject_type = 'Ferret'");
    await expect((await Note.find(1)).subject()).rejects.toThrow('Note.subjectType holds "Ferret"');
  });

  test("keeps one real key of a polymorphic association set", async () => {
    const photo = await Photo.create({ shows: await dogFactory.create() });
    const letter = await letterFactory.create();
    await photo.shows.set(letter);
    expect(await rows("SELECT shows_pet_id, shows_letter_id FROM photos")).toEqual([
      { shows_pet_id: null, shows_letter_id: letter.id },
    ]);
    expect((await (await Photo.find(photo.id)).shows()).title).toBe(letter.title);
    await photo.shows.set(null);
    expect(await (await photo.reload()).shows()).toBeNull();
  });

  test("replaces a has-one, and reads through it", async () => {
    const dog = await dogFactory.create({ owner: { name: "Ann", profile: { bio: "old" } } });
    await (await dog.owner()).profile.set(Profile.build({ bio: "new" }));
    expect(await rows("SELECT bio FROM profiles WHERE person_id IS NOT NULL")).toEqual([{ bio: "new" }]);
    expect((await dog.ownerProfile()).bio).toBe("new");
  });

  test("sets a has-one through, by way of the record in between", async () => {
    const dog = await dogFactory.create({ ownerProfile: { bio: "nested" } });
    await (await Dog.find(dog.id)).ownerProfile.set(Profile.build({ bio: "set" }));
    expect(await rows("SELECT bio FROM profiles WHERE person_id IS NULL")).toEqual([{ bio: "nested" }]);
    expect(await rows(`SELECT bio FROM profiles WHERE person_id = ${dog.ownerId}`)).toEqual([{ bio: "set" }]);

    const [bo, vet, other] = [
      await Person.create({ name: "Bo" }),
      await factories.vetFactory.create(),
      await factories.vetFactory.create(),
    ];
    for (const chosen of [vet, other]) await bo.favourite.set(chosen);
    expect([(await (await Person.find(bo.id)).favourite()).id, await Profile.count({ person: bo })]).toEqual([
      other.id,
      1,
    ]);
    await bo.favourite.set(null);
    expect([await bo.profile(), await Profile.count({ person: bo })]).toEqual([null, 0]);
  });

  test("moves members of a has-many, and refuses to orphan one that requires its owner", async () => {
    const [dog, cat] = [await dogFactory.create(), await catFactory.create()];
    const ann = await Person.find((await personFactory.create()).id, { with: { pets: true } });
    await ann.pets.add(dog, cat);
    expect([names(ann.pets.loaded), names(await ann.dogs())]).toEqual([[dog.name, cat.name], [dog.name]]);
    await expect(ann.pets.remove(dog)).rejects.toThrow("owner must exist");
    expect([dog.ownerId, await Pet.count({ owner: ann })]).toEqual([ann.id, 2]);
    await expect(ann.dogs.add(cat)).rejects.toThrow("dogs takes Dog, not Cat.");
  });

  test("adds to, removes from and sets a many-to-many, from both sides", async () => {
    const dog = await dogFactory.create({ vets: [{ name: "Al" }] });
    const [bo, cy] = [await Vet.create({ name: "Bo" }), await Vet.create({ name: "Cy" })];
    await dog.vets.add(bo, bo);
    await bo.pets.add(dog);
    expect(names(await (await dog.reload()).vets())).toEqual(["Al", "Bo"]);
    await dog.vets.set([bo, cy]);
    await cy.pets.remove(dog);
    expect(names(await dog.vets())).toEqual(["Bo"]);
    expect((await bo.pets())[0]).toBeInstanceOf(Dog);
    expect(await Vet.count()).toBe(3);
  });

  test("joins a model to itself, and clears join rows that have no foreign keys", async () => {
    const ann = await Person.create({ name: "Ann", friends: [{ name: "Bo" }] });
    const bo = await Person.findBy({ name: "Bo" });
    expect([names(await bo.admirers()), await bo.friends()]).toEqual([["Ann"], []]);
    await bo.destroy();
    expect([await rows("SELECT * FROM people_people"), await (await ann.reload()).friends()]).toEqual([[], []]);
  });

  test("goes through a polymorphic join to its source type", async () => {
    const [dog, cat] = [await dogFactory.create(), await catFactory.create()];
    const tag = await Tag.create({ label: "loud", pets: [dog] });
    await Tagging.create({ tag, item: await invoiceFactory.create() });
    await tag.pets.add(cat, dog);
    expect(names(await (await tag.reload()).pets())).toEqual([dog.name, cat.name]);
    await tag.pets.remove(dog);
    expect([names(await tag.pets()), await Tagging.count(), await Pet.count()]).toEqual([[cat.name], 2, 2]);
  });

  test("creates nested records together, or none", async () => {
    const pets = (body) => [{ name: "Pip" }, { type: "Dog", name: "Rex", breed: "pug", notes: [{ body }] }];
    await expect(Person.create({ name: "Ann", pets: pets(null) })).rejects.toMatchObject({
      errors: { "pets.1.notes.0.body": ["is required"] },
    });
    const twins = [1, 2].map((n) => ({ id: 7, name: `Twin ${n}` }));
    await expect(Person.create({ name: "Ann", pets: twins })).rejects.toThrow(code.DuplicateRecordError);
    expect([await Person.count(), await Pet.count()]).toEqual([0, 0]);
    const ann = await Person.create({ name: "Ann", pets: pets("Bites") });
    expect((await ann.petNotes()).map((note) => note.body)).toEqual(["Bites"]);
  });

  test("holds members back until a new owner is saved, from either side", async () => {
    const ann = Person.build({ name: "Ann" });
    const dog = await ann.dogs.create({ name: "Rex", breed: "pug" });
    expect(await Pet.count()).toBe(0);
    await dog.save();
    expect(names(await (await Person.find(ann.id)).pets())).toEqual(["Rex"]);
    const [bo, cy] = [Person.build({ name: "Bo" }), Person.build({ name: "Cy" })];
    await expect(bo.assign({ mentor: cy.assign({ mentor: bo }) }).save()).rejects.toThrow("Save one of them first");
  });

  test("loads eagerly in as many queries for 70,000 rows as for a few", async () => {
    const load = () => Note.findMany({ with: { subject: { with: { notes: true } } } });
    const loadPets = () =>
      Pet.findMany({ with: { vets: true, ownerProfile: true, owner: { with: { petNotes: true } } } });
    const addDog = () => dogFactory.create({ notes: [{ body: "a" }], vets: [{ name: "Al" }] });
    await addDog();
    await invoiceFactory.create({ notes: [{ body: "b" }] });
    const [few, fewPets] = [await statementsOf(load), await statementsOf(loadPets)];
    for (let count = 0; count < 3; count += 1) await addDog();
    expect(await statementsOf(loadPets)).toHaveLength(fewPets.length);
    await rows(`INSERT INTO notes (body, subject_type, subject_id)
      WITH RECURSIVE numbers (n) AS (SELECT 0 UNION ALL SELECT n + 1 FROM numbers WHERE n < 264)
      SELECT 'c', 'Invoice', 2 + high.n * 265 + low.n FROM numbers high, numbers low`);
    expect(await statementsOf(load)).toHaveLength(few.length);
    const [pet] = await loadPets();
    expect(await statementsOf(() => pet.vets())).toEqual([]);
  });

  test("applies the chosen action to polymorphic children, also below a foreign key's cascade", async () => {
    const dog = await dogFactory.create({ notes: [{ body: "goes" }] });
    const owner = await dog.owner();
    await invoiceFactory.create({ notes: [{ body: "stays" }] });
    await Visit.create({ about: dog });
    const pupil = await personFactory.create({ mentor: owner });
    const tagging = await Tagging.create({ tag: { label: "x" }, item: dog });
    await expect(owner.destroy()).rejects.toThrow("This Dog is the item of 1 Tagging record");
    expect([await Note.count(), (await pupil.reload()).taughtBy]).toEqual([2, owner.id]);
    await tagging.destroy();
    await owner.destroy();
    expect(await rows("SELECT body FROM notes")).toEqual([{ body: "stays" }]);
    expect(await rows("SELECT about_type, about_id FROM visits")).toEqual([{ about_type: null, about_id: null }]);
    expect([await Pet.count(), (await pupil.reload()).taughtBy]).toEqual([0, null]);
  });
}
