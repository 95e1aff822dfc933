import { expect, test } from "vitest";
import { exampleDesign } from "../../sandbox/example-design";
import { findProblems } from "../../schema/problems";
import { followRenames } from "../../schema/renames";
import { randomEdit } from "../../testing/random-edits";
import { applyChange } from "../change";
import type { Design } from "../design";
import { moveField, reorderField, updateField } from "../edit/fields";
import { addConstraint, addIndex, addModel, updateModel } from "../edit/models";
import { removeParts } from "../edit/removal";
import { addNote, moveBoxes } from "../edit/sheets";
import { checkDesign } from "../file";
import { partsOf } from "../parts";
import { isSame } from "../same";
import { isMove, reconcile, withConflicts } from "./conflict";
import { entriesOf } from "./entries";

const base = exampleDesign();
const merge = (start: Design, ours: Design, saved: Design) => reconcile(start, ours, saved, followRenames);
const moved = (design: Design, id: string, x: number, y: number) => moveBoxes(design, undefined, { [id]: { x, y } });
const check = (expression: string) => addConstraint(base, "pet", { kind: "check", id: "check", expression });

/** What stands at first, and what stands once the user has chosen their own side everywhere. */
function outcomes(start: Design, ours: Design, saved: Design) {
  const { design, conflicts } = merge(start, ours, saved);
  const chosen = conflicts.reduce((result, { change }) => applyChange(result, change), design);
  return { design, chosen, conflicts, places: conflicts.flatMap(({ places }) => places) };
}

test("a box that both moved is a conflict apart from the others, and one that both tabs placed is none", () => {
  const side = (name: string, x: number, y: number) =>
    moved(moved(updateModel(base, "cat", { name }), "pet", x, y), "unplaced", x, y);
  const { design, chosen, conflicts } = outcomes(base, side("Tom", 0, 40), side("Kit", 460, 0));
  expect(conflicts.map((conflict) => [conflict.places, isMove(conflict)])).toEqual([
    [["Cat"], false],
    [["Pet"], true],
  ]);
  expect(design).toEqual(side("Kit", 460, 0));
  expect(chosen).toEqual(moved(side("Tom", 0, 40), "unplaced", 460, 0));
});

test("unrelated clashes are decided one by one, and a rename together with the SQL that follows it", () => {
  const side = (start: Design, word: string) =>
    followRenames(
      start,
      updateField(updateModel(start, "cat", { name: `Cat${word}` }), "pet", "pet-name", { name: word }),
    );
  const [ours, saved] = [
    removeParts(side(base, "a"), ["invoice"]),
    updateModel(side(base, "b"), "invoice", { name: "Bill" }),
  ];
  const { design, conflicts } = merge(base, ours, saved);
  expect(conflicts.map(({ places }) => places).sort()).toEqual([["Cat"], ["Invoice"], ["Pet.name"]]);
  const aboutCat = conflicts.find(({ places }) => places[0] === "Cat");
  expect(applyChange(design, aboutCat.change)).toEqual(updateModel(design, "cat", { name: "Cata" }));

  const checked = check("name <> ''");
  const tied = merge(checked, side(checked, "a"), side(checked, "b")).conflicts.find(({ places }) =>
    places.includes("Pet.name"),
  );
  expect(tied.change).toContainEqual(expect.objectContaining({ value: "a <> ''" }));
});

test("a later conflict about the same box replaces the earlier one", () => {
  const conflictsAt = (id: string, x: number) => merge(base, moved(base, id, x, 0), moved(base, id, 0, 0)).conflicts;
  expect(withConflicts([...conflictsAt("pet", 1), ...conflictsAt("cat", 1)], conflictsAt("pet", 2))).toEqual([
    ...conflictsAt("cat", 1),
    ...conflictsAt("pet", 2),
  ]);
});

test.each([
  ["a model, and an edit of it", "pet", updateField(base, "pet", "pet-name", { unique: true }), "Pet"],
  ["a model, and an edit of its subclass", "pet", updateModel(base, "dog", { storedAs: "dog" }), "Dog"],
  ["a model, and a new subclass", "clinic", addModel(base, "branch", "Branch", "clinic"), "Clinic"],
  [
    "a field, and an index on it",
    "pet-name",
    addIndex(base, "pet", { id: "i", keys: [{ columnId: "pet-name" }] }),
    "Pet.name",
  ],
  ["a field, and a check on it", "pet-name", check("name <> ''"), "Pet.name"],
  ["a field, and its move", "dog-breed", moveField(base, "dog", "dog-breed", "pet"), "Dog.breed"],
  ["a model, and a move into it", "cat", moveField(base, "pet", "pet-name", "cat"), "Cat"],
])("the deletion of %s: either side can be had whole", (_, id, edited, place) => {
  const deleted = removeParts(base, [id]);
  expect(outcomes(base, edited, deleted)).toMatchObject({ places: [place] });
  for (const [ours, saved] of [
    [edited, deleted],
    [deleted, edited],
  ]) {
    const { design, chosen } = outcomes(base, ours, saved);
    expect(design).toEqual(saved);
    expect(chosen).toEqual(ours);
  }
});

test("a deletion that nobody contests goes ahead beside one that is", () => {
  const saved = updateModel(base, "cat", { name: "Kit" });
  const { design, places } = outcomes(base, removeParts(base, ["cat", "invoice"]), saved);
  expect(design).toEqual(removeParts(saved, ["invoice"]));
  expect(places).toEqual(["Cat"]);
});

test("an edit follows its field to another model, and new SQL follows a rename", () => {
  const unique = (design: Design, modelId: string) => updateField(design, modelId, "dog-breed", { unique: true });
  const lifted = moveField(base, "dog", "dog-breed", "pet");
  expect(merge(base, unique(base, "dog"), lifted)).toEqual({ design: unique(lifted, "pet"), conflicts: [] });

  const renamed = followRenames(base, updateField(base, "pet", "pet-name", { name: "title" }));
  for (const { design } of [merge(base, check("name <> ''"), renamed), merge(base, renamed, check("name <> ''"))])
    expect(design.models[2].constraints).toMatchObject([{ expression: "title <> ''" }]);
});

const SEEDS = Number(process.env.MODELWRIGHT_SEEDS ?? 100);

test("of two random lines of work nothing is lost unseen, and nothing points at what is gone", () => {
  let contested = 0;
  for (let seed = 1; seed <= SEEDS; seed += 1) {
    let state = seed * 7919;
    const random = (below: number) => {
      state = (state * 48271) % 2147483647;
      return state % below;
    };
    const work = (start: Design, who: string, steps: number) => {
      let design = start;
      for (let step = 0; step < steps; step += 1) {
        const { id, fields } = design.models[random(design.models.length)];
        const others = [
          () => moved(design, id, random(9), random(9)),
          () => reorderField(design, id, fields.at(-1)?.id, 0),
          () => addNote(design, undefined, who + step),
          () => removeParts(design, [id]),
        ];
        const edited = others[random(16)]?.() ?? followRenames(design, randomEdit(design, who + step, random));
        if (edited.models.length > 0 && looseEnds(edited).length === 0) design = edited;
      }
      return design;
    };
    const start = work(base, "start", 6);
    const [ours, saved] = [work(start, "ours", 1 + random(6)), work(start, "saved", 1 + random(6))];
    const { design, chosen, conflicts } = outcomes(start, ours, saved);
    if (conflicts.length > 0) contested += 1;
    for (const { change } of conflicts)
      expect(looseEnds(checkDesign(applyChange(design, change))), `seed ${seed}`).toEqual([]);
    for (const [result, side] of [
      [design, saved],
      [chosen, ours],
    ]) {
      checkDesign(result);
      expect(looseEnds(result), `seed ${seed}`).toEqual([]);
      expect(lostEdits(start, side, result), `seed ${seed}`).toEqual([]);
    }
  }
  expect(contested).toBeGreaterThan(SEEDS / 10);
  expect(contested).toBeLessThan(SEEDS * 0.6);
});

function looseEnds(design: Design) {
  const ids = partsOf(design).map(({ id }) => id);
  const messages = findProblems(design).map(({ message }) => message);
  return [
    ...ids.filter((id, place) => ids.indexOf(id) !== place),
    ...messages.filter((message) => /(model|association|enum of .*) (that )?no longer exists/.test(message)),
  ];
}

/** The values that `side` set, and the parts that it added, moved or deleted, which `result` does not have so. */
function lostEdits(start: Design, side: Design, result: Design) {
  const [before, after, merged] = [start, side, result].map(valuesOf);
  const isGone = (key: string) => !merged.has(`${key.split(" ")[0]} list`);
  return [...new Set([...before.keys(), ...after.keys()])].filter(
    (key) =>
      !isSame(before.get(key), after.get(key)) &&
      !isSame(after.get(key), merged.get(key)) &&
      // Deleting a box is no conflict with moving it, and a box's first place is nobody's choice.
      !(key.endsWith(" position") && (isGone(key) || !before.has(key))),
  );
}

function valuesOf(design: Design) {
  const values = new Map<string, unknown>();
  for (const [id, { part, ...place }] of entriesOf(design)) {
    const { fields, associations, indexes, constraints, targetIds = [], ...own } = { ...part, ...place };
    for (const [key, value] of Object.entries(own)) values.set(`${id} ${key}`, value);
    for (const targetId of targetIds) values.set(`${id} target ${targetId}`, true);
  }
  for (const [id, position] of Object.entries(design.layout.positions)) values.set(`${id} position`, position);
  for (const { id } of design.layout.notes ?? []) values.set(`${id} note`, true);
  return values;
}
