import { expect, test } from "vitest";
import { compile } from "../../schema/compile";
import { exampleIn } from "../../testing/manual";
import { model, sketch } from "../../testing/sketch";
import { creationSql } from "../../upgrade/creation";

test("the manual's typed fields make the table that it shows", () => {
  const typed = exampleIn("modelling.md", "text", "Fields").trim().split("\n");
  const sql = creationSql(compile(sketch(model("Account", typed))));
  expect(sql).toBe(exampleIn("modelling.md", "sql", "Fields"));
});
