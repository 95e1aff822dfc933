import { afterAll, beforeAll, beforeEach, describe } from "vitest";
import type { Dialect } from "../../design/dialect";
import { creationSql } from "../../engines/planners";
import { compile } from "../../schema/compile";
import { convertDialect } from "../../schema/conversion";
import { type Connected, DRIVERS } from "./drivers";
import { fullDesign } from "./full-design";
import { userProject } from "./project";

export type LoadedExport = Omit<Awaited<ReturnType<typeof loadExport>>, "onEachDriver">;

/** Exports `fullDesign` with a user's custom.ts, and loads that code. */
export async function loadExport(dialect: Dialect) {
  const project = userProject();
  const { design } = convertDialect(fullDesign(), dialect);
  await project.export(design);
  project.copy("custom.ts", "db/custom.ts");
  afterAll(project.remove);
  // The user's file comes first, which is the worst order: it imports the classes that it extends.
  const { events } = await project.import("db/custom.ts");
  const code = await project.import("db/index.ts");
  const statements: string[] = [];
  let connection: Connected;
  const rows = (sql: string) => connection.rows(sql);

  /** Runs the tests once for each driver, each test on empty tables. */
  const onEachDriver = (tests: (driver: string) => void) =>
    describe.each(Object.entries(DRIVERS[dialect]))("on %s", (driver, open) => {
      beforeAll(async () => {
        const logger = { logQuery: (statement: string) => statements.push(statement) };
        connection = await open(creationSql(compile(design), []), { schema: { ...code }, logger });
        code.useDatabase(connection.db);
      });
      beforeEach(async () => {
        await connection.empty(compile(design).tables);
        events.length = 0;
      });
      afterAll(() => connection.close());
      tests(driver);
    });

  const statementsOf = async (work: () => Promise<unknown>) => {
    statements.length = 0;
    await work();
    return [...statements];
  };
  return {
    dialect,
    code,
    factories: await project.import("db/factories.ts"),
    events,
    rows,
    statementsOf,
    onEachDriver,
  };
}
