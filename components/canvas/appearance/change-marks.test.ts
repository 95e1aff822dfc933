import { expect, test } from "vitest";
import { updateField } from "@/lib/design/edit/fields";
import { addModel } from "@/lib/design/edit/models";
import { removeParts } from "@/lib/design/edit/removal";
import { applyUpgrade, planUpgrade } from "@/lib/engines/postgres";
import { draw } from "@/lib/layout/draw";
import { exampleDesign } from "@/lib/sandbox/example-design";
import { testDatabase } from "@/lib/testing/database";
import { boxEffect, marksByBox, removedColumns, rowEffect } from "./change-marks";

test("a real plan marks new boxes, added and changed rows, and removed columns", async () => {
  const { database } = await testDatabase();
  await applyUpgrade(exampleDesign(), database);
  const withFamily = addModel(addModel(exampleDesign(), "vet", "Vet"), "surgeon", "Surgeon", "vet");
  const grown = addModel(withFamily, "shelter", "Shelter", "clinic");
  const design = removeParts(updateField(grown, "dog", "dog-breed", { name: "race" }), ["person-phone"]);
  const picture = draw(design);
  const { steps } = await planUpgrade(design, database);
  const shown = [
    ...marksByBox(
      steps.map(({ subject }) => subject),
      picture,
      () => undefined,
    ),
  ].map(([id, marks]) => {
    const box = picture.boxes.get(id);
    const rows = box.rows.flatMap((row) => (rowEffect(row, marks) ? `${rowEffect(row, marks)} ${row.label}` : []));
    return [id, boxEffect(marks) === "add" ? ["add"] : [boxEffect(marks), ...rows, ...removedColumns(box, marks)]];
  });
  expect(Object.fromEntries(shown)).toEqual({
    vet: ["add"],
    clinic: ["change", "add type"],
    dog: ["change", "change race"],
    person: ["change", "phone"],
  });
});
