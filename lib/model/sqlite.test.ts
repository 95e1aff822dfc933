import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import Connection from "libsql";
import { describe, expect, onTestFinished, test } from "vitest";
import { creationSql } from "../engines/planners";
import { compile } from "../schema/compile";
import { helpDesk } from "../testing/export/help-desk";
import { helpDeskProject, ORMS } from "../testing/export/help-desk-project";
import { testRecordsOn } from "../testing/export/records";
import { dateFromSqlite } from "./sqlite-values";

await testRecordsOn("sqlite");

describe.each(ORMS)("the Drizzle export on %s", (orm) => {
  const load = helpDeskProject("sqlite", orm);

  test.each(["libsql", "a synchronous driver"])("runs on %s", async (driver) => {
    const folder = mkdtempSync(join(tmpdir(), "modelwright-sqlite-"));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    const paths = ["one", "two"].map((name) => join(folder, name));
    for (const path of paths) {
      const connection = new Connection(path);
      connection.exec(`PRAGMA journal_mode = WAL; ${creationSql(compile(helpDesk("sqlite")), [])}`);
      connection.close();
    }
    expect(await (await load()).main(driver, ...paths)).toEqual([]);
  });
});

test.each([
  "2026-01-02 03:04:05",
  "2026-01-02T03:04:05.000000Z",
  "2026-01-02 04:04:05 +01:00",
  1767323045,
  1767323045000n,
])("reads the time %s, as another program wrote it", (stored) =>
  expect(dateFromSqlite(stored)).toEqual(new Date("2026-01-02T03:04:05Z")),
);
