import { expect, test } from "vitest";
import { checkDesign } from "../../design/file";
import { creationSql } from "../../engines/postgres/plan/creation";
import { draw } from "../../layout/draw";
import { exampleDesign } from "../../sandbox/example-design";
import { testDatabase } from "../../testing/database";
import { randomEdit } from "../../testing/random-edits";
import { compile } from "../compile";
import { followRenames } from "../renames";
import { findProblems } from "./index";

const SEEDS = Number(process.env.MODELWRIGHT_SEEDS ?? 25);

test("whatever random edits make can be saved and drawn, and PostgreSQL builds it if it has no error", async () => {
  const { sql } = await testDatabase();
  let refused = 0;
  for (let seed = 1; seed <= SEEDS; seed += 1) {
    let state = seed * 7919;
    const random = (below: number) => {
      state = (state * 48271) % 2147483647;
      return state % below;
    };
    let design = exampleDesign();
    for (let step = 0; step < 60; step += 1) {
      const edited = checkDesign(followRenames(design, randomEdit(design, `new${step}`, random)));
      draw(edited, { physical: step % 2 === 0 });
      if (findProblems(edited).some(({ severity }) => severity === "error")) refused += 1;
      else design = edited;
    }
    await expect(sql(`BEGIN; ${creationSql(compile(design))}; ROLLBACK`), `seed ${seed}`).resolves.toEqual([]);
  }
  expect(refused).toBeGreaterThan(0);
  expect(refused).toBeLessThan(SEEDS * 20);
});
