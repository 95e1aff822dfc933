import { expect, test } from "vitest";
import { updateField } from "@/lib/design/edit/fields";
import { addModel, updateModel } from "@/lib/design/edit/models";
import { removeParts } from "@/lib/design/edit/removal";
import { exampleDesign } from "@/lib/sandbox/example-design";
import { createEditorStore } from "./store";

test("typing is one step of undo, and leaves one former name", () => {
  const design = exampleDesign();
  const { getState } = createEditorStore(design);
  for (const name of ["t", "ti", "title"])
    getState().edit("Rename", (current) => updateField(current, "pet", "pet-name", { name }), "typing");
  expect(getState().design.formerNames).toEqual({ "pet-name": ["name"] });
  expect(getState().design.models[0]).toBe(design.models[0]);
  getState().undo();
  expect(getState().design).toBe(design);
  getState().redo();
  expect(getState().design.models[2]?.fields[0]?.name).toBe("title");
});

test("undo brings back all that a deletion took, and keeps what another tab did since", () => {
  const design = exampleDesign();
  const { getState } = createEditorStore(design);
  const elsewhere = (current: typeof design) =>
    addModel(updateModel(current, "person", { name: "Client" }), "vet", "Vet");
  getState().edit("Delete", (current) => removeParts(current, ["pet"]));
  const { prompt } = getState();
  expect(getState().design).toBe(design);
  if (prompt?.kind === "confirm") prompt.proceed();
  getState().receive(structuredClone(elsewhere(getState().design)));
  expect(getState().design.models[0]).toBe(design.models[0]);
  expect(getState().past).toHaveLength(1);
  getState().undo();
  expect(getState().design).toEqual(elsewhere(design));
});

test("typing goes on as one step while another tab's edits arrive", () => {
  const design = exampleDesign();
  const { getState } = createEditorStore(design);
  const type = (name: string) =>
    getState().edit("Rename", (current) => updateField(current, "pet", "pet-name", { name }), "typing");
  type("ti");
  getState().receive(addModel(getState().design, "vet", "Vet"));
  type("title");
  expect(getState().design.formerNames).toEqual({ "pet-name": ["name"] });
  getState().undo();
  expect(getState().design).toEqual(addModel(design, "vet", "Vet"));
});

test("undo leaves a new model that another tab has built on, and says so", () => {
  const { getState } = createEditorStore(exampleDesign());
  getState().edit("Add a model", (current) => addModel(current, "vet", "Vet"));
  const builtOn = addModel(getState().design, "surgeon", "Surgeon", "vet");
  getState().receive(builtOn);
  getState().undo();
  expect(getState().design).toEqual(builtOn);
  expect(getState().obstacles).toMatchObject([{ places: ["Vet"] }]);
});
