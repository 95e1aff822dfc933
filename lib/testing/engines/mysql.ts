import { catalogOf, rowsOf } from "../mysql/catalog";
import { mysqlDatabase, urlWithRights } from "../mysql/database";
import { runMysql } from "../mysql/run-sql";
import type { Flavour } from "../mysql/server";
import type { TrialDatabase } from "./trial";

/** It is made and upgraded by a user who has rights on no other database. */
export async function mysqlTrial(flavour: Flavour, sql = ""): Promise<TrialDatabase> {
  const database = await mysqlDatabase(flavour);
  const url = await urlWithRights(database);
  await runMysql(url, `DO 0; ${sql}`);
  return {
    url,
    run: (statements) => runMysql(url, statements),
    value: async (query) => String(Object.values((await database.sql(query))[0] ?? {})[0]),
    facts: () => catalogOf(database),
    rows: async () =>
      Object.entries(await rowsOf(database))
        .flatMap(([table, rows]) => rows.map((row) => `${table}: ${row}`))
        .sort(),
  };
}
