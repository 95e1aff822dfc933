import { describe, expect, test } from "vitest";
import { creationSql } from "../engines/planners";
import { compile } from "../schema/compile";
import { helpDesk } from "../testing/export/help-desk";
import { helpDeskProject, ORMS } from "../testing/export/help-desk-project";
import { testRecordsOn } from "../testing/export/records";
import { mysqlDatabase } from "../testing/mysql/database";
import { FLAVOURS } from "../testing/mysql/server";

await testRecordsOn("mysql");

describe.each(ORMS)("the Drizzle export on %s", (orm) => {
  const load = helpDeskProject("mysql", orm);

  test.each(FLAVOURS)("runs on %s", async (flavour) => {
    const tables = creationSql(compile(helpDesk("mysql")), []);
    const databases = [await mysqlDatabase(flavour, tables), await mysqlDatabase(flavour, tables)];
    expect(await (await load()).main("mysql2", ...databases.map(({ url }) => url))).toEqual([]);
  });
});
