import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { planUpgrade } from "../../../engines/postgres";
import { testDatabase } from "../../../testing/database";
import { importRuby } from "../../../testing/ruby";

const fixture = (name) => readFileSync(new URL(`../fixtures/${name}`, import.meta.url), "utf8");

test("the plan against the database that ActiveRecord built from a schema.rb is empty", async () => {
  const { design, skipped } = await importRuby({ "db/schema.rb": fixture("schema.rb") });
  const { database } = await testDatabase(fixture("structure.sql"));
  expect(await planUpgrade(design, database)).toMatchObject({ steps: [], blockers: [] });
  expect(skipped).toEqual([]);
});

test("PostGIS, pgvector, scenic and fx arrive, though the scratch database lacks the extensions", async () => {
  const { design, tables, reasons } = await importRuby({ "db/schema.rb": fixture("gems.rb") });
  expect(tables).toEqual({
    pits: [
      "id bigint ! serial",
      "name varchar",
      "spot geography(Point,4326) !",
      "old_spot geography(Point,4326)",
      "rim geometry(MultiPolygonZ,3857)",
      "sketch geometry",
      "area float expression",
      "colour vector(3)",
      "grain halfvec(8)",
      "minerals sparsevec(90)",
      "pits_by_centre USING gist ((st_centroid(rim)))",
      "pits_by_colour USING hnsw (colour vector_cosine_ops)",
      "pits_by_grain USING ivfflat (grain halfvec_l2_ops)",
      "pits_by_spot USING gist (spot)",
      "pits_pkey PRIMARY KEY (id)",
      "valid_rim CHECK (st_isvalid(rim))",
    ],
  });
  expect(design.definitions.map(({ kind, name }) => `${kind} ${name}`).sort()).toEqual([
    "extension postgis",
    "extension vector",
    "function shout",
    "function tidy_pit",
    "index index_pit_names_on_id",
    "materializedView pit_names",
    "trigger tidy_pits",
    "view pit_latitudes",
  ]);
  expect(reasons).toEqual([
    ...[6, 19, 20, 27, 32, 34].map((line) => expect.stringContaining(`${line}: This is imported as written`)),
    expect.stringMatching(/^60: .*hairtrigger/),
  ]);
  expect(design.gaps).toEqual([]);
});

test("what cannot be read or built is told by its line in the Ruby, also in a dump that is read in parts", async () => {
  const { design, tables, skipped } = await importRuby({
    "config/initializers/time.rb":
      "ActiveSupport.on_load(:active_record_postgresqladapter) { self.datetime_type = :timestamptz }",
    "db/queue_schema.rb": `ActiveRecord::Schema[8.0].define { create_table "jobs" }`,
    "db/schema.rb": `ActiveRecord::Schema[8.0].define(version: 1) do
      enable_extension "pg_catalog.plpgsql"
      create_table "pots", charset: "utf8mb4" do |t|
        t.datetime "fired_at"
        t.wobble "shape"
        t.index ["missing"]
      end
      create_view "hot_pots", sql_definition: <<-SQL
        SELECT id
        FROM pots; -- all of them
      SQL
      create_hypertable "pots"
      connection.execute "SELECT 1" # ${"-".repeat(500_000)}
  add_foreign_key "pots", "kilns"
    end`,
  });
  expect(tables.pots).toEqual(["id bigint ! serial", "fired_at timestamptz(6)", "pots_pkey PRIMARY KEY (id)"]);
  expect(design.models.map(({ name, external }) => [name, external === true])).toEqual([
    ["Kiln", true],
    ["Pot", false],
  ]);
  expect(design.definitions).toMatchObject([{ kind: "view", name: "hot_pots" }]);
  expect(design.gaps.map(({ file, line, text }) => `${file}:${line} ${text}`).sort()).toEqual([
    'db/schema.rb:12 create_hypertable "pots"',
    'db/schema.rb:13 connection.execute "SELECT 1"',
    'db/schema.rb:14 add_foreign_key "pots", "kilns"',
    'db/schema.rb:5 t.wobble "shape"',
    'db/schema.rb:6 t.index ["missing"]',
  ]);
  expect(skipped).toContainEqual(expect.objectContaining({ line: 3, reason: expect.stringContaining("MySQL") }));
  expect(skipped).toContainEqual(expect.objectContaining({ file: "db/queue_schema.rb" }));
});

test("a dump from Rails 4.1 has that version's keys, strings and times", async () => {
  const { tables } = await importRuby(`ActiveRecord::Schema.define(:version => 20140101000000) do
    create_table "pots", :force => true do |t|
      t.string "name"
      t.datetime "fired_at"
    end
    add_index "pots", ["name"], :name => "by_name", :using => :btree
  end`);
  expect(tables.pots.slice(0, 4)).toEqual([
    "id integer ! serial",
    "name varchar(255)",
    "fired_at timestamp",
    "by_name (name)",
  ]);
});

test("what a dump cannot say stays: hashed names from before a rename or a respelling, and char", async () => {
  const { design, skipped } = await importRuby(`ActiveRecord::Schema[8.1].define(version: 1) do
    create_table "kilns" do |t|
      t.string "country", limit: 2, default: "NL"
      t.string "state"
      t.decimal "heat"
      t.bigint "kiln_id"
      t.check_constraint "heat > 0::numeric"
      t.check_constraint "state::text = ANY (ARRAY['hot'::character varying::text, 'cold'::character varying::text])"
      t.unique_constraint ["state"]
    end
    add_foreign_key "kilns", "kilns"
    create_virtual_table "search", "fts5", ["state"]
  end`);
  const { database } = await testDatabase(`CREATE TABLE kilns (id bigserial PRIMARY KEY, country char(2) DEFAULT 'NL',
    state varchar CONSTRAINT uniq_rails_00000000aa UNIQUE, heat numeric CONSTRAINT chk_rails_00000000bb CHECK (heat > 0),
    kiln_id bigint CONSTRAINT fk_rails_00000000cc REFERENCES kilns,
    CONSTRAINT chk_rails_00000000dd CHECK (state::text = ANY (ARRAY['hot'::varchar::text, 'cold'::varchar::text])))`);
  expect((await planUpgrade(design, database)).steps.map(({ sql }) => sql)).toEqual([]);
  expect([design.gaps, skipped]).toMatchObject([[], [{ reason: expect.stringContaining("SQLite's virtual tables") }]]);
});

test("from Rails 8.1 on, a virtual column is stored only if it says so", async () => {
  const { design } = await importRuby(`ActiveRecord::Schema[8.1].define(version: 1) do
    create_table "pots", id: false do |t|
      t.integer "n"
      t.virtual "a", type: :integer, as: "n + 1"
      t.virtual "b", type: :integer, as: "n + 2", stored: true
      t.wobble "c"
    end
  end`);
  expect(design.models[0].fields.map(({ generation }) => generation?.virtual)).toEqual([undefined, true, undefined]);
  expect(design.gaps).toMatchObject([{ part: "table", tables: [{ schema: "public", name: "pots" }] }]);
});
