import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { importRuby } from "../../../testing/ruby";

const model = (body) => importRuby(`class Pot < ActiveRecord::Base\n${body}\nend`);
const withoutKey = (lines) => lines.filter((line) => !/^(id |\w+_pkey)/.test(line));
const linesOf = async (body) => withoutKey((await model(body)).tables.pots);

test.each([
  ["key :a, 'b'", ["a varchar", "b varchar"]],
  ["col :a, :type => :text, :limit => 900", ["a text"]],
  ["property :a, as: :integer, limit: 2", ["a smallint"]],
  ["field :a, as: :integer, limit: 8, default: 9_007_199_254_740_993", ["a bigint = 9007199254740993"]],
  ["field :a, as: :decimal, precision: 5, default: -1", ["a numeric(5,0) = '-1'"]],
  ["field :a, as: :float, default: 1.50, null: nil", ["a float = 1.50"]],
  ["field :a, as: :boolean, default: 0, null: false", ["a boolean ! = false"]],
  ['field :a, default: "it\'s é"', ["a varchar = 'it''s é'"]],
  ["field :a, as: :timestamp; field :b, as: :time, precision: 3", ["a timestamp", "b time(3)"]],
  ["field :a, as: :datetime, default: -> { 'now()' }", ["a timestamp = now()"]],
  ["field :a, array: true, default: %w[x y]", [`a varchar[] = '{"x","y"}'`]],
  ["field :a, as: :jsonb, default: { b: [1, nil] }", [`a jsonb = '{"b":[1,null]}'`]],
  [
    "field :a, as: 'CHAR(2)'; field :b, as: 'int4range'; field :c, as: 'JSONB'",
    ["a char(2)", "b int4range", "c jsonb"],
  ],
  [
    `field :a, as: "text DEFAULT 'not null' NOT NULL"; field :b, as: "date NULL DEFAULT NULL"`,
    ["a text ! = 'not null'", "b date"],
  ],
  ["field :a, :b, as: :references", ["a_id bigint", "b_id bigint"]],
  ["field :a, as: :belongs_to, limit: 4, null: false, default: 7", ["a_id integer ! = 7"]],
  ["field :a, as: :references, polymorphic: true", ["a_id bigint", "a_type varchar"]],
  ["field :a, limit: 5; field :a, as: :text", ["a text"]],
  ["timestamps", ["created_at timestamp", "updated_at timestamp"]],
  ['SIZE = 9; %i[en fr].each { |l| field "a_#{l}", limit: SIZE }', ["a_en varchar(9)", "a_fr varchar(9)"]],
  ["with_options(as: :date) { |o| o.field :a; field :b, as: :text }", ["a date", "b text"]],
  [
    "schema do |s| s.string :a, :b; s.column :c, :date; s.references :d end; field :e",
    ["a varchar", "b varchar", "c date", "d_id bigint", "e varchar"],
  ],
])("%s", async (body, expected) => {
  const { tables, skipped } = await model(body);
  expect(withoutKey(tables.pots)).toEqual(expected);
  expect(skipped).toEqual([]);
});

test.each([
  ["field :a, :b, index: true", ["index_pots_on_a (a)", "index_pots_on_b (b)"]],
  ["field :a, index: [:a, :b]; field :b", ["index_pots_on_a_and_b (a, b)"]],
  ["field :a, index: :b; field :b", ["index_pots_on_b (b)"]],
  ["field :a, index: :by_a", ["by_a (a)"]],
  ["field :a, index: { unique: true }", ["index_pots_on_a UNIQUE (a)"]],
  ["field :a, :b, index: { column: [:b, :a], unique: true, name: :both }", ["both UNIQUE (b, a)"]],
  ["field :a; index :a, where: 'id > 1', order: { a: :desc }", ["index_pots_on_a (a DESC) WHERE (id > 1)"]],
  ["field :a; add_index 'lower(a)', name: 'low'", ["low ((lower(a)))"]],
  [
    "field :a; add_index 'lower(a) text_pattern_ops, id DESC NULLS LAST', name: 'low'",
    ["low ((lower(a)) text_pattern_ops, id DESC NULLS LAST)"],
  ],
  ["index :id", ["index_pots_on_id (id)"]],
])("%s", async (body, expected) => {
  expect((await linesOf(body)).filter((line) => line.includes(" ("))).toEqual(expected);
});

test.each([
  ["create_table id: :uuid", ["id uuid ! = gen_random_uuid()", "pots_pkey PRIMARY KEY (id)"]],
  ["create_table id: false; field :a", ["a varchar"]],
  ["create_table primary_key: :no", ["no bigint ! identity", "pots_pkey PRIMARY KEY (no)"]],
  ["field :no, as: :primary_key", ["no bigint ! identity", "pots_pkey PRIMARY KEY (no)"]],
  ["self.primary_key = 'code'; field :code, limit: 3", ["code varchar(3) !", "pots_pkey PRIMARY KEY (code)"]],
  ["create_table primary_key: [:a, :b]; field :a, :b", ["a varchar !", "b varchar !", "pots_pkey PRIMARY KEY (a, b)"]],
])("%s", async (body, expected) => {
  expect((await model(body)).tables.pots).toEqual(expected);
});

test("create_table keeps PostgreSQL's options and reports MySQL's", async () => {
  const { design } = await model("create_table comment: 'Clay', options: 'WITH (fillfactor = 70)'");
  expect(design.models[0]).toMatchObject({ comment: "Clay", options: { parameters: { fillfactor: "70" } } });
  const mysql = await model("create_table :options => 'ENGINE=MyISAM'");
  expect(mysql.reasons).toEqual([expect.stringMatching(/^2: .*ENGINE=MyISAM.*MySQL/)]);
  expect(mysql.design.gaps).toEqual([]);
});

test("an inline enum becomes an enum type, and an extension's type brings its extension", async () => {
  const { design, tables } = await model(`field :glaze, as: "ENUM('matt','it''s shiny')"; field :tags, as: :hstore`);
  expect(tables.pots).toContain("glaze pots_glaze");
  expect(design.enums[0].labels.map(({ name }) => name)).toEqual(["matt", "it's shiny"]);
  expect(design.definitions).toMatchObject([{ kind: "extension", name: "hstore" }]);
});

test("a chain of renames gives former names, oldest first, in whatever order it is written", async () => {
  const { design, reasons } = await model(`
    rename_col :b, new_name: :c
    rename_field :a, :new_name => :b
    rename_key :x, new_name: :nowhere
    field :c`);
  expect(design.formerNames).toEqual({ [design.models[0].fields[0].id]: ["a", "b"] });
  expect(reasons).toEqual(["5: The rename of x is left out, since Pot declares no field nowhere."]);
});

test.each([
  ["field :a, as: :strnig", ":strnig is not one of Rails' column types"],
  ["field :a, as: 'MEDIUMTEXT'", "MySQL's"],
  ["field :a, as: 'text; DROP TABLE pots'", "cannot be the type of a"],
  ["field :a, as: :integer, limit: 11", "No integer has 11 bytes"],
  ["field :a, as: :date, default: Date.today", "The default is known only when Ruby runs"],
  ["Setting.locales.each { |l| field l }", "The field's name is known only when Ruby runs"],
  ["field :a if Rails.env.test?", "taken to hold"],
  ["def self.later; field :a; end", "No model was seen to declare this"],
  ["add_index :missing", "declares no column missing"],
  ["field :a; schema { |s| s.string :b }", "a schema block replaces the fields before it"],
])("%s is a gap, and the rest arrives", async (body, reason) => {
  const { design, tables } = await model(`${body}\nfield :z`);
  expect(design.gaps).toMatchObject([
    { file: "models.rb", line: 2, text: expect.any(String), reason: expect.stringContaining(reason) },
  ]);
  expect(tables.pots).toContain("z varchar");
});

test("a class can be reopened, and added to from outside", async () => {
  const { tables } = await importRuby(`
    class Pot < ActiveRecord::Base; field :a; end
    class Pot; field :b; end
    Pot.class_eval { col :c }
    Pot.key :d`);
  expect(withoutKey(tables.pots)).toEqual(["a varchar", "b varchar", "c varchar", "d varchar"]);
});

test("the example in the docs imports whole", async () => {
  const page = readFileSync(new URL("../../../../docs/importing-rails.md", import.meta.url), "utf8");
  const { tables, skipped } = await importRuby(/```ruby\n(.*?)```/s.exec(page)[1]);
  expect(tables.recipes).toContain("recipes_cook_id_fkey FOREIGN KEY (cook_id) REFERENCES cooks (id)");
  expect(skipped).toEqual([]);
});
