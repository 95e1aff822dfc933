import { expect, test } from "vitest";
import { translatePattern } from "./pattern";

const translated = (source, flags = "") => translatePattern({ kind: "pattern", source, flags });

test.each([
  ["\\A\\d+\\z", "", ["12"], ["12\n", "x\n12"]],
  ["\\A\\d+\\Z", "", ["12", "12\n"], ["12\n\n"]],
  ["^\\d+$", "", ["x\n12\ny"], ["x\r12"]],
  ["\\A\\#\\h{2}[\\h_]\\z", "", ["#aF_"], ["#aG0"]],
  ["\\A[\\w-.]+\\@[a\\-c]\\z", "", ["a-b.c@-"], ["a@b", "a,@a"]],
  ["\\A[^@\\s]\\S\\z", "", ["\u00a0\u00a0"], ["\ta", "a "]],
  ["\\A[[:alpha:]][[:digit:].]\\z", "", ["é1", "я."], ["11", "éa"]],
  ["\\A.\\z", "", ["\r"], ["\n"]],
  ["\\A.\\z", "m", ["\n"], ["ab"]],
])("/%s/%s matches as in Ruby", (source, flags, matching, others) => {
  const pattern = new RegExp(translated(source, flags), "u");
  expect([...matching, ...others].filter((text) => pattern.test(text))).toEqual(matching);
});

test.each(["\\bé", "[a-z&&[^b]]", "[a[bc]]", "(?>a)", "a++", "(a)?\\1", "(?i)a", "a{,2}", "[\\S]", "\\p{Alnum}"])(
  "/%s/ has no translation",
  (source) => {
    expect(translated(source)).toBeUndefined();
  },
);

test("a pattern with free spacing has no translation", () => {
  expect(translated("a b", "x")).toBeUndefined();
});
