import { readdirSync } from "node:fs";
import { describe, expect, test } from "vitest";
import type { Design } from "../../design/design";
import { designOf } from "../../import/database";
import { catalogOf, rowsOf } from "../../testing/mysql/catalog";
import { mysqlDatabase, urlWithRights } from "../../testing/mysql/database";
import { runMysql } from "../../testing/mysql/run-sql";
import { FLAVOURS } from "../../testing/mysql/server";
import { choicesOf, readCases, type UpgradeCase } from "../../testing/upgrade-case";
import type { Inspection } from "../../upgrade/reader";
import { engine, reader, readScripts } from ".";

/** `only` names the one server that has the feature. `ways` are the ALGORITHMs of its statements, in order. */
type MysqlCase = UpgradeCase & { only?: string; ways?: string; revert?: string };

const folder = new URL("./fixtures/", import.meta.url);
const cases: MysqlCase[] = readdirSync(folder)
  .filter((file) => file.endsWith(".cases"))
  .flatMap((file) => readCases(new URL(file, folder)));

const designFrom = ({ schema, gaps }: Inspection): Design => ({ ...designOf(schema, "case"), exact: true, gaps });

describe.each(FLAVOURS)("on %s, as a user with rights on one database", (flavour) => {
  test.each(cases.filter(({ only = flavour }) => only === flavour))("$name", async (own) => {
    const [database, direct] = await Promise.all([mysqlDatabase(flavour), mysqlDatabase(flavour, own["after.sql"])]);
    const url = await urlWithRights(database);
    await runMysql(url, `DO 0; ${own.before}`);
    const upgrader = engine(url);
    const [design, choices] = [designFrom(await reader(direct.url).inspect()), choicesOf(own.flags)];
    const [catalog, rows] = await Promise.all([catalogOf(database), rowsOf(database)]);
    const summaries = async (source: Design): Promise<string[]> =>
      (await upgrader.planUpgrade(source)).steps.map(({ summary }) => summary);

    const outcome = await upgrader.applyUpgrade(design, choices);
    const { steps, blockers } = outcome.plan;
    const said = blockers.map(({ message }) => message).join(" ");
    const result =
      blockers.length > 0
        ? "blocked"
        : steps.some(({ held }) => held)
          ? "held"
          : steps.length > 0
            ? "upgraded"
            : "nothing";
    expect(result, said || steps.map(({ summary }) => summary).join("; ")).toBe(own.expect);
    for (const word of own.says?.split(" ") ?? []) expect(said).toContain(word);
    if (own.ways) expect(steps.flatMap(({ sql }) => sql.match(/(?<=ALGORITHM=)\w+/g) ?? []).join(" ")).toBe(own.ways);
    for (const line of own.then?.trim().split("\n") ?? []) {
      const answer = await database.sql(line);
      if (line.startsWith("SELECT")) expect(answer.map(Object.values), line).toEqual([[1]]);
    }
    if (result === "upgraded" || result === "nothing") {
      expect(await summaries(design)).toEqual([]);
      const text = `${flavour === "mariadb" ? "-- MariaDB dump\n" : ""}${own["after.sql"]}`;
      const script = readScripts([{ path: "after.sql", text }]);
      expect(script.gaps).toEqual([]);
      expect(await summaries(designFrom(script))).toEqual([]);
    }
    if (result === "upgraded") expect(await catalogOf(database)).toEqual(await catalogOf(direct));
    if (result === "held" || own.revert === "no") return;
    if (result === "upgraded") expect(await upgrader.applyRevert()).toMatchObject({ status: "applied", held: 0 });
    expect(await catalogOf(database)).toEqual(catalog);
    expect(await rowsOf(database)).toEqual(rows);
  });
});
