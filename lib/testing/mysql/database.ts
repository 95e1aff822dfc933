import { randomUUID } from "node:crypto";
import { inject, onTestFinished } from "vitest";
import { leaveOutFor } from "../left-out";
import { createMysqlDatabase, type MysqlDatabase } from "./scratch-database";
import { type Flavour, findMysqlProgram } from "./server";

/** The run's one server of this flavour. Its URL names no database. */
export async function mysqlServerUrl(flavour: Flavour): Promise<string> {
  const running = process.env[`MODELWRIGHT_TEST_${flavour.toUpperCase()}`];
  if (running) return running;
  if (!findMysqlProgram(flavour, `${flavour}d`)) leaveOutFor(flavour);
  const response = await fetch(`${inject("mysqlStarter")}/${flavour}`);
  if (!response.ok) throw new Error(await response.text());
  return response.text();
}

/** A database for the running test, dropped when it ends. */
export async function mysqlDatabase(flavour: Flavour, sql = ""): Promise<MysqlDatabase> {
  const created = await createMysqlDatabase(flavour, await mysqlServerUrl(flavour), sql);
  onTestFinished(async () => {
    await created.drop();
  });
  return created;
}

/** The database's URL for a user who has these privileges on it, and none on any other. */
export async function urlWithRights(database: MysqlDatabase, privileges = "ALL"): Promise<string> {
  const user = `user_${randomUUID().slice(0, 8)}`;
  await database.sql(
    `CREATE USER ${user} IDENTIFIED BY 'p@ss/word'; GRANT ${privileges} ON ${database.name}.* TO ${user}`,
  );
  onTestFinished(async () => {
    await database.sql(`DROP USER ${user}`);
  });
  return database.url.replace(/\/\/.*@/, `//${user}:p%40ss%2Fword@`);
}
