import { expect, test } from "vitest";
import { importClasses, importRuby } from "../../../testing/ruby";

const PRESENCE = { kind: "presence" };
const format = (pattern, rest = {}) => ({ kind: "format", pattern, ...rest });
const inclusion = (...values) => ({ kind: "inclusion", values });

test.each([
  ["", "validates :a, presence: { message: 'is needed' }", [{ ...PRESENCE, message: "is needed" }]],
  ["", "validates_presence_of :a, message: :missing; validates :a, presence: true, length: false", [PRESENCE]],
  [
    "",
    "validates_uniqueness_of :a, case_sensitive: false; validates :a, presence: true",
    [PRESENCE, { kind: "uniqueness", ignoreCase: true }],
  ],
  ["", "validates :a, uniqueness: true", [{ kind: "uniqueness" }]],
  ["", "validates :a, length: { maximum: 9 }", [{ kind: "length", max: 9 }]],
  ["", "SIZES = (2...9).freeze; validates :a, length: SIZES, allow_nil: true", [{ kind: "length", min: 2, max: 8 }]],
  ["null: false", "validates_size_of :a, :is => 2", [{ kind: "length", min: 2, max: 2 }]],
  ["as: :integer", "validates :a, numericality: { greater_than: 0 }", [PRESENCE, { kind: "range", min: 1 }]],
  ["as: :float, null: false", "validates :a, inclusion: { in: -0.5.. }", [{ kind: "range", min: -0.5 }]],
  ["as: :decimal", "validates_numericality_of :a, allow_blank: true", undefined],
  ["null: false", "validates :a, format: /\\A[a-z]+\\z/i", [format("^[a-z]+$", { ignoreCase: true })]],
  ["", "validates :a, format: { with: /\\A\\d+\\z/, allow_blank: true }", [format("^\\s*$|^\\d+$")]],
  ["", "validates :a, format: { without: /x/ }", [format("^(?![^]*(?:x))")]],
  ["", "validates :a, inclusion: %w[x y]", [PRESENCE, inclusion("x", "y")]],
  ["as: :integer", "validates :a, inclusion: [1, 2, nil]", [inclusion("1", "2")]],
  ["as: :boolean", "validates :a, inclusion: [true, false]", [PRESENCE]],
  ["as: :boolean, null: false", "validates :a, acceptance: true", [{ kind: "acceptance" }]],
  ["as: :boolean", "validates_acceptance_of :a", [inclusion("true")]],
  ["", "enum :a, { matt: 'matt', shiny: :shiny }, validate: true", [PRESENCE, inclusion("matt", "shiny")]],
  ["", "enum a: { matt: 'matt' }, _prefix: true", [inclusion("matt")]],
  ["", "enum :a, %w[matt shiny].index_by(&:itself)", [inclusion("matt", "shiny")]],
  ["", "enum :a, %i[matt shiny].to_h { |name| [name, name.to_s] }", [inclusion("matt", "shiny")]],
  [`as: "ENUM('matt')"`, "enum :a, matt: 'matt'", undefined],
])("field %s; %s", async (options, body, expected) => {
  const { design, reasons } = await importClasses(`Pot: field :a, ${options || "as: :string"}; ${body}`);
  expect(design.models[0].fields[0].validations).toEqual(expected);
  expect(reasons.filter((reason) => reason.includes("Behaviour"))).toEqual([]);
});

test.each([
  ["", "validates :a, presence: true, if: :ready?", "conditional validation"],
  ["", "with_options(on: :create) { validates :a, presence: true }", "conditional validation"],
  ["", "validates :a, presence: true if Settings.strict", "conditional validation"],
  ["", "state(:fired) { validates :a, presence: true }", "conditional validation"],
  ["", "validate { errors.add(:a) }", "custom validation"],
  ["", "validates :a, email: true", "custom validation"],
  ["", "validates :a, **Settings.rules", "custom validation"],
  ["", "validates :a, exclusion: %w[x]", "exclusion validation"],
  ["", "validates :elsewhere, presence: true", "presence validation"],
  ["", "def a = super || 'x'; validates :a, presence: true", "presence validation"],
  ["as: :boolean", "validates :a, presence: true", "presence validation"],
  ["as: :jsonb", "validates :a, presence: true", "presence validation"],
  ["null: false", "validates :a, uniqueness: { conditions: -> { kept } }", "uniqueness validation"],
  ["null: false", "validates :a, uniqueness: { scope: :elsewhere }", "uniqueness validation"],
  ["", "validates :a, length: { minimum: 2 }", "length validation"],
  ["", "validates :a, length: { minimum: 2 }, allow_blank: true", "length validation"],
  ["", "validates :a, length: { maximum: Settings.size }", "length validation"],
  ["", "encrypts :a; validates :a, length: { maximum: 9 }", "length validation"],
  ["as: :float", "validates :a, numericality: { greater_than: 0 }", "numericality validation"],
  ["as: :integer", "validates :a, numericality: { less_than: :b }", "numericality validation"],
  ["", "validates :a, format: /x/", "format validation"],
  ["null: false", "validates :a, inclusion: %i[x y]", "inclusion validation"],
  ["as: :integer", "enum :a, Settings.kinds; validates :a, inclusion: [1]", "inclusion validation"],
  ["", "enum :a, %w[matt shiny]", "enum"],
])("field %s; %s is listed", async (options, body, what) => {
  const { design, reasons } = await importClasses(`Pot: field :a, ${options || "as: :string"}; ${body}`);
  expect(design.models[0].fields[0].validations).toBeUndefined();
  expect(reasons).toEqual([expect.stringContaining(`${what} (line 1)`)]);
  expect(design.gaps).toEqual([]);
});

test("the standard library's pattern for an email address is known", async () => {
  const { design } = await importClasses("Pot: field :a, null: false; validates :a, format: URI::MailTo::EMAIL_REGEXP");
  const pattern = new RegExp(design.models[0].fields[0].validations[0].pattern, "u");
  expect(["o'b+1@a-b.c", "a@b", "a@-b", "a b@c"].filter((text) => pattern.test(text))).toEqual(["o'b+1@a-b.c", "a@b"]);
});

test("an enum of numbers allows just those, and its names are listed", async () => {
  const { design, reasons } = await importClasses("Pot: field :a, as: :integer; enum :a, %i[matt shiny]");
  expect(design.models[0].fields[0].validations).toEqual([
    { ...inclusion("0", "1"), message: "must be one of 0 (matt), 1 (shiny)" },
  ]);
  expect(reasons).toEqual([expect.stringContaining("names of an enum's values (line 1)")]);
});

test("a validation binds only the class that declares it, and those below", async () => {
  const { design, reasons } = await importClasses(
    "Ware: self.abstract_class = true; field :a, :b; validates :a, presence: true",
    "Pot < Ware: field :c; validates :b, presence: true",
    "Jug < Pot: field :d; validates :c, :d, presence: true",
    "Cup < Ware",
  );
  const validated = design.models.flatMap(({ fields }) => fields.filter(({ validations }) => validations));
  expect(validated.map(({ name, validations }) => [name, validations])).toEqual([
    ["a", [PRESENCE]],
    ["d", [PRESENCE]],
  ]);
  expect(reasons).toEqual([expect.stringContaining("presence validation (lines 2, 3)")]);
});

test("each file has one entry for its behaviour, after all that bears on the models", async () => {
  const { skipped } = await importRuby({
    "checked.rb": "module Checked\n  included { validate :sound }\nend",
    "cup.rb": "class Cup < ActiveRecord::Base; include Checked; field :a; end",
    "pot.rb": `class Pot < ActiveRecord::Base
      include Checked
      validate :round
      default_scope { kept }
      validates_with Inspector
      has_many :dreams
    end`,
  });
  expect(skipped.map(({ file, line, reason }) => `${file}:${line} ${reason}`)).toEqual([
    "pot.rb:6 Pot.dreams is left out: Dream is not among the models.",
    "checked.rb:2 Behaviour that a design cannot hold is left out: custom validation (line 2).",
    "pot.rb:3 Behaviour that a design cannot hold is left out: custom validation (lines 3, 5), default_scope (line 4).",
  ]);
});
