import { expect, test } from "vitest";
import { exportDesign } from "../../../export";
import { importClasses } from "../../../testing/ruby";

test("a scope of literal values is imported, and any other is listed", async () => {
  const { design, reasons } = await importClasses(
    `Kiln: has_many :pots, -> { where(cracked: false, size: [1, 2]).order("size DESC", id: :asc).limit(3) }; has_many :big, -> { where(size: :large) }, class_name: "Pot"`,
    "Pot: belongs_to :kiln; field :cracked, as: :boolean; field :size, as: :integer",
  );
  expect(exportDesign(design, "drizzle")[1].text.replace(/\s+/g, " ")).toContain(
    'scope: { where: { cracked: false, size: [1, 2] }, orderBy: { size: "desc", id: "asc" }, limit: 3 }',
  );
  expect(reasons.filter((reason) => reason.includes("scope"))).toEqual([
    expect.stringContaining("Kiln.big is imported without"),
  ]);
});
