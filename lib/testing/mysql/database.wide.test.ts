import { expect, test } from "vitest";
import { mysqlDatabase } from "./database";
import { FLAVOURS } from "./server";

test.each(FLAVOURS)("the test server for %s is that one, and its client loads a script", async (flavour) => {
  const database = await mysqlDatabase(flavour, "CREATE TABLE wells (depth int)");
  await database.load("DELIMITER //\nINSERT INTO wells VALUES (7)//");
  expect(await database.sql("DO 1; SELECT depth, version() LIKE '%MariaDB%' AS isMaria FROM wells")).toEqual([
    { depth: 7, isMaria: Number(flavour === "mariadb") },
  ]);
});
