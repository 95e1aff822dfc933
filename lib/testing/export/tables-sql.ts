import * as kit from "drizzle-kit/api";
import { exportDesign } from "../../export";
import { userProject } from "./project";

export async function tablesSql(design) {
  if (!design.dialect) return exportDesign(design, "sql")[0].text;
  const project = userProject();
  await project.export(design);
  const code = { ...(await project.import("db/schema.ts")) };
  const [json, migration] =
    design.dialect === "sqlite"
      ? [kit.generateSQLiteDrizzleJson, kit.generateSQLiteMigration]
      : [kit.generateMySQLDrizzleJson, kit.generateMySQLMigration];
  return (await migration(await json({}), await json(code))).join("\n");
}
