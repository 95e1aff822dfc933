import { expect, test } from "vitest";
import { exampleDesign } from "../../../sandbox/example-design";
import { testDatabase } from "../../../testing/database";
import { planUpgrade } from "..";
import { countCreationSteps } from "./creation";

test("the steps counted without a database are those of a plan against an empty one", async () => {
  const { steps } = await planUpgrade(exampleDesign(), (await testDatabase()).database);
  expect(countCreationSteps(exampleDesign())).toBe(steps.length);
});
