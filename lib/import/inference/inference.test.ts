import { expect, test } from "vitest";
import { checkDesign } from "../../design/file";
import { postgresRows } from "../../engines/postgres/inspect/rows";
import { compile } from "../../schema/compile";
import { findProblems } from "../../schema/problems";
import { isSameTable } from "../../schema/sameness";
import { testDatabase } from "../../testing/database";
import { OLDEST } from "../../testing/server";
import { importDatabase } from "../database";
import { acceptProposals, proposeModels } from ".";

const named = (list, name) => list.find((entry) => entry.name === name);

async function inferred(sql, options) {
  const { database } = await testDatabase(sql, OLDEST);
  const { design } = await importDatabase(database, "Test");
  const { proposals, unchecked } = await proposeModels(design, postgresRows(database), options);
  const accepted = checkDesign(acceptProposals(design, JSON.parse(JSON.stringify(proposals))));
  const [before, after] = [compile(design).tables, compile(accepted).tables];
  expect(after.filter((table) => !isSameTable(table, named(before, table.name)))).toEqual([]);
  expect(after).toHaveLength(before.length);
  expect(findProblems(accepted).filter(({ severity }) => severity === "error")).toEqual([]);
  expect(acceptProposals(accepted, proposals)).toEqual(accepted);
  const summaries = proposals.map(({ summary, likely }) => (likely ? summary : `${summary}?`));
  return { proposals, summaries, unchecked, accepted, database };
}

const PETS = `
  CREATE TABLE people (id serial PRIMARY KEY);
  INSERT INTO people SELECT generate_series(1, 5);
  CREATE TABLE pets (id serial PRIMARY KEY, type varchar, name text, breed text UNIQUE, walker_id int REFERENCES people, lives int, rare text);
  INSERT INTO pets (type, name, breed, walker_id) SELECT 'Dog', 'd', n, 1 FROM generate_series(1, 20) n;
  INSERT INTO pets (type, name, lives) SELECT 'Pets::Cat', 'c', 9 FROM generate_series(1, 20);
  INSERT INTO pets (type, name) VALUES (NULL, 'x'), ('Pet', 'y');
  UPDATE pets SET rare = 'once' WHERE id = 1;`;

test("proposes subclasses with the fields and associations that only their rows fill", async () => {
  const { proposals, accepted, database } = await inferred(PETS);
  expect(proposals).toMatchObject([
    {
      summary: "Pet has the subclasses Dog and PetsCat",
      likely: true,
      evidence: [
        "Of 42 rows read, pets.type holds “Dog” in 20 rows and “Pets::Cat” in 20 rows.",
        "Only Dog rows fill breed and walker_id.",
        "Only PetsCat rows fill lives.",
      ],
    },
  ]);
  const dog = named(accepted.models, "Dog");
  expect(dog.associations).toMatchObject([{ name: "walker" }]);
  expect(named(accepted.models, "Person").associations).toMatchObject([{ targetId: dog.id }]);
  expect(named(accepted.models, "PetsCat").storedAs).toBe("Pets::Cat");
  expect(named(accepted.models, "Pet").fields.map(({ name }) => name)).toEqual(["id", "type", "name", "rare"]);
  expect((await proposeModels(accepted, postgresRows(database))).proposals).toEqual([]);
});

test("proposes the targets whose tables have the stored ids", async () => {
  const { proposals, accepted } = await inferred(`${PETS}
    CREATE TABLE blog_posts (id bigint PRIMARY KEY); INSERT INTO blog_posts VALUES (7);
    CREATE TABLE photos (id bigint PRIMARY KEY);
    CREATE TABLE notes (subject_id bigint, subject_type text);
    INSERT INTO notes VALUES (1, 'Person'), (2, 'Person'), (7, 'Blog::Post'), (1, 'Dog'), (3, 'Photo');`);
  const pair = proposals.find(({ kind }) => kind === "polymorphic");
  expect(pair.summary).toBe("Note.subject is polymorphic, and points at Person, BlogPost and Pet");
  expect(pair.evidence).toContain("“Photo” is in 1 row, and no table of that name has those ids.");
  expect(named(accepted.models, "Note").associations).toMatchObject([{ kind: "polymorphic", stores: "subclass" }]);
  expect(named(accepted.models, "BlogPost")).toMatchObject({
    storedAs: "Blog::Post",
    associations: [{ name: "notes" }],
  });
});

test("names alone do not mislead", async () => {
  const { summaries } = await inferred(`
    CREATE TABLE events (id serial PRIMARY KEY, type int); INSERT INTO events (type) VALUES (1), (2);
    CREATE TABLE phones (type text, number text); INSERT INTO phones SELECT (ARRAY['home', 'work'])[n % 2 + 1], n FROM generate_series(1, 40) n;
    CREATE TABLE films (type text); INSERT INTO films VALUES ('Drama'), ('Comedy');
    CREATE TABLE users (type text); INSERT INTO users VALUES ('AdminUser'), (NULL);
    CREATE TABLE tickets (event_id int REFERENCES events, event_type text); INSERT INTO tickets VALUES (1, 'Event');
    CREATE TABLE papers (tax_id text, tax_type text); INSERT INTO papers VALUES ('X1', 'vat');
    CREATE TABLE likes (thing_id int, thing_type text);`);
  expect(summaries).toEqual([
    "Film has the subclasses Comedy and Drama?",
    "User has the subclass AdminUser",
    "Like.thing is polymorphic?",
  ]);
});

test("a join table becomes a many-to-many, or stays a model that both ends read through", async () => {
  const { summaries, accepted } = await inferred(`
    CREATE TABLE posts (id bigint PRIMARY KEY); CREATE TABLE tags (id bigint PRIMARY KEY); CREATE TABLE users (id bigint PRIMARY KEY);
    CREATE TABLE posts_tags (post_id bigint NOT NULL REFERENCES posts ON DELETE CASCADE, tag_id bigint NOT NULL REFERENCES tags ON DELETE CASCADE);
    CREATE UNIQUE INDEX index_posts_tags_on_post_id_and_tag_id ON posts_tags (post_id, tag_id);
    CREATE INDEX index_posts_tags_on_tag_id ON posts_tags (tag_id);
    CREATE TABLE follows (id serial PRIMARY KEY, follower_id bigint REFERENCES users, leader_id bigint REFERENCES users, created_at date);
    CREATE TABLE ratings (post_id bigint REFERENCES posts, user_id bigint REFERENCES users, stars int);`);
  expect(summaries).toEqual([
    "User and User are many to many, through follows?",
    "Post and Tag are many to many, through posts_tags",
  ]);
  expect(accepted.models.map(({ name }) => name)).toEqual(["Follow", "Post", "Rating", "Tag", "User"]);
  expect(named(named(accepted.models, "Post").associations, "tags").kind).toBe("manyToMany");
  const throughs = named(accepted.models, "User").associations.filter(({ kind }) => kind === "hasManyThrough");
  expect(throughs.map(({ name }) => name)).toEqual(["leaders", "followers"]);
});

test("samples a large table from all over", async () => {
  const { proposals } = await inferred(`CREATE TABLE users (type text);
    INSERT INTO users SELECT CASE WHEN n > 90000 THEN 'NewUser' ELSE 'OldUser' END FROM generate_series(1, 100000) n; ANALYZE users`);
  expect(proposals[0].summary).toBe("User has the subclasses NewUser and OldUser");
  expect(Number(/Of ([\d,]+) rows/.exec(proposals[0].evidence[0])[1].replace(",", ""))).toBeLessThanOrEqual(40_000);
});

test("says what it had no time for", async () => {
  const { proposals, unchecked } = await inferred(PETS, { limitMs: 0 });
  expect([proposals, unchecked]).toEqual([[], ["pets.type was not checked: the time for sampling ran out."]]);
});

test("a design that has a family and a polymorphic association is offered what the rows have gained", async () => {
  const { accepted, database } = await inferred(`
    CREATE TABLE cars (id int PRIMARY KEY, type text); INSERT INTO cars VALUES (1, 'RaceCar');
    CREATE TABLE boats (id int PRIMARY KEY); INSERT INTO boats VALUES (7);
    CREATE TABLE comments (commentable_id int, commentable_type text); INSERT INTO comments VALUES (1, 'Car')`);
  expect(named(accepted.models, "Comment").associations).toMatchObject([{ name: "commentable" }]);
  await database.withSession(async (session) => {
    await session.execute("INSERT INTO cars VALUES (2, 'TownCar')");
    await session.execute("INSERT INTO comments VALUES (7, 'Boat'), (9, 'Nothing')");
  });
  const { proposals } = await proposeModels(accepted, postgresRows(database));
  expect(proposals.map(({ summary }) => summary)).toEqual([
    "Car has the new subclass TownCar",
    "Comment.commentable also points at Boat",
  ]);
  const grown = acceptProposals(accepted, proposals);
  expect(findProblems(grown).filter(({ severity }) => severity === "error")).toEqual([]);
  expect((await proposeModels(grown, postgresRows(database))).proposals).toEqual([]);
});
