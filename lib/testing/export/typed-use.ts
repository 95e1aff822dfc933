// Compiled against the export of `fullDesign`, and never run. Each expected error fails the build if it is not one.
import { eq } from "drizzle-orm";
import { drizzle as overPg } from "drizzle-orm/node-postgres";
import { drizzle as overPglite } from "drizzle-orm/pglite";
import * as schema from "./db";
import {
  Cat,
  Dog,
  database,
  Invoice,
  Letter,
  Line,
  Mammal,
  type Note,
  type NoteSubject,
  Person,
  Pet,
  type PetRow,
  type Profile,
  type Reminder,
  type Tag,
  transaction,
  useDatabase,
  Visit,
  withDatabase,
} from "./db";
import { dogFactory } from "./db/factories";

type Same<One, Other> = (<T>() => T extends One ? 1 : 2) extends <T>() => T extends Other ? 1 : 2 ? true : false;
declare function isExactly<Wanted>(): <Given>(
  value: Given,
  ...mismatch: Same<Given, Wanted> extends true ? [] : [never]
) => void;

export async function whatCompiles(owner: Person, note: Note, row: PetRow, pointed: NoteSubject) {
  const db = overPg("postgres://", { schema });
  useDatabase(db);
  useDatabase(overPglite());
  await db.transaction((tx) => withDatabase(tx, () => Pet.count()));
  await transaction((tx) => tx.select().from(schema.pets));
  isExactly<Dog[]>()(Dog.fromRows(await database().select().from(schema.pets).where(Dog.scope)));
  isExactly<string | undefined>()((await db.query.pets.findFirst({ with: { owner: true } }))?.owner.name);

  isExactly<Dog>()(await Dog.create({ name: "Rex", breed: "collie", owner }));
  isExactly<Dog>()(await Pet.create({ type: "Dog", name: "Rex", breed: "collie", owner }));
  isExactly<Cat>()(Mammal.build({ type: "Cat", name: "Tom" }));
  isExactly<Reminder>()(await Letter.create({ kind: "Reminder", title: "Pay", type: "airmail" }));
  await Person.create({ name: "Ann", bio: "Vet", pets: [{ name: "Pip" }, { type: "Cat", name: "Tom", lives: 3 }] });
  for (const pet of await Pet.findMany({ with: { notes: true, owner: { with: { profile: true } } } })) {
    if (pet instanceof Dog) isExactly<string>()(pet.breed);
    isExactly<Note[]>()(pet.notes.loaded);
    isExactly<Profile | null>()(pet.owner.loaded.profile.loaded);
    isExactly<string>()(pet.greet());
  }
  isExactly<Dog | Cat | Invoice>()(await note.subject());
  isExactly<Person | null>()(await owner.mentor());
  isExactly<string | null>()(owner.bio);
  isExactly<Dog | null>()(await Dog.findBy({ owner, breed: ["collie", "pug"] }));
  isExactly<Cat>()(await (await Dog.find(1)).becomes(Cat, { lives: 2 }));
  isExactly<string>()((await Invoice.find(1)).heading);
  isExactly<Dog>()(await dogFactory.create({ breed: "pug" }));
  await Line.find({ invoiceId: 1, position: 2 });
  await Mammal.findMany({ where: eq(schema.pets.name, "Rex"), orderBy: { name: "desc" }, limit: 1 });
  if (row.type === "Dog") isExactly<string>()(row.breed);
  if (pointed.subjectType === "Invoice") isExactly<number>()(pointed.subject.cents);
}

export async function whatDoesNot(owner: Person, pet: Pet, dog: Dog, invoice: Invoice, note: Note, tag: Tag) {
  // @ts-expect-error A dog requires a breed.
  await Dog.create({ name: "Rex", owner });
  // @ts-expect-error So it does when its type names it.
  await Pet.create({ type: "Dog", name: "Rex", owner });
  // @ts-expect-error A dog has no lives.
  await Pet.create({ type: "Dog", name: "Rex", breed: "pug", lives: 9 });
  // @ts-expect-error A cat is no dog.
  await Dog.create({ type: "Cat", name: "Tom" });
  // @ts-expect-error It is abstract.
  await Mammal.create({ name: "Rex" });
  // @ts-expect-error Only dogs have a breed.
  pet.breed;
  // @ts-expect-error Nor can other pets be found by it.
  await Pet.findBy({ breed: "pug" });
  // @ts-expect-error The breed of a dog is never null.
  await dog.update({ breed: null });
  // @ts-expect-error The type changes through `becomes`.
  dog.type = "Dog";
  // @ts-expect-error The database computes it.
  invoice.euros = "1";
  // @ts-expect-error It is no label of the enum.
  invoice.state = "lost";
  // @ts-expect-error A person is no target of a note.
  await note.subject.set(owner);
  // @ts-expect-error A note needs its subject.
  await note.subject.set(null);
  // @ts-expect-error It was not asked for.
  pet.notes.loaded;
  // @ts-expect-error There is no such association.
  await Pet.findMany({ with: { toys: true } });
  // @ts-expect-error The source type is Pet.
  await tag.pets.add(invoice);
  // @ts-expect-error There is no one pet to add the note to.
  await owner.petNotes.add(note);
  // @ts-expect-error The key is a uuid.
  await Letter.find(1);
  // @ts-expect-error It has no key.
  await Visit.find(1);
}
