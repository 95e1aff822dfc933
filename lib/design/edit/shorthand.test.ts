import { expect, test } from "vitest";
import { creationSql } from "../../engines/postgres/plan/creation";
import { compile } from "../../schema/compile";
import { exampleIn } from "../../testing/manual";
import { model, sketch } from "../../testing/sketch";

test("the manual's typed fields make the table that it shows", () => {
  const typed = exampleIn("modelling.md", "text", "Fields").trim().split("\n");
  const sql = creationSql(compile(sketch(model("Account", typed))));
  expect(sql).toBe(exampleIn("modelling.md", "sql", "Fields"));
});
