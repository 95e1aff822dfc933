import { expect, test } from "vitest";
import type { Design } from "../../design/design";
import { updateField } from "../../design/edit/fields";
import { updateModel } from "../../design/edit/models";
import { derivedId } from "../../design/id";
import { exampleDesign } from "../../sandbox/example-design";
import { largeDesign } from "../../testing/large-design";
import { randomEdit } from "../../testing/random-edits";
import { compilation } from "./index";

test("an edit compiles again only its own table and those that point at it", () => {
  const design = largeDesign(50);
  const before = compilation(design);
  const after = compilation(updateField(design, "m5", "m5-f3", { name: "renamed" }), before);
  const holders = design.models.filter(({ associations }) => associations.some((link) => link.targetId === "m5"));
  const redone = design.models.filter(({ id }) => after.tableOf(id) !== before.tableOf(id));
  expect(holders.length).toBeGreaterThan(0);
  expect(redone).toEqual([design.models[5], ...holders]);
});

/** Makes a table depend on others in the ways that the editor's edits seldom do. */
function entangle(design: Design, random: (below: number) => number): Design {
  const pick = <Item>(items: Item[]) => items[random(Math.max(1, items.length))];
  const [model, other] = [pick(design.models), pick(design.models)];
  if (!model) return design;
  const columnIds = [
    ...model.fields.map(({ id }) => id),
    ...model.associations.map(({ id }) => derivedId(id, "key")),
    derivedId(model.id, "created_at"),
  ];
  return updateModel(
    design,
    model.id,
    random(3) === 0
      ? { options: { inheritsIds: [other.id] } }
      : { key: { kind: "columns", columnIds: [pick(columnIds)] } },
  );
}

test("after any edit, sound or not, it gives what a whole compilation does", () => {
  for (let seed = 1; seed <= Number(process.env.MODELWRIGHT_SEEDS ?? 8); seed += 1) {
    let state = seed * 7919;
    const random = (below: number) => {
      state = (state * 48271) % 2147483647;
      return state % below;
    };
    let design = exampleDesign();
    let compiled = compilation(design);
    for (let step = 0; step < 60; step += 1) {
      design = random(6) === 0 ? entangle(design, random) : randomEdit(design, `new${step}`, random);
      compiled = compilation(design, compiled);
      expect(JSON.stringify(compiled.schema), `seed ${seed}`).toBe(JSON.stringify(compilation(design).schema));
    }
  }
});
