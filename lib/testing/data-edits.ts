import { expect } from "vitest";
import type { Design } from "../design/design";
import { addDataStep, type Cell, writeCells } from "../design/edit/data";
import { addField } from "../design/edit/fields";
import { removeParts } from "../design/edit/removal";
import type { Edit } from "../design/edit/revise";
import { parseField } from "../design/edit/shorthand";
import { applyUpgrade } from "../engines/postgres";
import { outcomeOf } from "../schema/consequences";
import { answerBlocker } from "../upgrade/answer";
import type { ApplyOptions } from "../upgrade/plan";
import type { ScratchDatabase } from "./scratch-database";

/** The next release: these edits, each completed as the canvas does. */
export const released = (design: Design, ...edits: Edit[]) =>
  edits.reduce((before, edit) => outcomeOf(before, edit(before)).design, design);

/** The field gets an id such as `Pet-name`. */
export const adding =
  (modelId: string, text: string): Edit =>
  (design) =>
    addField(design, modelId, parseField(text, `${modelId}-${/^\w+/.exec(text)?.[0]}`, design.enums));

export const deleting =
  (id: string): Edit =>
  (design) =>
    removeParts(design, [id]);

export const filling =
  (columnId: string, sql: string): Edit =>
  (design) =>
    answerBlocker(design, { kind: "fill", target: "", columnId }, sql);

export const converting =
  (columnId: string, from: string, to: string, sql: string): Edit =>
  (design) =>
    answerBlocker(design, { kind: "convert", target: "", columnId, from, to }, sql);

export const stepping =
  (name: string, sql: string): Edit =>
  (design) =>
    addDataStep(design, name.replace(/\W/g, "-"), name, sql);

export const writing =
  (modelId: string, place: number, columnIds: string[], ...rows: Cell[][]): Edit =>
  (design) =>
    writeCells(design, modelId, place, columnIds, rows);

/** An upgrade that has to run whole. */
export async function upgraded(
  design: Design,
  { database }: Pick<ScratchDatabase, "database">,
  options: ApplyOptions = {},
) {
  const outcome = await applyUpgrade(design, database, { allowDestructive: true, ...options });
  expect(outcome.plan.blockers).toEqual([]);
  expect(outcome).toMatchObject({ status: "applied", held: 0 });
  return outcome.plan;
}
