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
