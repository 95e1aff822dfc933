import { expect, test } from "vitest";
import type { Design } from "../../design/design";
import { checkDesign } from "../../design/file";
import { creationSql } from "../../engines/postgres/plan/creation";
import { draw } from "../../layout/draw";
import { exampleDesign } from "../../sandbox/example-design";
import { testDatabase } from "../../testing/database";
import { randomCommand } from "../../testing/random-commands";
import { seededRandom } from "../../testing/seeded-random";
import { compile } from "../compile";
import { cachedCompilation } from "../compile/cache";
import { findErrors, findProblems } from "../problems";
import { SqlChecker } from "../references/faults";
import { sqlSitesOf } from "../references/sites";
import { outcomeOf } from "./index";

const SEEDS = Number(process.env.MODELWRIGHT_SEEDS ?? 15);

function danglingIn(design: Design) {
  const compiled = cachedCompilation(design);
  const checker = new SqlChecker(design, compiled.schema);
  return sqlSitesOf(design, compiled).flatMap((site) =>
    checker
      .faultsAt(site)
      .map(({ words }) => ({ id: site.place.memberId ?? site.place.definitionId, words, sql: site.sql })),
  );
}

/** The rules, associations and definitions of `design`, but for those of models that `after` lacks. */
function rulesOf(design: Design, after: Design) {
  const models = design.models.filter((model) => after.models.some(({ id }) => id === model.id));
  return [
    ...models.flatMap((model) => [...model.indexes, ...model.constraints, ...model.associations]),
    ...design.definitions,
  ];
}

test("no command loses a rule or leaves SQL dangling without a word, and PostgreSQL builds a design with no problem", async () => {
  const { sql } = await testDatabase();
  const seen = { refused: 0, listed: 0, followed: 0 };
  for (let seed = 1; seed <= SEEDS; seed += 1) {
    const random = seededRandom(seed);
    let design = exampleDesign();
    for (let step = 0; step < 80; step += 1) {
      const at = `seed ${seed}, step ${step}`;
      const { edited, named } = randomCommand(design, `new${step}`, random);
      const { design: after, consequences } = outcomeOf(design, edited);
      checkDesign(after);
      if (step % 4 === 0) draw(after, { physical: step % 8 === 0 });
      const said = new Set([...named, ...consequences.map(({ id }) => id)]);
      const [earlier, left] = [rulesOf(design, after), [...rulesOf(after, after), ...after.models]];
      const lost = earlier.filter(({ id }) => !said.has(id) && !left.some((other) => other.id === id));
      // One of a rule's copies, which it has for each foreign key of a polymorphic association, goes with that key.
      expect(
        lost.filter((rule) => !/\.key\.\w/.test(JSON.stringify(rule))),
        at,
      ).toEqual([]);

      const hasErrors = findErrors(after, cachedCompilation(after)).length > 0;
      const dangling = danglingIn(after);
      const unlisted = dangling.filter(({ id = "" }) => !said.has(id) && earlier.some((rule) => rule.id === id));
      if (!hasErrors) expect(unlisted, at).toEqual([]);
      seen.listed += Number(consequences.length > 0);
      seen.followed += Number(after.definitions !== edited.definitions && consequences.length === 0);
      const isRefused = findProblems(after).some(({ message }) =>
        /cannot hold|does not (look like|take)/.test(message),
      );
      if (hasErrors || isRefused || dangling.length > 0) seen.refused += 1;
      else design = after;
      if (step % 20 === 19)
        await expect(sql(`BEGIN; ${creationSql(compile(design))}; ROLLBACK`), at).resolves.toEqual([]);
    }
  }
  expect(Math.min(...Object.values(seen))).toBeGreaterThan(SEEDS);
  expect(seen.refused).toBeLessThan(SEEDS * 30);
});
