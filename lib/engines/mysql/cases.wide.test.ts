import { readdirSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { designOf } from "../../import/database";
import { mysqlTrial } from "../../testing/engines/mysql";
import { runRandomUpgrade } from "../../testing/engines/random-upgrade";
import { type EngineCase, runCase } from "../../testing/engines/run-case";
import { FLAVOURS } from "../../testing/mysql/server";
import { readCases } from "../../testing/upgrade-case";
import { engine, readScripts } from ".";

const folder = new URL("./fixtures/", import.meta.url);
/** `only` names the one server that has the feature. */
const cases: (EngineCase & { only?: string })[] = readdirSync(folder)
  .filter((file) => file.endsWith(".cases"))
  .flatMap((file) => readCases(new URL(file, folder)));
const [first = 1, last = first] = (process.env.MODELWRIGHT_SEEDS ?? "1-6").split("-").map(Number);

describe.each(FLAVOURS)("on %s", (flavour) => {
  test.each(cases.filter(({ only = flavour }) => only === flavour))("$name", async (own) => {
    const built = await mysqlTrial(flavour, own["after.sql"]);
    let count = 0;
    await runCase(async (sql) => (count++ === 0 ? mysqlTrial(flavour, sql) : built), own);

    // The reader of scripts has to see what the server made of the same SQL.
    const text = `${flavour === "mariadb" ? "-- MariaDB dump\n" : ""}${own["after.sql"]}`;
    const { schema, gaps } = readScripts([{ path: "after.sql", text }]);
    const { steps } = await engine(built.url).planUpgrade({ ...designOf(schema, own.name), exact: true });
    expect([gaps, steps.map(({ summary }) => summary)]).toEqual([[], []]);
  });

  for (let seed = first; seed <= last; seed += 1)
    test(`seed ${seed}`, () => runRandomUpgrade((sql) => mysqlTrial(flavour, sql), "mysql", seed));
});
