import type { Table } from "../../../schema/schema";
import type { Inspection } from "../../../upgrade/reader";
import { ScriptDatabase } from "./script";
import { splitScript } from "./split";

/** The head of a dump names the server that it came from. */
const FROM_MARIADB = /^(--|\/\*M!).*(mariadb|sandbox mode)/im;

/** The schema that the scripts build, one after another, with no server at hand. */
export function readMysqlScripts(scripts: { path: string; text: string }[]): Inspection {
  const database = new ScriptDatabase(scripts.some(({ text }) => FROM_MARIADB.test(text.slice(0, 2000))));
  for (const { path, text } of scripts) {
    for (const { sql, line } of splitScript(text)) database.run(sql, { file: path, line });
  }
  return { schema: database.schema(), gaps: database.gaps };
}

/** The table of a SHOW CREATE TABLE. */
export function readCreateTable(sql: string, isMariadb: boolean): Table | undefined {
  const database = new ScriptDatabase(isMariadb);
  for (const statement of splitScript(sql.replace(/^CREATE TEMPORARY/, "CREATE"))) database.run(statement.sql, {});
  return database.schema().tables[0];
}
