import { expect, test } from "vitest";
import { emptyDesign } from "../../design/design";
import { exportModels } from "../../export/models";
import { compile } from "../../schema/compile";
import { followRenames } from "../../schema/renames";
import { testDatabase } from "../../testing/database";
import { EVERYTHING } from "../../testing/everything";
import { anyDesign } from "../../testing/export/any-design";
import { AWKWARD_SCHEMA } from "../../testing/export/awkward-schema";
import { fullDesign } from "../../testing/export/full-design";
import { helpDesk } from "../../testing/export/help-desk";
import { editedFiles, withoutIds } from "../../testing/export/model-files";
import { randomEdit } from "../../testing/random-edits";
import { seededRandom } from "../../testing/seeded-random";
import { importDatabase } from "../database";
import { importModels, readFolder } from ".";
import { ModelFolder } from "./folder";

const readBack = (files) => importModels(files, "Folder").design;
const seeds = (count: number) =>
  Array.from({ length: Number(process.env.MODELWRIGHT_ROUNDS ?? count) }, (_, seed) => seed + 1);

test("designs and imported databases come back from their files whole", async () => {
  const imported = async (sql: string) => (await importDatabase((await testDatabase(sql)).database, "Imported")).design;
  for (const design of [
    emptyDesign("Empty"),
    fullDesign(),
    helpDesk(),
    await imported(EVERYTHING),
    await imported(AWKWARD_SCHEMA),
  ]) {
    const files = exportModels(design, {});
    expect(withoutIds(readBack(files))).toEqual(withoutIds(design));
    expect(editedFiles(files, design, design)).toEqual(files);
  }
});

test.each(seeds(12))("whatever a design's schema allows comes back, seed %i", (seed) => {
  const design = anyDesign(seededRandom(seed));
  expect(withoutIds(readBack(exportModels(design, {})))).toEqual(withoutIds(design));
});

test.each(seeds(4))("the files follow the canvas through any edits, and keep the ids, seed %i", (seed) => {
  const random = seededRandom(seed);
  let design = seed % 2 ? fullDesign() : helpDesk();
  let files = exportModels(design, {});
  for (let step = 0; step < 12; step += 1) {
    const next = followRenames(design, randomEdit(design, `edit${step}`, random));
    files = editedFiles(files, design, next);
    design = next;
    expect(compile(readFolder(new ModelFolder(files), "", design).design), `step ${step}`).toEqual(compile(design));
  }
});
