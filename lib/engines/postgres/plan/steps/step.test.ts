import { expect, test } from "vitest";
import { addStep, type Drafts } from "../diff/draft";
import { order } from "../order/order";
import { amend, freezeSteps } from "./step";

function chain(...names: string[]) {
  const drafts: Drafts = { steps: [], obstacles: [], ids: new Map() };
  for (const name of names) {
    const table = { schema: "public", name, columns: [], indexes: [], constraints: [] };
    addStep(drafts, { kind: "dropTable", table }, { needs: [drafts.steps.at(-1)] });
  }
  return drafts.steps;
}
const frozen = (...names: string[]) => freezeSteps(chain(...names).map((draft) => ({ ...draft, summary: draft.id })));

test("a step cannot be changed once it is made", () => {
  const [first, second] = frozen("a", "b");
  expect(() => Object.assign(first, { destructive: true })).toThrow(TypeError);
  expect(() => Object.assign(first.change, { kind: "createTable" })).toThrow(TypeError);
  expect(() => (second.needs as unknown[]).pop()).toThrow(TypeError);
});

test("amendments give new steps, and what needed an idle step needs what that needed", () => {
  const steps = frozen("a", "b", "c");
  const [a, b, c] = steps;
  const amended = amend(
    steps,
    new Map([
      [b.id, { isIdle: true }],
      [c.id, { destructive: true }],
    ]),
  );
  expect(amended.map(({ id, destructive, needs }) => [id, destructive, needs.map((need) => need.id)])).toEqual([
    [a.id, false, []],
    [c.id, true, [a.id]],
  ]);
  expect([c.destructive, c.needs]).toEqual([false, [b]]);
});

test("needs that run in a circle throw, and name its steps", () => {
  const drafts = chain("a", "b", "c", "d");
  drafts[1].needs.add(drafts[3]);
  expect(() => order(drafts, { tables: [], enums: [], definitions: [] })).toThrow(
    "the last needs the first: Drop table b; Drop table d; Drop table c.",
  );
});
