import { expect, test } from "vitest";
import { importRuby } from "../../testing/ruby";

const SCHEMA = `ActiveRecord::Schema[7.2].define do
  create_table("people") { |t| t.string "kind"; t.references "mentor", foreign_key: { to_table: "people" }; t.bigint "best_pot_id" }
  create_table("profiles") { |t| t.references "person", foreign_key: true }
  create_table("pots") { |t| t.references "maker", null: false, foreign_key: { to_table: "people" }; t.string "type"; t.bigint "kiln_id" }
  create_table("notes") { |t| t.references "subject", polymorphic: true }
  create_table("entries") { |t| t.references "entryable", polymorphic: true }
  create_table("glazes")
  create_table("glazes_pots", id: false) { |t| t.integer "glaze_id"; t.integer "pot_id" }
  create_table("shop_pos_tills")
  create_table("shop_pos_till_drawers") { |t| t.bigint "till_id" }
  create_table("roles")
  create_table("shop_pos_tills_roles", id: false) { |t| t.bigint "pos_till_id"; t.bigint "role_id" }
  create_table("kilnim")
  create_table("legacy_sales") { |t| t.bigint "till_id" }
  create_table("noticed_events") { |t| t.string "type" }
  create_table("active_storage_attachments") { |t| t.references "record", polymorphic: true }
end`;

const MODELS = {
  "config/initializers/inflections.rb": `ActiveSupport::Inflector.inflections(:en) do |inflect|
    inflect.irregular "kiln", "kilnim"
    inflect.acronym "POS"
  end`,
  "app/models/application_record.rb": "class ApplicationRecord < ActiveRecord::Base; primary_abstract_class; end",
  "app/models/concerns/noted.rb": `module Noted
    extend ActiveSupport::Concern
    included { has_many :notes, -> { order(:id) }, :as => :subject }
    class_methods do
      def made_by(role, class_name: "Person")
        belongs_to role, class_name:
      end
    end
  end`,
  "app/models/concerns/forgotten.rb": "module Forgotten\n  def self.included(base) = base.has_many(:ghosts)\nend",
  "app/models/person.rb": `class Person < ApplicationRecord
    self.inheritance_column = :kind
    with_options dependent: :destroy, foreign_key: :maker_id do |person|
      person.has_many :pots
    end
    has_one :profile
    has_one :best_pot, class_name: "Pot", primary_key: :best_pot_id, foreign_key: :id
    has_many :remarks, through: :pots, source: :notes
    has_many :kilnim, through: :pots
    has_many :dreams
    has_many Settings.extra
    has_one_attached :photo
    class Filter; end
  end`,
  "app/models/staff.rb": "class Staff < Person; self.abstract_class = true; end",
  "lib/crew/apprentice.rb": "module Crew; class Apprentice < Staff; belongs_to :mentor, class_name: 'Master'; end; end",
  "app/models/master.rb":
    "class Master < Staff; has_many :apprentices, class_name: 'Crew::Apprentice', inverse_of: :mentor; end",
  "app/models/profile.rb": "class Profile < ApplicationRecord; end",
  "app/models/pot.rb": `class Pot < ApplicationRecord
    include Noted
    self.inheritance_column = nil
    made_by :maker
    belongs_to :potter, class_name: "::Master", foreign_key: "maker_id"
    belongs_to :kiln; validates :maker, presence: true, uniqueness: { scope: :kiln }
    has_and_belongs_to_many :glazes
  end
  class Pot::Draft < Pot; end`,
  "app/models/kiln.rb": "class Kiln < ApplicationRecord; include Noted; has_many :pots, dependent: :nullify; end",
  "app/models/glaze.rb": "class Glaze < ApplicationRecord; has_and_belongs_to_many :pots; end",
  "app/models/note.rb": `class Note < ApplicationRecord
    belongs_to :subject, polymorphic: true
    belongs_to :ware, polymorphic: true, foreign_key: :subject_id, foreign_type: :subject_type
    has_many :entries, as: :entryable
    has_many :tills, through: :entries, source: :entryable, source_type: "Shop::POSTill"
  end`,
  "app/models/entry.rb": "class Entry < ApplicationRecord; delegated_type :entryable, types: %w[Glaze Note]; end",
  "app/models/shop.rb": `module Shop
    def self.table_name_prefix = "shop_"
    class Base < ApplicationRecord; self.abstract_class = true; end
    class POSTill < Base
      rolify
      has_many :drawers, foreign_key: :till_id
      class Drawer < ApplicationRecord; self.table_name = "shop_pos_till_drawers"; end
    end
    class Sale < Base; self.table_name = "legacy_sales"; belongs_to :till, class_name: "POSTill"; end
  end`,
  "app/models/ghost.rb": "class Ghost < ApplicationRecord\n  belongs_to :pot\nend",
  "app/models/form.rb": "class Form < Struct.new(:a); include ActiveModel::Model; end",
  "app/notifiers/cracked_notifier.rb": "class CrackedNotifier < Noticed::Event; end",
  "app/serializers/pot_serializer.rb": "class PotSerializer < Serializer; has_many :glazes; end",
  "db/migrate/1_fill.rb": "class Fill < ActiveRecord::Migration[7.2]; class Cup < ApplicationRecord; end; end",
  "spec/models/pot_spec.rb": "class FakePot < Pot; end",
};

const app = await importRuby({ "db/schema.rb": SCHEMA, ...MODELS });

test("the models change no table", async () => {
  expect(app.tables).toEqual((await importRuby({ "db/schema.rb": SCHEMA })).tables);
  expect(app.design.gaps).toEqual([]);
});

test("classes name the tables and make the families", () => {
  const { models } = app.design;
  const parentOf = ({ parentId }) => models.find(({ id }) => id === parentId)?.name;
  const lines = models.map((model) =>
    [model.abstract && "abstract", model.name, parentOf(model)].filter(Boolean).join(" "),
  );
  expect(lines.sort()).toEqual([
    "ActiveStorage::Attachment",
    "CrackedNotifier Noticed::Event",
    "Crew::Apprentice Staff",
    "Entry",
    "Glaze",
    "GlazesPot",
    "Kiln",
    "Master Staff",
    "Note",
    "Noticed::Event",
    "Person",
    "Pot",
    "Profile",
    "Role",
    "Shop::POSTill Shop::Base",
    "Shop::POSTill::Drawer",
    "Shop::Sale Shop::Base",
    "ShopPosTillsRole",
    "abstract Shop::Base",
    "abstract Staff Person",
  ]);
});

test.each([
  ["a foreign key takes the name that a class method gives it", "Pot.maker belongsTo Person"],
  ["a second association shares its column", "Pot.potter belongsTo Master"],
  ["a column with no foreign key is adopted", "Pot.kiln belongsTo Kiln"],
  ["a subclass takes over its foreign key", "Crew::Apprentice.mentor belongsTo Master"],
  ["inverse_of gives the column", "Master.apprentices hasMany Crew::Apprentice by mentor"],
  ["with_options gives the column", "Person.pots hasMany Pot by maker"],
  ["a has_one needs no unique index", "Person.profile hasOne Profile by person"],
  ["a has_one written backwards is a belongs-to", "Person.best_pot belongsTo Pot"],
  ["a concern makes each includer a target", "Note.subject polymorphic Kiln, Pot"],
  ["a second association on a pair has the same targets", "Note.ware polymorphic Kiln, Pot"],
  [
    "rolify does not sort its join table's name",
    "Shop::POSTill.roles hasManyThrough Role by shop_pos_tills_roles, role",
  ],
  ["delegated types and source types are targets", "Entry.entryable polymorphic Glaze, Note, Shop::POSTill"],
  ["a through association follows a source type", "Note.tills hasManyThrough Shop::POSTill by entries, entryable"],
  ["a through association follows a named source", "Person.remarks hasManyThrough Note by pots, notes"],
  ["a through association follows an irregular plural", "Person.kilnim hasManyThrough Kiln by pots, kiln"],
  ["a join table stays a model", "Glaze.pots hasManyThrough Pot by glazes_pots, pot"],
  ["a class is found in its namespace", "Shop::Sale.till belongsTo Shop::POSTill"],
  ["a has_many gets the belongs-to that it lacks", "Shop::POSTill::Drawer.till belongsTo Shop::POSTill"],
  ["an attachment is an association", "ActiveStorage::Attachment.record polymorphic Person"],
])("%s", (_, line) => {
  expect(app.associations).toContain(line);
});

test("behaviour arrives where it needs no change of a table", () => {
  const { fields, associations } = app.design.models.find(({ name }) => name === "Pot");
  const named = (list, wanted) => list.find(({ name }) => name === wanted);
  expect(named(fields, "maker_id").validations).toEqual([
    { kind: "presence" },
    { kind: "uniqueness", scopeIds: [named(fields, "kiln_id").id] },
  ]);
  expect(named(associations, "kiln").onDelete).toBe("setNull");
  expect(named(associations, "maker").onDelete).toBeUndefined();
});

test("all that is left out is reported with its place", () => {
  expect(app.skipped.map(({ file, line, reason }) => `${file.replace("app/models/", "")}:${line} ${reason}`)).toEqual([
    expect.stringMatching(/^concerns\/forgotten.rb:2 No model was seen/),
    "ghost.rb:1 Ghost is left out, since the schema has no table ghosts.",
    "ghost.rb:2 Ghost.pot is left out with its model.",
    "person.rb:10 Person.dreams is left out: Dream is not among the models.",
    "person.rb:11 The name of this association is known only when Ruby runs.",
    expect.stringMatching(
      /^person.rb:12 Person.photo_attachment is imported without its scope.*rows that Rails leaves out/,
    ),
    expect.stringMatching(/^pot.rb:9 No type column tells Pot::Draft from Pot/),
    "person.rb:4 Behaviour that a design cannot hold is left out: dependent: (line 4).",
  ]);
});

test("structure.sql decides where the app says so", async () => {
  const { tables, associations, reasons } = await importRuby({
    "config/application.rb": "class App < Rails::Application; config.active_record.schema_format = :sql; end",
    "db/schema.rb": SCHEMA,
    "db/structure.sql": "CREATE TABLE public.pots (id bigint PRIMARY KEY, lid_id bigint);",
    "app/models/pot.rb": "class Pot < ApplicationRecord; belongs_to :lid, class_name: 'Pot'; end",
  });
  expect(Object.keys(tables)).toEqual(["pots"]);
  expect(associations).toEqual(["Pot.lid belongsTo Pot"]);
  expect(reasons).toEqual([expect.stringContaining("The tables come from db/structure.sql")]);
});
