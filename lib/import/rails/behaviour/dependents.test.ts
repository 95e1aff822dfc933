import { drizzle } from "drizzle-orm/node-postgres";
import pg from "pg";
import { expect, onTestFinished, test } from "vitest";
import { creationSql } from "../../../engines/postgres/plan/creation";
import { compile } from "../../../schema/compile";
import { testDatabase } from "../../../testing/database";
import { userProject } from "../../../testing/export/project";
import { importClasses } from "../../../testing/ruby";

const POT = "Pot: belongs_to :kiln";
const NOTE = "Note: belongs_to :on, polymorphic: true";
const DESTROYS = "Kiln: has_many :pots, dependent: :destroy";

async function outcomeOf(classes) {
  const { design, reasons, tables } = await importClasses(...classes);
  const plain = await importClasses(...classes.map((text) => text.replace(/, dependent: :\w+/g, "")));
  expect(tables).toEqual(plain.tables);
  return {
    actions: design.models.flatMap(({ associations }) => associations.flatMap(({ onDelete }) => onDelete ?? [])),
    isListed: reasons.some((reason) => reason.includes("dependent: (line")),
  };
}

test.each([
  ["destroy", "cascade", [DESTROYS, POT]],
  ["delete_all", "cascade", ["Kiln: has_many :pots, dependent: :delete_all", POT]],
  ["nullify", "setNull", ["Kiln: has_many :pots, dependent: :nullify", POT]],
  ["restrict_with_error", "restrict", ["Kiln: has_one :pot, dependent: :restrict_with_error", POT]],
  ["an order", "cascade", ["Kiln: has_many :pots, -> { includes(:lid).order(:id) }, dependent: :destroy", POT]],
  ["a unique has_one", "cascade", ["Kiln: has_one :pot, dependent: :destroy", `${POT}; index :kiln_id, unique: true`]],
  [
    "all targets of a polymorphic association",
    "cascade",
    [NOTE, "Pot: has_many :notes, as: :on, dependent: :destroy", "Cup: has_many :notes, as: :on, dependent: :destroy"],
  ],
])("dependent: with %s becomes %s", async (_, action, classes) => {
  expect(await outcomeOf(classes)).toEqual({ actions: [action], isListed: false });
});

test.each([
  ["a scope", ["Kiln: has_many :pots, -> { order(:id).where(cracked: true) }, dependent: :destroy", POT]],
  ["a scope that only Ruby knows", ["Kiln: has_many :pots, CRACKED, dependent: :destroy", POT]],
  ["conditions", ["Kiln: has_many :pots, conditions: 'cracked', dependent: :destroy", POT]],
  ["a default scope", [DESTROYS, `${POT}; default_scope { where(cracked: true) }`]],
  ["a default scope as a method", [DESTROYS, `${POT}; def self.default_scope = where(cracked: true)`]],
  ["soft deletion", [DESTROYS, `${POT}; acts_as_paranoid`]],
  ["a destroy of the child's own", [DESTROYS, POT, "Jug < Pot: def destroy = update(gone: true)"]],
  ["a child that may refuse", [DESTROYS, `${POT}; before_destroy :ask`]],
  ["a subclass as the target", ["Kiln: has_many :jugs, dependent: :destroy", POT, "Jug < Pot"]],
  ["a subclass as the owner", ["Kiln", "Oven < Kiln: has_many :pots, foreign_key: :kiln_id, dependent: :destroy", POT]],
  ["a subclass that narrows it", [DESTROYS, "Oven < Kiln: has_many :pots, -> { hot }, foreign_key: :kiln_id", POT]],
  ["a has_one of several rows", ["Kiln: has_one :pot, dependent: :destroy", POT]],
  ["a condition", [`${DESTROYS} if Settings.tidy`, POT]],
  [
    "another action on some of the rows",
    [`${DESTROYS}; has_many :prized, -> { prized }, class_name: 'Pot', dependent: :nullify`, POT],
  ],
  [
    "a target that asks for none",
    [NOTE, "Pot: has_many :notes, as: :on, dependent: :destroy", "Cup: has_many :notes, as: :on"],
  ],
  ["a foreign key", [DESTROYS, `${POT}; index :kiln_id, foreign: true`]],
  ["belongs_to", ["Kiln", `${POT}, dependent: :destroy`]],
])("dependent: with %s is listed, and does nothing", async (_, classes) => {
  expect(await outcomeOf(classes)).toEqual({ actions: [], isListed: true });
});

test("delete_all does not reach grandchildren, as a cascade would", async () => {
  const pot = `${POT}; has_many :lids, dependent: :nullify`;
  const outcome = await outcomeOf(["Kiln: has_many :pots, dependent: :delete_all", pot, "Lid: belongs_to :pot"]);
  expect(outcome).toEqual({ actions: ["setNull"], isListed: true });
});

test("a foreign key that does the same needs no word", async () => {
  const outcome = await outcomeOf([DESTROYS, `${POT}; index :kiln_id, foreign: true, on_delete: :cascade`]);
  expect(outcome).toEqual({ actions: ["cascade"], isListed: false });
});

test("the exported classes validate, and destroy no row that Rails would leave", async () => {
  const { design, reasons } = await importClasses(
    `${DESTROYS}; has_many :notes, -> { where.not(old: false) }, as: :on, dependent: :destroy; has_many :authors, through: :notes`,
    `${POT}; field :name, default: "", null: false; validates :name, presence: true, format: /\\A\\h+\\z/`,
    `${NOTE}; field :old, as: :boolean; belongs_to :author, class_name: "Pot"`,
  );
  expect(reasons.slice(0, 2)).toEqual([
    "1: Kiln.notes is imported without its scope, so it can return rows that Rails leaves out.",
    "1: Kiln.authors follows Kiln.notes, which lost its scope, so it can return rows that Rails leaves out.",
  ]);
  const { url } = await testDatabase(creationSql(compile(design)));
  const [project, client] = [userProject(), new pg.Client({ connectionString: url })];
  await client.connect();
  onTestFinished(() => client.end().then(project.remove));
  await project.export(design);
  const { Kiln, Note, Pot, useDatabase } = await project.import("db/index.ts");
  useDatabase(drizzle(client));

  await expect(Pot.create({})).rejects.toMatchObject({ errors: { name: ["can't be blank", "is invalid"] } });
  await expect(Pot.create({ name: "xyz" })).rejects.toMatchObject({ errors: { name: ["is invalid"] } });
  const kiln = await Kiln.create({ pots: [{ name: "abc" }], notes: [{ old: false }] });
  await kiln.destroy();
  expect([await Pot.count(), await Note.count()]).toEqual([0, 1]);
});
