import { expect, test } from "vitest";
import type { Design } from "../../design/design";
import { checkDesign } from "../../design/file";
import { openEngine } from "../../engines";
import { importUrl } from "../../import/database/by-url";
import { testDatabase } from "../../testing/database";
import { snapshotOf } from "../../testing/snapshot";
import { outcomeOf } from "../consequences";
import { findProblems } from "../problems";
import { joinFamily, leaveFamily } from "./families";
import { canInline, extractFields, inlineModel, moveAlong, waysFrom } from "./fields";
import { toUuid } from "./keys";
import { toBelongsTo, toManyToMany } from "./links";
import { toEnum, toSubclasses } from "./values";

const SHOP = `
  CREATE TABLE countries (id serial PRIMARY KEY, name text NOT NULL UNIQUE);
  CREATE TABLE people (id serial PRIMARY KEY, name text NOT NULL, city_name text CHECK (city_name <> ''), kind text DEFAULT 'buyer',
    country_id int REFERENCES countries);
  CREATE TABLE firms (id serial PRIMARY KEY, name text NOT NULL UNIQUE, vat text NOT NULL);
  CREATE TABLE orders (id serial PRIMARY KEY, currency text, buyer_id int REFERENCES people, seller_id int REFERENCES people, firm_id int REFERENCES firms);
  INSERT INTO countries (name) VALUES ('Norway');
  INSERT INTO people (name, city_name, kind, country_id) VALUES ('Ann', 'Oslo', 'buyer', 1), ('Bo', 'Oslo', 'big seller', NULL);
  INSERT INTO firms (name, vat) VALUES ('Acme', 'NO1');
  INSERT INTO orders (currency, buyer_id, seller_id, firm_id) VALUES ('NOK', 1, 2, 1);`;

const model = (design: Design, name: string) => design.models.find((one) => one.name === name);
const member = (design: Design, path: string) => {
  const [owner, name] = path.split(".");
  const { fields, associations } = model(design, owner);
  return [...fields, ...associations].find((one) => one.name === name);
};
const way = (design: Design, path: string) =>
  waysFrom(design, model(design, path.split(".")[0])).find(({ association }) => association === member(design, path));

/** Each edit is upgraded to in turn, and then its query must give true. The first meets a database without a journal. */
const STORIES: Record<string, [edit: (design: Design) => Design, query: string][]> = {
  "a model joins a family and leaves it": [
    [
      (design) => joinFamily(design, model(design, "Firm"), model(design, "Person").id),
      "SELECT type = 'Firm' AND vat = 'NO1' AND people.id = 3 FROM orders JOIN people ON people.id = firm_id",
    ],
    [
      (design) => leaveFamily(design, model(design, "Firm")),
      "SELECT name = 'Acme' AND kind = 'buyer' AND (SELECT count(*) = 2 FROM people) FROM orders JOIN firms ON firms.id = firm_id",
    ],
  ],
  "one of two links to a model becomes many to many, and a belongs-to again": [
    [
      (design) => toManyToMany(design, model(design, "Order"), member(design, "Order.seller")),
      "SELECT array_agg(order_id || ' ' || person_id) = '{1 2}' FROM orders_people",
    ],
    [
      (design) => toBelongsTo(design, model(design, "Order"), member(design, "Order.sellers")),
      "SELECT seller_id = 2 FROM orders",
    ],
  ],
  "a field is extracted with its check, and inlined again": [
    [
      (design) =>
        extractFields(design, model(design, "Person"), {
          id: "city",
          name: "City",
          fieldIds: [member(design, "Person.city_name").id],
          merges: true,
        }),
      "SELECT array_agg(cities.id || cities.name) = '{1Oslo,1Oslo}' AND EXISTS (SELECT FROM pg_constraint WHERE conrelid = 'cities'::regclass AND contype = 'c') FROM people JOIN cities ON cities.id = city_id",
    ],
    [
      (design) => inlineModel(design, model(design, "Person"), way(design, "Person.city")),
      "SELECT array_agg(city_name) = '{Oslo,Oslo}' FROM people",
    ],
  ],
  "an imported model is inlined": [
    [
      (design) => inlineModel(design, model(design, "Person"), way(design, "Person.country")),
      "SELECT array_agg(country_name ORDER BY id) = '{Norway,NULL}' AND to_regclass('countries') IS NULL FROM people",
    ],
  ],
  "a field moves along one of two links": [
    [
      (design) =>
        moveAlong(design, model(design, "Order"), member(design, "Order.currency"), way(design, "Order.seller")),
      "SELECT array_agg(currency ORDER BY id) = '{NULL,NOK}' FROM people",
    ],
  ],
  "a text becomes an enum, and its values subclasses": [
    [
      (design) => toEnum(design, model(design, "Person"), member(design, "Person.kind"), ["buyer", "big seller"]),
      "SELECT array_agg(kind ORDER BY id) = '{buyer,big seller}'::person_kind[] FROM people",
    ],
    [
      (design) => toSubclasses(design, model(design, "Person"), member(design, "Person.kind"), ["buyer", "big seller"]),
      "SELECT array_agg(kind ORDER BY id) = '{buyer,big seller}'::person_kind[] FROM people",
    ],
  ],
  "a key becomes a uuid": [
    [
      (design) => toUuid(design, model(design, "Person")),
      "SELECT pg_typeof(seller_id) = 'uuid'::regtype AND name = 'Bo' FROM orders JOIN people ON people.id = seller_id",
    ],
  ],
};

test.each(Object.entries(STORIES))("in an imported design, %s", async (name, story) => {
  const scratch = await testDatabase(SHOP);
  const [engine, first] = [openEngine(scratch.url), await snapshotOf(scratch)];
  let { design } = await importUrl(scratch.url, "shop");
  let upgrades = 0;
  for (const [edit, query] of story) {
    const { design: edited, consequences } = outcomeOf(design, edit(design));
    if (!/inlined/.test(name)) expect(consequences).toEqual([]);
    design = checkDesign(edited);
    expect(findProblems(design).filter(({ severity }) => severity === "error")).toEqual([]);
    const outcome = await engine.applyUpgrade(design, { allowDestructive: true });
    expect(outcome).toMatchObject({ status: "applied", held: 0, plan: { blockers: [] } });
    expect((await scratch.sql(query)).flatMap(Object.values), query).toEqual([true]);
    expect((await engine.planUpgrade(design)).steps).toEqual([]);
    upgrades += Number(outcome.plan.steps.length > 0);
  }
  for (; upgrades > 0; upgrades -= 1) expect(await engine.applyRevert()).toMatchObject({ status: "applied", held: 0 });
  expect(await snapshotOf(scratch)).toEqual(first);
});

test("a model that something else points at cannot be inlined", async () => {
  const { design } = await importUrl((await testDatabase(SHOP)).url, "shop");
  expect(["Person.country", "Order.seller"].map((path) => canInline(design, way(design, path)))).toEqual([true, false]);
});
