import { expect, test } from "vitest";
import { rowsDoneWords } from "./rows-done";

test.each([
  [undefined, ""],
  [0.2, ", about 1 second left"],
  [89, ", about 89 seconds left"],
  [170, ", about 3 minutes left"],
  [7000, ", about 2 hours left"],
])("%s seconds are told in a fitting unit", (secondsLeft, ending) => {
  const words = rowsDoneWords({ table: "orders", rows: 420_000, share: 0.429, secondsLeft });
  expect(words).toBe(`420,000 rows of orders done (42%)${ending}`);
});

test("a pass that has reached the end promises no time", () => {
  expect(rowsDoneWords({ table: "orders", rows: 1, share: 1, secondsLeft: 0 })).toBe(
    "1 row of orders done, and going back for any that were locked",
  );
});
