import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { addPolicy } from "../schema/policy-presets";
import { designFrom } from "../testing/design-from";
import { PLATFORM } from "../testing/roles";
import { postgresRows } from "./row-store";
import { addSampleRows } from "./sample-rows";
import { sandboxEngine } from "./stand-ins";
import { DatabaseThread } from "./thread";

test("the Sandbox stands in for a host's tables, functions and roles", { timeout: 600_000 }, async () => {
  const imported = await designFrom(`${PLATFORM} SET ROLE customer;
    CREATE TABLE notes (id serial PRIMARY KEY, writer_id uuid NOT NULL REFERENCES auth.users);
    ALTER PUBLICATION supabase_realtime ADD TABLE notes;`);
  const note = imported.models.find(({ name }) => name === "Note");
  const design = addPolicy(imported, note.id, "ownRows", { policy: "policy", field: "field" });
  const folder = mkdtempSync(join(tmpdir(), "modelwright-sandbox-"));
  const thread = new DatabaseThread(folder);
  onTestFinished(() => thread.close().then(() => rmSync(folder, { recursive: true })));
  const database = { withSession: (work) => work(thread) };
  const engine = sandboxEngine(database);
  expect(await engine.applyUpgrade(design)).toMatchObject({ status: "applied", plan: { blockers: [], notes: [] } });
  expect((await engine.planUpgrade(design)).steps).toEqual([]);
  await addSampleRows(design, postgresRows(database));
  expect(await thread.query("SELECT count(*) > 0 AS filled FROM notes")).toEqual([{ filled: true }]);
});
