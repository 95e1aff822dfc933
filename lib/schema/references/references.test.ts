import { expect, test } from "vitest";
import { identityOf } from "../../design/edit/definitions";
import { exampleDesign } from "../../sandbox/example-design";
import { compile } from "../compile";
import { catalogOf } from "./catalog";
import { completionsAt } from "./completions";
import { SqlChecker } from "./faults";

const design = exampleDesign();
const schema = compile(design);

test.each([
  ["bre| IS NULL", "pets", "breed", "email"],
  ["type = 'D|", "pets", "Dog", "Invoice"],
  ["state IN ('draft', '|')", "invoices", "paid", "total"],
  ["CREATE VIEW v AS SELECT p.| FROM people p JOIN pets ON true", undefined, "email", "breed"],
  ["CREATE VIEW v AS SELECT 1 FROM pe|", undefined, "people", "email"],
  ["CREATE POLICY p ON invoices USING (to|", undefined, "total", "email"],
  ["CREATE TRIGGER t AFTER UPDATE ON pets FOR EACH ROW WHEN (NEW.|) EXECUTE FUNCTION f()", undefined, "breed", "pets"],
])("at the bar of %s", (text, table, offered, withheld) => {
  const around = table === undefined ? undefined : { name: table };
  const { completions } = completionsAt(text.replace("|", ""), text.indexOf("|"), catalogOf(schema), around);
  const texts = completions.map((completion) => completion.text);
  expect(texts).toContain(offered);
  expect(texts).not.toContain(withheld);
});

test.each(["name = 'Rex'", "weight_kg > 1.", "true -- na"])("nothing is offered after %s", (sql) => {
  expect(completionsAt(sql, sql.length, catalogOf(schema), { name: "pets" }).completions).toEqual([]);
});

const body = (sql: string) => `CREATE FUNCTION f(wanted text) RETURNS void LANGUAGE plpgsql AS $$ ${sql} $$`;

test.each([
  ["CREATE VIEW v AS SELECT nome FROM pets", ["nome"]],
  ["CREATE VIEW v AS SELECT name FROM pets, people", ["name"]],
  ["CREATE VIEW v AS SELECT p.name FROM pets", ["p"]],
  ["CREATE VIEW v AS SELECT anything FROM cats", ["cats"]],
  ["CREATE VIEW v AS SELECT 1 FROM pets WHERE WHERE", ["WHERE"]],
  ["CREATE VIEW v AS SELECT relname, ctid, row_to_json(pets) FROM pg_class, pets", []],
  ["CREATE POLICY p ON invoices USING (state = 'lost')", ["'lost'"]],
  [body("DECLARE n int; BEGIN SELECT count(*) INTO n FROM pets WHERE name = wanted AND id > n; END"), []],
  [body("BEGIN UPDATE pets SET nome = wanted WHERE bread IS NULL; END"), ["nome", "bread"]],
  [body("BEGIN CREATE TEMP TABLE scratch (a int); DELETE FROM scratch; END"), []],
])("the faults in %s", (sql, marked) => {
  const faults = new SqlChecker(design, schema).inDefinition({ kind: "view", name: "", ...identityOf(sql), sql });
  expect(faults.map(({ start, end }) => sql.slice(start, end))).toEqual(marked);
});
