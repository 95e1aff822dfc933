import { expect, test } from "vitest";
import { emptyDesign } from "../design/design";
import { setColumnPrivilege, setTablePrivilege } from "../design/edit/access";
import { addModel } from "../design/edit/models";
import { COMMANDS } from "../design/policy";
import { creationSql } from "../engines/postgres/plan/creation";
import { testDatabase } from "../testing/database";
import { createRoles } from "../testing/roles";
import { compile } from "./compile";
import { addPolicy } from "./policy-presets";
import { findProblems } from "./problems";
import { reachOf } from "./who-can";

const open = setTablePrivilege(addModel(emptyDesign("Notes"), "note", "Note"), "note", "anon", "SELECT", "granted");

test.each([
  ["tenant", "ownRows"],
  ["ownRows", "tenant"],
] as const)("after %s and %s, a role sees only its own rows in its own tenant", async (...presets) => {
  const design = presets.reduce(
    (now, preset) => addPolicy(now, "note", preset, { policy: preset, field: `${preset}-field` }),
    open,
  );
  expect(findProblems(design)).toEqual([]);
  const { sql } = await testDatabase(`${createRoles("anon")} ${creationSql(compile(design))}
    INSERT INTO notes (id, tenant_id, user_id) VALUES (1, 1, 1), (2, 1, 2), (3, 2, 1);`);
  expect(await sql("SET ROLE anon; SELECT id::int FROM notes")).toEqual([]);
  expect(await sql("SET ROLE anon; SET app.tenant_id = 1; SET app.user_id = 1; SELECT id::int FROM notes")).toEqual([
    { id: 1 },
  ]);
});

test("a table that a public role can read with no policy gets a warning, whose fix closes it", () => {
  const [warning] = findProblems(open);
  expect(warning).toMatchObject({
    severity: "warning",
    message: "anon can read every row of Note: no policy guards it.",
  });
  const closed = setColumnPrivilege(warning.fix.edit(open), "note", "anon", "UPDATE", ["note.key"]);
  expect(findProblems(closed)).toEqual([]);
  const schema = compile(closed);
  expect(COMMANDS.map((command) => reachOf(closed, schema, schema.tables[0], "anon", command))).toEqual([
    { source: "grant", rows: "none" },
    { rows: "none" },
    { source: "columns", rows: "none" },
    { rows: "none" },
  ]);
  const wrong = {
    ...open,
    models: [{ ...open.models[0], access: { grants: [{ role: "app", privileges: ["EXECUTE"] }] } }],
  };
  expect(findProblems(wrong)).toMatchObject([
    { severity: "error", message: expect.stringContaining("Note has no privilege EXECUTE") },
  ]);
});
