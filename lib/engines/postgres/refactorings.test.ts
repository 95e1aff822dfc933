import { describe, expect, test } from "vitest";
import { testDatabase } from "../../testing/database";
import { createRoles, urlFor } from "../../testing/roles";
import { importClasses } from "../../testing/ruby";
import { checksumsOf, snapshotOf } from "../../testing/snapshot";
import type { Choices } from "../../upgrade/plan";
import { openEngine } from "..";

/** Each line of `holds` and of `sinceHolds` is a query that must give true. `since` is written before a second revert. */
interface Refactoring {
  before: string[];
  rows: string;
  after: string[];
  choices?: Choices;
  says: RegExp[];
  holds: string;
  since: string;
  sinceHolds: string;
}

const REMARK = "Remark: field :text; belongs_to :topic, polymorphic: true";
const TICKET = "Ticket: field :title; has_many :remarks, as: :topic";
const LIKE = "Like: belongs_to :article, foreign_key: true";
const APART = [
  TICKET,
  "Article: field :title, :body; belongs_to :sequel, class_name: 'Article'; has_many :remarks, as: :topic",
  REMARK,
  LIKE,
];
const FAMILY = [TICKET, "Article < Ticket: field :body; belongs_to :sequel, class_name: 'Article'", REMARK, LIKE];
const TAG = "Tag: field :name";
const FLAT = ["Person: field :name, :street, :city"];
const LINKED = ["Person: field :name; belongs_to :home, class_name: 'Address'", "Address: field :street, :city"];
const ORDER = "Order: field :number; belongs_to :customer";

const REFACTORINGS: Record<string, Refactoring> = {
  "a model joins a family": {
    before: APART,
    rows: `INSERT INTO tickets (title) VALUES ('Leak'), ('Drip');
      INSERT INTO articles (id, title, body, sequel_id) VALUES (1, 'Guide', 'Turn it off', 5), (5, 'More', NULL, 1);
      INSERT INTO likes (article_id) VALUES (1), (5);
      INSERT INTO remarks (text, topic_type, topic_id) VALUES ('a', 'Article', 1), ('t', 'Ticket', 1), ('lost', 'Article', 2);`,
    after: FAMILY,
    says: [/Renumbers 1 row whose key is taken/, /Puts 2 rows into tickets/, /Sets article_id in 1 row of likes/],
    holds: `SELECT array_agg(concat_ws(' ', id, type, title, sequel_id) ORDER BY id) = '{1 Leak,2 Drip,5 Article More 6,6 Article Guide 5}' FROM tickets
      SELECT array_agg(article_id ORDER BY id) = '{6,5}' FROM likes
      SELECT array_agg(topic_type || topic_id ORDER BY id) = '{Ticket6,Ticket1,Article2}' FROM remarks`,
    since: `INSERT INTO tickets (type, title) VALUES ('Article', 'New'), ('Ticket', 'Plain');
      UPDATE tickets SET body = 'Edited' WHERE id = 6; DELETE FROM likes WHERE article_id = 5; DELETE FROM tickets WHERE id = 5;
      INSERT INTO remarks (text, topic_type, topic_id) VALUES ('n', 'Ticket', 7), ('p', 'Ticket', 8)`,
    sinceHolds: `SELECT array_agg(concat_ws(' ', id, title, body) ORDER BY id) = '{1 Guide Edited,7 New}' FROM articles
      SELECT array_agg(title ORDER BY id) = '{Leak,Drip,Plain}' FROM tickets
      SELECT array_agg(topic_type || topic_id ORDER BY id) = '{Article1,Ticket1,Article2,Article7,Ticket8}' FROM remarks`,
  },
  "a subclass leaves its family": {
    before: FAMILY,
    rows: `INSERT INTO tickets (type, title, body, sequel_id) VALUES (NULL, 'Leak', NULL, NULL), ('Article', 'Guide', 'Off', 3), ('Article', 'More', NULL, NULL);
      INSERT INTO likes (article_id) VALUES (2);
      INSERT INTO remarks (text, topic_type, topic_id) VALUES ('a', 'Ticket', 2), ('t', 'Ticket', 1);`,
    after: APART,
    says: [/Every row keeps its key/, /Puts 2 rows into articles/],
    holds: `SELECT array_agg(concat_ws(' ', id, title, body, sequel_id) ORDER BY id) = '{2 Guide Off 3,3 More}' FROM articles
      SELECT array_agg(title) = '{Leak}' FROM tickets
      SELECT array_agg(topic_type || topic_id ORDER BY id) = '{Article2,Ticket1}' FROM remarks`,
    since: `INSERT INTO tickets (title) VALUES ('Plain'); INSERT INTO articles (title) VALUES ('New');
      INSERT INTO likes (article_id) VALUES (4); INSERT INTO remarks (text, topic_type, topic_id) VALUES ('n', 'Article', 4), ('p', 'Ticket', 4)`,
    sinceHolds: `SELECT array_agg(concat_ws(' ', id, type, title) ORDER BY id) = '{1 Leak,2 Article Guide,3 Article More,4 Plain,5 Article New}' FROM tickets
      SELECT array_agg(article_id ORDER BY id) = '{2,5}' FROM likes
      SELECT array_agg(topic_type || topic_id ORDER BY id) = '{Ticket2,Ticket1,Ticket5,Ticket4}' FROM remarks`,
  },
  "a belongs-to becomes a many-to-many": {
    before: ["Post: field :title; belongs_to :label, class_name: 'Tag'", TAG],
    rows: "INSERT INTO tags (name) VALUES ('a'), ('b'); INSERT INTO posts (title, label_id) VALUES ('x', 2), ('y', NULL)",
    after: ["Post: field :title; has_and_belongs_to_many :tags", TAG],
    says: [/Puts 1 row into posts_tags/],
    holds: "SELECT array_agg(post_id || ' ' || tag_id) = '{1 2}' FROM posts_tags",
    since: "DELETE FROM posts_tags; INSERT INTO posts_tags (post_id, tag_id) VALUES (2, 1)",
    sinceHolds: "SELECT array_agg(label_id ORDER BY id) = '{NULL,1}' FROM posts",
  },
  "a many-to-many becomes a belongs-to": {
    before: ["Post: field :title; has_and_belongs_to_many :tags", TAG],
    rows: "INSERT INTO tags (name) VALUES ('a'), ('b'); INSERT INTO posts (title) VALUES ('x'), ('y'); INSERT INTO posts_tags (post_id, tag_id) VALUES (1, 2)",
    after: ["Post: field :title; belongs_to :tag", TAG],
    says: [/Sets tag_id in 1 row of posts/],
    holds: "SELECT array_agg(tag_id ORDER BY id) = '{2,NULL}' FROM posts",
    since: "UPDATE posts SET tag_id = CASE id WHEN 2 THEN 1 END",
    sinceHolds: "SELECT array_agg(post_id || ' ' || tag_id) = '{2 1}' FROM posts_tags",
  },
  "fields are extracted": {
    before: FLAT,
    rows: "INSERT INTO people (name, street, city) VALUES ('Ann', 'High', 'Oslo'), ('Bo', 'High', 'Oslo'), ('Cy', NULL, NULL)",
    after: LINKED,
    says: [/Puts 2 rows into addresses/],
    holds: `SELECT array_agg(home_id ORDER BY id) = '{1,2,NULL}' FROM people
      SELECT array_agg(street || city) = '{HighOslo,HighOslo}' FROM addresses`,
    since:
      "UPDATE addresses SET city = 'Rome' WHERE id = 2; INSERT INTO addresses (city) VALUES ('Bern'); INSERT INTO people (name, home_id) VALUES ('Di', 3)",
    sinceHolds: "SELECT array_agg(city ORDER BY id) = '{Oslo,Rome,NULL,Bern}' FROM people",
  },
  "a field is extracted, and equal rows are merged": {
    before: ["Person: field :name, :city_name"],
    rows: "INSERT INTO people (name, city_name) VALUES ('Ann', 'Oslo'), ('Bo', 'Bern'), ('Cy', 'Oslo')",
    after: [
      "Person: field :name; belongs_to :city",
      "City: field :name, null: false, index: { unique: true }; timestamps",
    ],
    says: [/Puts 2 rows into cities/],
    holds: `SELECT array_agg(city_id ORDER BY id) = '{1,2,1}' FROM people
      SELECT array_agg(name ORDER BY id) = '{Oslo,Bern}' FROM cities`,
    since: "UPDATE people SET city_id = 2 WHERE id = 3",
    sinceHolds: "SELECT array_agg(city_name ORDER BY id) = '{Oslo,Bern,Bern}' FROM people",
  },
  "fields are extracted into a model that belongs to theirs": {
    before: FLAT,
    rows: "INSERT INTO people (name, street, city) VALUES ('Ann', NULL, NULL), ('Bo', 'High', 'Oslo')",
    after: ["Person: field :name; has_one :address", "Address: field :street, :city; belongs_to :person"],
    says: [/Puts 1 row into addresses/],
    holds: "SELECT array_agg(person_id || city) = '{2Oslo}' FROM addresses",
    since: "INSERT INTO addresses (person_id, city) VALUES (1, 'Rome')",
    sinceHolds: "SELECT array_agg(city ORDER BY id) = '{Rome,Oslo}' FROM people",
  },
  "a model is inlined": {
    before: LINKED,
    rows: "INSERT INTO addresses (street, city) VALUES ('Low', 'Bern'), ('High', 'Oslo'); INSERT INTO people (name, home_id) VALUES ('Ann', 2), ('Bo', NULL)",
    after: FLAT,
    says: [/Sets street and city in 1 row of people/, /Loses 1 value of street and 1 value of city/],
    holds: "SELECT array_agg(city ORDER BY id) = '{Oslo,NULL}' FROM people",
    since: "UPDATE people SET city = 'Rome' WHERE id = 1; INSERT INTO people (name, city) VALUES ('Cy', 'Riga')",
    sinceHolds: `SELECT array_agg(city ORDER BY id) = '{Bern,Rome,Riga}' FROM addresses
      SELECT array_agg(home_id ORDER BY id) = '{2,NULL,3}' FROM people`,
  },
  "a field moves to the model that its own belongs to": {
    before: [`${ORDER}; field :currency`, "Customer: field :name"],
    rows: "INSERT INTO customers (name) VALUES ('Ann'), ('Bo'); INSERT INTO orders (customer_id, currency) VALUES (1, 'EUR'), (1, 'EUR'), (NULL, 'CHF')",
    after: [ORDER, "Customer: field :name, :currency"],
    says: [/Sets currency in 1 row of customers/, /Loses 1 value of currency/],
    holds: "SELECT array_agg(currency ORDER BY id) = '{EUR,NULL}' FROM customers",
    since: "UPDATE customers SET currency = 'NOK' WHERE id = 1; INSERT INTO orders (customer_id) VALUES (1)",
    sinceHolds: "SELECT array_agg(currency ORDER BY id) = '{NOK,NOK,CHF,NOK}' FROM orders",
  },
  "a required field moves to the models that belong to its own": {
    before: [ORDER, "Customer: field :name; field :currency, null: false"],
    rows: "INSERT INTO customers (name, currency) VALUES ('Ann', 'EUR'), ('Bo', 'CHF'); INSERT INTO orders (customer_id) VALUES (1), (NULL)",
    after: [`${ORDER}; field :currency, null: false`, "Customer: field :name"],
    choices: { fill: ["orders.currency='USD'"] },
    says: [/Sets currency in 1 row of orders/],
    holds: "SELECT array_agg(currency ORDER BY id) = '{EUR,USD}' FROM orders",
    since: "UPDATE orders SET currency = 'NOK' WHERE id = 1",
    sinceHolds: "SELECT array_agg(currency ORDER BY id) = '{NOK,CHF}' FROM customers",
  },
  "an integer key becomes a uuid": {
    before: [
      `${TICKET}; has_and_belongs_to_many :tags; belongs_to :parent, class_name: 'Ticket'`,
      TAG,
      REMARK,
      "Vote: belongs_to :ticket, foreign_key: true",
    ],
    rows: `INSERT INTO tickets (title, parent_id) VALUES ('Leak', NULL), ('Drip', 1); INSERT INTO tags (name) VALUES ('a');
      INSERT INTO tags_tickets (tag_id, ticket_id) VALUES (1, 2); INSERT INTO votes (ticket_id) VALUES (2);
      INSERT INTO remarks (topic_type, topic_id) VALUES ('Ticket', 1), ('Ticket', 9)`,
    after: [
      `${TICKET}; create_table id: :uuid; has_and_belongs_to_many :tags; belongs_to :parent, class_name: 'Ticket'`,
      TAG,
      REMARK,
      "Vote: belongs_to :ticket, foreign_key: true",
    ],
    says: [/2 rows get a new key/],
    holds: `SELECT pg_typeof(child.id) = 'uuid'::regtype AND parent.title = 'Leak' FROM tickets child JOIN tickets parent ON parent.id = child.parent_id
      SELECT title = 'Drip' FROM votes JOIN tickets ON tickets.id = ticket_id JOIN tags_tickets USING (ticket_id)
      SELECT array_agg(title ORDER BY remarks.id) = '{Leak,NULL}' FROM remarks LEFT JOIN tickets ON tickets.id = topic_id`,
    since:
      "INSERT INTO tickets (title) VALUES ('New'); INSERT INTO votes (ticket_id) SELECT id FROM tickets WHERE title = 'New'",
    sinceHolds: `SELECT array_agg(id || title ORDER BY id) = '{1Leak,2Drip,10New}' FROM tickets
      SELECT array_agg(ticket_id ORDER BY id) = '{2,10}' FROM votes`,
  },
  "one of a polymorphic pair's targets gets a uuid": {
    before: [TICKET, "Article: has_many :remarks, as: :topic", REMARK],
    rows: `INSERT INTO tickets (title) VALUES ('Leak'); INSERT INTO articles DEFAULT VALUES;
    INSERT INTO remarks (topic_type, topic_id) VALUES ('Ticket', 1), ('Article', 1)`,
    after: [`${TICKET}; create_table id: :uuid`, "Article: has_many :remarks, as: :topic", REMARK],
    says: [/1 row gets a new key/],
    holds: "SELECT array_agg(topic_id ORDER BY id)::text[] = ARRAY[(SELECT id::text FROM tickets), '1'] FROM remarks",
    since:
      "INSERT INTO tickets (title) VALUES ('New'); UPDATE remarks SET topic_id = (SELECT id FROM tickets WHERE title = 'New') WHERE id = 1",
    sinceHolds: "SELECT array_agg(topic_id ORDER BY id) = '{2,1}' FROM remarks",
  },
};

/** A database of a role that is no superuser, brought to these models and given these rows. */
async function released(classes: string[], rows: string) {
  const scratch = await testDatabase(
    `${createRoles("mover")} DO $$ BEGIN EXECUTE format('ALTER DATABASE %I OWNER TO mover', current_database()); END $$`,
  );
  const engine = openEngine(urlFor("mover", scratch.url));
  await engine.applyUpgrade(await designOf(classes));
  await scratch.sql(rows);
  const holds = async (queries: string) => {
    for (const query of queries.split("\n"))
      expect((await scratch.sql(query)).flatMap(Object.values), query).toEqual([true]);
  };
  const done = async (outcome: ReturnType<typeof engine.applyRevert>) => {
    const { status, plan } = await outcome;
    expect([
      status,
      plan.blockers,
      plan.steps.filter(({ held }) => held).map(({ summary, hazards }) => [summary, hazards[0]]),
    ]).toEqual(["applied", [], []]);
    return plan;
  };
  return { scratch, engine, holds, done };
}

async function designOf(classes: string[]) {
  return (await importClasses(...classes)).design;
}

describe.each(Object.entries(REFACTORINGS))(
  "%s",
  (name, { before, rows, after: changed, choices, says, holds: queries, since, sinceHolds }) => {
    test("waits, carries the rows, and is reverted with what has been written since", async () => {
      const { scratch, engine, holds, done } = await released(before, rows);
      const after = [...changed, "Log"];
      const waited = await engine.applyUpgrade(await designOf(after), choices);
      expect(waited.plan.steps.filter(({ held }) => !held).map(({ summary }) => summary)).toEqual([
        "Create Log (table logs)",
      ]);
      const first = await snapshotOf(scratch);

      const plan = await done(
        engine.applyUpgrade(await designOf(after), {
          ...choices,
          allowDestructive: true,
          online: name.length % 2 === 0,
        }),
      );
      const hazards = plan.steps.flatMap((step) => step.hazards);
      for (const words of says) expect(hazards.map(({ message }) => message).join("\n")).toMatch(words);
      expect(hazards.filter(({ kind }) => kind === "notChecked")).toEqual([]);
      await holds(queries);
      expect((await engine.planUpgrade(await designOf(after))).steps).toEqual([]);
      const second = await checksumsOf(scratch);

      await done(engine.applyRevert());
      expect(await snapshotOf(scratch)).toEqual(first);
      await done(engine.applyRevert({ undoRevert: true }));
      expect(await checksumsOf(scratch)).toEqual(second);

      await scratch.sql(since);
      await done(engine.applyRevert());
      await holds(sinceHolds);
    });
  },
);

test.each([
  {
    about: "several links for one belongs-to",
    before: ["Post: has_and_belongs_to_many :tags", TAG],
    rows: "INSERT INTO posts DEFAULT VALUES; INSERT INTO tags (name) VALUES ('a'), ('b'); INSERT INTO posts_tags (post_id, tag_id) VALUES (1, 1), (1, 2)",
    after: ["Post: belongs_to :tag", TAG],
    says: /2 rows of posts_tags would give several values of tag_id to one row of posts/,
  },
  {
    about: "a link to the family that points at a row which leaves",
    before: [TICKET, "Article < Ticket", REMARK, "Vote: belongs_to :ticket"],
    rows: "INSERT INTO tickets (type) VALUES ('Article'); INSERT INTO votes (ticket_id) VALUES (1); ALTER TABLE votes ADD FOREIGN KEY (ticket_id) REFERENCES tickets ON DELETE CASCADE",
    after: [TICKET, "Article: field :title", REMARK, "Vote: belongs_to :ticket"],
    says: /1 row of votes would point at nothing through ticket_id/,
  },
  {
    about: "rows that the family's unique rule refuses",
    before: ["Ticket: field :title, index: { unique: true }", "Article: field :title"],
    rows: "INSERT INTO tickets (title) VALUES ('a'); INSERT INTO articles (title) VALUES ('a')",
    after: ["Ticket: field :title, index: { unique: true }", "Article < Ticket"],
    says: /tickets.title \(Ticket\) has to be unique, but 2 rows/,
  },
  {
    about: "rows that lack what the family requires",
    before: ["Ticket: field :state, null: false", "Article: field :title"],
    rows: "INSERT INTO articles (title) VALUES ('a')",
    after: ["Ticket: field :state, null: false", "Article < Ticket: field :title"],
    says: /tickets.state \(Ticket\) is required, but 1 row arrives without/,
    choices: { fill: ["tickets.state=upper(title)"] },
    holds: "SELECT state = 'A' FROM tickets",
  },
  {
    about: "a value that the new column would cut",
    before: ["Ticket: field :title, limit: 3", "Article: field :title"],
    rows: "INSERT INTO articles (title) VALUES ('long')",
    after: ["Ticket: field :title, limit: 3", "Article < Ticket"],
    says: /1 row of articles would have title changed on the way/,
    choices: { notRenames: ["articles=tickets"] },
    holds: "SELECT count(*) = 0 AND to_regclass('articles') IS NULL FROM tickets",
  },
])("blocked by $about", async ({ before, rows, after, says, choices, holds: query }) => {
  const { engine, holds, done } = await released(before, rows);
  const { status, plan } = await engine.applyUpgrade(await designOf(after), { allowDestructive: true });
  expect([status, plan.blockers.map(({ message }) => message)]).toEqual(["blocked", [expect.stringMatching(says)]]);
  if (!query) return;
  await done(engine.applyUpgrade(await designOf(after), { allowDestructive: true, ...choices }));
  await holds(query);
});

test.each([
  ["goes", "Pet: field :name", "type"],
  ["becomes the type column", "Pet: field :name, :kind; self.inheritance_column = :kind", "kind"],
])("the values of a category field that %s become subclasses", async (_about, pet, typeColumn) => {
  const rows = "INSERT INTO pets (kind) VALUES ('cat'), ('guide dog'), (NULL)";
  const { scratch, engine, holds, done } = await released(["Pet: field :name, :kind"], rows);
  const after = [pet, "Cat < Pet", "GuideDog < Pet", "Log"];
  await engine.applyUpgrade(await designOf(after));
  const first = await snapshotOf(scratch);
  await done(engine.applyUpgrade(await designOf(after), { allowDestructive: true }));
  await holds(`SELECT array_agg(${typeColumn} ORDER BY id) = '{Cat,GuideDog,NULL}' FROM pets`);
  await done(engine.applyRevert());
  expect(await snapshotOf(scratch)).toEqual(first);
});

test("rows move past the tables' triggers and forced row security", async () => {
  const { scratch, engine, holds, done } = await released(
    APART,
    `SET ROLE mover; INSERT INTO tickets (title) VALUES ('Leak'); INSERT INTO articles (title) VALUES ('Guide'); INSERT INTO likes (article_id) VALUES (1);
    CREATE FUNCTION refuse() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RAISE ''fired''; END';
    CREATE TRIGGER refuse BEFORE INSERT OR DELETE ON tickets FOR EACH ROW EXECUTE FUNCTION refuse();
    CREATE TRIGGER refuse BEFORE UPDATE ON likes FOR EACH ROW EXECUTE FUNCTION refuse();
    ALTER TABLE articles ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY; ALTER TABLE likes ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY`,
  );
  const first = await snapshotOf(scratch);
  const { steps } = await done(engine.applyUpgrade(await designOf(FAMILY), { allowDestructive: true }));
  expect(JSON.stringify(steps)).toContain("articles has row security, and tickets has none");
  await holds("SELECT title = 'Guide' FROM likes JOIN tickets ON tickets.id = article_id");
  await done(engine.applyRevert());
  expect(await snapshotOf(scratch)).toEqual(first);
});
