import { expect, test } from "vitest";
import type { Design } from "../../design/design";
import { copyFor } from "../../design/edit/clipboard";
import { renameDataStep } from "../../design/edit/data";
import { exportDesign } from "../../export";
import { compilation } from "../../schema/compile";
import { referenceRowsOf } from "../../schema/data/reference-rows";
import { adding, deleting, filling, released, stepping, upgraded, writing } from "../../testing/data-edits";
import { testDatabase } from "../../testing/database";
import { renaming } from "../../testing/editing";
import { model, sketch } from "../../testing/sketch";
import type { SourceFile } from "../imported";
import { importModels, readFolder } from ".";
import { changesFor } from "./edit";
import { ModelFolder } from "./folder";

const FIRST = released(
  sketch(model("Person", ["full_name"]), model("Plan", ["code!", "is_open:boolean", "price:numeric", "tags:text[]"])),
  writing(
    "Plan",
    0,
    ["Plan.key", "Plan-code", "Plan-is_open", "Plan-price"],
    ["1", "007", "true", "9.50"],
    ["2", "pro", null, "12"],
  ),
);
const textOf = (files: SourceFile[], path: string) => files.find((file) => file.path === path)?.text ?? "";
const rowsIn = (design: Design) => referenceRowsOf(compilation(design)).map(({ set }) => set);
const idOf = ({ models }: Design, name: string) =>
  [...models, ...models.flatMap(({ fields }) => fields)].find((part) => part.name === name)?.id ?? "";

/** An edit on the canvas, in a studio that has just been started on these files. */
function onCanvas(files: SourceFile[], edit: (held: Design) => Design): SourceFile[] {
  const held = readFolder(new ModelFolder(files), "Sketch").design;
  const texts = new Map([
    ...files.map(({ path, text }) => [path, text] as const),
    ...changesFor(files, held, edit(held)).files,
  ]);
  return [...texts].flatMap(([path, text]) => (text === undefined ? [] : { path, text }));
}

async function withAnn(files: SourceFile[]) {
  const target = await testDatabase();
  await upgraded(importModels(files, "Sketch").design, target);
  await target.sql("INSERT INTO people (full_name) VALUES ('Ann Lee')");
  return target;
}

test("reference rows survive model files, and copy and paste", () => {
  const files = exportDesign(FIRST, "models");
  expect(textOf(files, "plan.ts")).toContain('{ id: 1, code: "007", isOpen: true, price: "9.50" }');
  expect(rowsIn(importModels(files, "Sketch").design)).toEqual(rowsIn(FIRST));
  expect(readFolder(new ModelFolder(files), "Sketch", FIRST).design.models[1].rows).toEqual(FIRST.models[1].rows);
  expect(rowsIn(copyFor(FIRST, FIRST).copy)).toEqual(rowsIn(FIRST));
  const changing = (from: string, to: string) =>
    files.map(({ path, text }) => ({ path, text: text.replace(from, to) }));
  expect(rowsIn(importModels(changing("price: 12", 'tags: ["a b"]'), "Sketch").design)[0].rows[1]).toContain('{"a b"}');
  expect(() => importModels(changing("price: 12", "prise: 12"), "Sketch")).toThrow(/plan.ts.*"prise" is no field/);
});

test("the canvas writes steps and waypoints into model files, by which a database jumps over releases", async () => {
  let files = exportDesign(FIRST, "models");
  const target = await withAnn(files);
  files = onCanvas(files, (held) => {
    const person = idOf(held, "Person");
    return released(
      held,
      adding(person, "slug!"),
      filling(`${person}-slug`, "lower(full_name)"),
      deleting(idOf(held, "full_name")),
    );
  });
  files = onCanvas(files, (held) =>
    released(held, stepping("Mark all", "UPDATE people SET slug = slug || '!'; -- all")),
  );
  files = onCanvas(files, (held) =>
    released(held, renaming(idOf(held, "slug"), "handle"), renaming(idOf(held, "Person"), "Member")),
  );
  files = onCanvas(files, (held) => renameDataStep(held, "Mark-all", "Mark"));
  expect(textOf(files, "mark-all.step.sql")).toBe("UPDATE people SET slug = slug || '!'; -- all\n");
  const { design, skipped } = importModels(files, "Sketch");
  expect(skipped).toEqual([]);
  await upgraded(design, target);
  expect(await target.sql("SELECT handle FROM members")).toEqual([{ handle: "ann lee!" }]);
});

test("a step that is written by hand runs under the names that it knows", async () => {
  const first = exportDesign(FIRST, "models");
  const target = await withAnn(first);
  const files = [
    ...first.map(({ path, text }) => ({
      path,
      text: text.replace("fullName = field.text()", 'title = field.text({ formerly: "fullName" })'),
    })),
    { path: "010-shout.step.sql", text: "UPDATE people SET full_name = upper(full_name) || '!';\n" },
  ];
  const { design, skipped } = importModels(files, "Sketch");
  expect([design.dataSteps, skipped]).toMatchObject([
    [{ name: "Shout" }],
    [{ reason: expect.stringMatching(/List it under dataSteps/) }],
  ]);
  await upgraded(design, target);
  await upgraded(
    importModels(
      files.map((file) => ({ ...file, path: file.path.replace("010-shout", "020-loud") })),
      "Sketch",
    ).design,
    target,
  );
  expect(await target.sql("SELECT title FROM people")).toEqual([{ title: "ANN LEE!" }]);
});
