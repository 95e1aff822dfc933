import { expect, test } from "vitest";
import { ModelwrightError } from "../../design/error";
import { importRuby } from "../../testing/ruby";
import { importRails } from ".";

const pot = (body) => `class Pot < ActiveRecord::Base\n${body}\nend`;
const nested = (depth) => `${"[".repeat(depth)}${"]".repeat(depth)}`;

test.each([
  ["an empty file", "", "no schema and no ActiveRecord model"],
  ["plain Ruby", "class Pot; end", "no schema and no ActiveRecord model"],
  ["a model that is cut off", "class Pot < ActiveRecord::Base\n  field :a,", "models.rb is not valid Ruby at line 2"],
  ["a schema that is cut off", `ActiveRecord::Schema.define do\n  create_table "pots"`, "is not valid Ruby at line"],
  ["a schema without tables", "ActiveRecord::Schema.define(version: 0) do\nend", "declares no tables"],
  ["an app without a dump", { "app/models/pot.rb": pot(""), "db/migrate/1_pots.rb": "" }, "db:schema:dump"],
  ["a very long chain of calls", pot(`a${".b".repeat(600)}`), "models.rb, line 2, is nested too deeply"],
  ["nesting past the limit", pot(nested(50)), "line 2, is nested too deeply: the limit is 50 levels"],
  ["nesting that exhausts the parser", pot(nested(200_000)), "the limit is 50 levels"],
  ["too many tables", `ActiveRecord::Schema.define do\n${'create_table "a"\n'.repeat(12_001)}(`, "has 12,001 tables"],
  ["calls that multiply", pot("def self.a; a; a; a; end; a"), "more than 1,000,000 declarations"],
])("%s is refused with the cause", async (_, source, message) => {
  const error = await importRuby(source).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(ModelwrightError);
  expect(error.message).toContain(message);
});

test.each([
  ["[", "]"],
  ["{ a: ", " }"],
  ["a(b: ", ")"],
  ["a b: c do\n", "\nend"],
  ["if a\n", "\nend"],
  ['"#{', '}"'],
])("%j may nest up to the limit, and no further", async (open, close) => {
  // The class's own body is the first level.
  const source = (levels) => pot(`x = ${open.repeat(levels - 1)}1${close.repeat(levels - 1)}\nfield :a`);
  await expect(importRuby(source(51))).rejects.toThrow("nested too deeply");
  expect((await importRuby(source(50))).tables.pots).toContain("a varchar");
});

test("progress counts the files", async () => {
  const told = [];
  const files = ["a.rb", "b.rb"].map((path) => ({ path, text: pot("field :a") }));
  await importRails(files, "test", { onProgress: (progress) => told.push(progress) });
  expect(told).toEqual([
    { stage: "Reading Ruby files", count: { done: 0, total: 2 } },
    { stage: "Reading Ruby files", count: { done: 1, total: 2 } },
    { stage: "Reading the models" },
  ]);
});

test("things that refer to themselves end", async () => {
  const { tables, reasons } = await importRuby(`
    class A < B; end
    class B < A; end
    module M; include M; end
    ${pot("include M; X = X; field :a, limit: X; has_many :b, through: :c; has_many :c, through: :b")}`);
  expect(Object.keys(tables)).toEqual(["pots"]);
  expect(reasons).toHaveLength(3);
});

test("a byte-order mark, CRLF and an old encoding comment change nothing", async () => {
  const clean = `# encoding: iso-8859-1\n${pot("field :größe, default: <<~TEXT\n  é\nTEXT")}`;
  const { tables } = await importRuby(`\uFEFF${clean.replaceAll("\n", "\r\n")}`);
  expect(tables.pots).toContain("größe varchar = 'é\n'");
});

test("models without a schema or fields say what is missing", async () => {
  const { design } = await importRuby({ "pot.rb": pot(""), "lid.rb": "class Lid < ApplicationRecord; end" });
  expect(design.gaps).toMatchObject([{ reason: expect.stringContaining("the tables have only their keys") }]);
});

test("table names follow nesting, engines and the app's settings", async () => {
  const { tables, design } = await importRuby({
    "/tmp/test/config/application.rb": "config.active_record.pluralize_table_names = false",
    "/tmp/test/lib/till/engine.rb": "module Till; class Engine < Rails::Engine; isolate_namespace Till; end; end",
    "/tmp/test/models.rb": `${pot("class Lid < ActiveRecord::Base; end")}
      class Till::Sale < ActiveRecord::Base; self.store_full_sti_class = false; end
      class Till::Refund < Till::Sale; end
      class Cup < ActiveRecord::Base; set_table_name "attic.mugs"; end`,
  });
  expect(Object.keys(tables)).toEqual(["pot", "pot_lid", "till_sale", "attic.mugs"]);
  expect(design.models).toContainEqual(expect.objectContaining({ name: "Till::Refund", storedAs: "Refund" }));
});

test("a file that cannot be read is listed, and the others are imported", async () => {
  const { tables, design } = await importRuby({
    "a.rb": nested(5000),
    "b.rb": "def <%= name %>",
    "pot.rb": pot("field :a"),
  });
  expect(design.gaps.map(({ file }) => file)).toEqual(["a.rb", "b.rb"]);
  expect(tables.pots).toContain("a varchar");
});
