import { expect, test } from "vitest";
import { emptyDesign } from "../../design/design";
import { addEnum, addLabels } from "../../design/edit/enums";
import { addField } from "../../design/edit/fields";
import { addModel } from "../../design/edit/models";
import { parseField } from "../../design/edit/shorthand";
import { creationSql } from "../../engines/postgres/plan/creation";
import { testDatabase } from "../../testing/database";
import { TYPED_TESTS } from "../../testing/random-commands";
import { compile } from "../compile";
import { SqlChecker } from "./faults";

const TYPES =
  "text varchar(9) integer numeric boolean date timestamptz interval uuid json jsonb bytea text[] mood".split(" ");

test("SQL is at fault for a column's type exactly where PostgreSQL refuses it", async () => {
  let design = addModel(addLabels(addEnum(emptyDesign("Types"), "mood", "mood"), "mood", ["calm"]), "t", "Thing");
  for (const [place, type] of TYPES.entries())
    design = addField(design, "t", parseField(`c${place}:${type}`, `c${place}`, design.enums));
  const schema = compile(design);
  const texts = TYPES.flatMap((_, place) => [
    ...TYPED_TESTS.map((sql) => `SELECT FROM things WHERE ${sql.replaceAll("$", `c${place}`)}`),
    ...TYPES.map((__, other) => `SELECT FROM things WHERE c${place} = c${other}`),
    `SELECT c${place} FROM things ORDER BY things.c${place}`,
    `SELECT sum(c${place}) FROM things`,
    `SELECT FROM things JOIN (SELECT * FROM things) o ON true WHERE o.c${place} > 1`,
  ]);
  const { sql } = await testDatabase(`${creationSql(schema)};
    CREATE FUNCTION refuses(query text) RETURNS boolean LANGUAGE plpgsql AS
      $$ BEGIN EXECUTE query; RETURN false; EXCEPTION WHEN others THEN RETURN true; END $$`);
  const refused = await sql(
    `SELECT query FROM unnest(ARRAY[${texts.map((text) => `$q$${text}$q$`)}]) query WHERE refuses(query)`,
  );
  const checker = new SqlChecker(design, schema);
  const faulty = texts.filter(
    (text) => checker.inDefinition({ kind: "view", name: "v", sql: `CREATE VIEW v AS ${text}` }).length > 0,
  );
  expect(faulty).toEqual(refused.map(({ query }) => query));
  expect(faulty.length).toBeGreaterThan(texts.length / 2);
});
