import { expect, test } from "vitest";
import { importClasses } from "../../../testing/ruby";

const rest = (lines) => lines.filter((line) => !/^(id |\w+_pkey)/.test(line));

test.each([
  ["belongs_to :kiln", ["kiln_id bigint", "index_pots_on_kiln_id (kiln_id)"]],
  ["belongs_to :kiln; suppress_index :kiln", ["kiln_id bigint"]],
  ["belongs_to :kiln; index :kiln_id, unique: true, name: 'one'", ["kiln_id bigint", "one UNIQUE (kiln_id)"]],
  [
    "field :kiln, as: :references, null: false; belongs_to :kiln",
    ["kiln_id bigint !", "index_pots_on_kiln_id (kiln_id)"],
  ],
  ["belongs_to :stranger", ["stranger_id bigint", "index_pots_on_stranger_id (stranger_id)"]],
  [
    "belongs_to :kiln; belongs_to :oven, class_name: 'Kiln', foreign_key: 'kiln_id'",
    ["kiln_id bigint", "index_pots_on_kiln_id (kiln_id)"],
  ],
  [
    "belongs_to :kiln, primary_key: :code, foreign_key: :kiln_code",
    ["kiln_code varchar(4)", "index_pots_on_kiln_code (kiln_code)"],
  ],
  ["belongs_to :on, polymorphic: true; suppress_index :on", ["on_id bigint", "on_type varchar"]],
  [
    "field :on_type, limit: 9; belongs_to :on, polymorphic: true",
    ["on_type varchar(9)", "on_id bigint", "index_pots_on_on_id_and_on_type (on_id, on_type)"],
  ],
  [
    "belongs_to :on, polymorphic: true, foreign_key: :on_pk",
    ["on_pk bigint", "on_type varchar", "index_pots_on_on_pk_and_on_type (on_pk, on_type)"],
  ],
])("%s", async (body, expected) => {
  expect(rest((await importClasses("Kiln: field :code, limit: 4", `Pot: ${body}`)).tables.pots)).toEqual(expected);
});

test.each([
  "belongs_to :kiln; index :kiln_id, foreign: true",
  "field :kiln_id, as: :integer, index: { foreign: true }; belongs_to :kiln",
  "field :kiln, as: :references, index: true; add_index [:kiln_id], foreign: true",
  "schema { |t| t.references :kiln, foreign_key: true, index: true }",
])("%s makes a foreign key", async (body) => {
  const { tables, associations, skipped } = await importClasses("Kiln", `Pot: ${body}`);
  expect(rest(tables.pots).slice(1)).toEqual([
    "index_pots_on_kiln_id (kiln_id)",
    "pots_kiln_id_fkey FOREIGN KEY (kiln_id) REFERENCES kilns (id)",
  ]);
  expect(associations).toEqual(["Pot.kiln belongsTo Kiln"]);
  expect(skipped).toEqual([]);
});

test("has_one leaves the index plain, and has_many makes no column", async () => {
  const { tables, associations, reasons } = await importClasses(
    "Pot: has_one :lid; has_many :kilns",
    "Lid: belongs_to :pot",
    "Kiln",
  );
  expect(rest(tables.lids)).toEqual(["pot_id bigint", "index_lids_on_pot_id (pot_id)"]);
  expect(associations).toEqual(["Pot.lid hasOne Lid by pot", "Lid.pot belongsTo Pot"]);
  expect(reasons).toEqual(["1: Pot.kilns is left out: kilns has no column pot_id."]);
});

test("a has_one whose inverse is a has_many reads the same columns backwards", async () => {
  const { associations, skipped } = await importClasses(
    "Pot: field :batch; has_one :firing, primary_key: :batch, inverse_of: :pots",
    "Firing: field :batch; has_many :pots, primary_key: :batch, foreign_key: :batch",
  );
  expect(associations).toEqual(["Pot.firing belongsTo Firing", "Firing.pots hasMany Pot by firing"]);
  expect(skipped).toEqual([]);
});

test("a subclass sees its parent's constants", async () => {
  const { tables } = await importClasses("Pot: SIZE = 9", "Jug < Pot: field :a, limit: SIZE");
  expect(tables.pots).toContain("a varchar(9)");
});

test("polymorphic targets with keys of different types still import", async () => {
  const { tables, associations } = await importClasses(
    "Note: belongs_to :on, polymorphic: true",
    "Pot: has_many :notes, as: :on",
    "Kiln: create_table id: :uuid; has_many :notes, as: :on",
  );
  expect(associations).toContain("Note.on polymorphic Pot, Kiln");
  expect(tables.notes).toContain("on_id varchar");
});

test("siblings share a column and an association's column, under a type column of the user's", async () => {
  const { tables, design } = await importClasses(
    "Kiln",
    "Pot: field :role, limit: 20; def self.inheritance_column; 'role'; end",
    "Jug < Pot: field :litres; belongs_to :kiln; index :kiln_id, foreign: true",
    "Urn < Pot: field :litres, as: :integer; belongs_to :kiln",
  );
  expect(rest(tables.pots)).toEqual([
    "role varchar(20)",
    "litres integer",
    "kiln_id bigint",
    "index_pots_on_kiln_id (kiln_id)",
    "index_pots_on_role (role)",
    "pots_kiln_id_fkey FOREIGN KEY (kiln_id) REFERENCES kilns (id)",
  ]);
  expect(design.models.map(({ fields }) => fields.map(({ name }) => name).join())).toEqual([
    "",
    "role",
    "litres",
    "litres",
  ]);
});

test("a subclass's NOT NULL binds only that subclass, unless it has a default", async () => {
  const { tables } = await importClasses(
    "Pot",
    "Jug < Pot: field :a, null: false; field :b, null: false, default: 'x'",
  );
  expect(tables.pots).toEqual(
    expect.arrayContaining([
      "a varchar",
      "b varchar ! = 'x'",
      "pots_a_required CHECK (type <> 'Jug' OR a IS NOT NULL)",
    ]),
  );
});

test("a subclass that declares an association again may use another column", async () => {
  const { tables } = await importClasses(
    "Kiln",
    "Pot: belongs_to :kiln",
    "Jug < Pot: belongs_to :kiln, foreign_key: :oven_id",
  );
  expect(tables.pots).toEqual(expect.arrayContaining(["kiln_id bigint", "oven_id bigint"]));
});

test("an abstract class has no table, and lends what it declares", async () => {
  const { tables, design, associations } = await importClasses(
    "Ware: self.abstract_class = true; field :a, index: true; field :b; belongs_to :kiln",
    "Pot < Ware: field :b, as: :text",
    "Cup < Ware: field :c",
    "Kiln",
  );
  expect(Object.keys(tables)).toEqual(["pots", "cups", "kilns"]);
  expect(rest(tables.pots).slice(0, 4)).toEqual(["a varchar", "b text", "kiln_id bigint", "index_pots_on_a (a)"]);
  expect(rest(tables.cups).slice(0, 5)).toEqual([
    "a varchar",
    "b varchar",
    "c varchar",
    "kiln_id bigint",
    "index_cups_on_a (a)",
  ]);
  expect(design.models.find(({ abstract }) => abstract).fields).toMatchObject([{ name: "a" }]);
  expect(associations).toEqual(["Pot.kiln belongsTo Kiln", "Cup.kiln belongsTo Kiln"]);
});

test.each([
  ["has_and_belongs_to_many :shop_tags", "shop_items_tags", "shop_item_id, shop_tag_id"],
  [
    "has_and_belongs_to_many :labels, class_name: 'ShopTag', join_table: :marks, foreign_key: :a, association_foreign_key: :b",
    "marks",
    "a, b",
  ],
  ["has_and_belongs_to_many :strangers", "shop_items_strangers", "shop_item_id, stranger_id"],
  [
    "has_and_belongs_to_many :twins, class_name: 'ShopItem', association_foreign_key: :twin_id",
    "shop_items_items",
    "shop_item_id, twin_id",
  ],
])("%s", async (body, table, columns) => {
  const { tables } = await importClasses(`ShopItem: ${body}`, "ShopTag");
  expect(tables[table]).toHaveLength(4);
  expect(tables[table]).toContainEqual(expect.stringContaining(` UNIQUE (${columns})`));
});

test("both sides of a join table are one association, and suppress_index leaves it bare", async () => {
  const sides = ["Pot: has_and_belongs_to_many :glazes", "Glaze: has_and_belongs_to_many :wares, class_name: 'Pot'"];
  const { design, skipped } = await importClasses(...sides);
  expect(design.models.flatMap((model) => model.associations)).toMatchObject([
    { name: "glazes", inverseName: "wares" },
  ]);
  expect(skipped).toEqual([]);
  const bare = await importClasses(sides[0], `${sides[1]}; suppress_index :wares`);
  expect(bare.tables.glazes_pots).toEqual(["glaze_id bigint", "pot_id bigint"]);
  expect(bare.associations).toContain("Glaze.wares hasManyThrough Pot by glazes_pots, pot");
});

test("a through association can cross a join table from either side", async () => {
  const { associations, skipped } = await importClasses(
    "Pot: has_and_belongs_to_many :glazes",
    "Glaze: has_and_belongs_to_many :pots; belongs_to :maker",
    "Maker: has_many :glazes; has_many :pots, through: :glazes",
  );
  expect(associations).toContain("Maker.pots hasManyThrough Pot by glazes, pots");
  expect(skipped).toEqual([]);
});
