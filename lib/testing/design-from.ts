import pg from "pg";
import { onTestFinished } from "vitest";
import { importDatabase } from "../import/database";
import { testDatabase } from "./database";

/** The design of a database built from this script. Like any import, it has ids of its own. */
export async function designFrom(sql: string) {
  return (await importDatabase((await testDatabase(sql)).database, "Wanted")).design;
}

/** Another user of the database, whose connection stays open until the test ends. */
export async function otherClient(url: string, name = "the other app") {
  const client = new pg.Client({ connectionString: url, application_name: name });
  client.on("error", () => undefined);
  await client.connect();
  onTestFinished(() => client.end());
  return client;
}
