import { expect } from "vitest";
import { choicesOf, type UpgradeCase } from "../upgrade-case";
import { designOf, engineOf, type MakeDatabase, stateOf } from "./trial";

/**
 * A line of `then` or `reverted` that starts with SELECT must give 1, one that starts with `!` must be refused, and any
 * other is run. Where `then` writes, `reverted` is the only judge of the revert. `revert` is `held` or `blocked` where
 * that must not run unasked. `rebuilds` names the tables that SQLite copies, or is `none`. `ways` lists the
 * ALGORITHM of each of MySQL's statements.
 */
export type EngineCase = UpgradeCase & Partial<Record<"rebuilds" | "ways" | "reverted" | "revert", string>>;

/** Applies a case, compares the result with a database built from `after.sql`, plans again, and reverts. */
export async function runCase(make: MakeDatabase, given: EngineCase): Promise<void> {
  const [database, built] = [await make(given.before), await make(given["after.sql"])];
  const [engine, design, choices] = [engineOf(database), await designOf(built), choicesOf(given.flags)];
  const before = await stateOf(database);
  const outcome = await engine.applyUpgrade(design, choices);
  const { steps, blockers } = outcome.plan;
  const said = blockers.map(({ message }) => message).join(" ");
  const result = said ? "blocked" : steps.some(({ held }) => held) ? "held" : steps.length > 0 ? "upgraded" : "nothing";
  expect(result, `${said} ${steps.map(({ summary }) => summary).join("; ")}`).toBe(given.expect);
  const told = `${said} ${steps.flatMap(({ hazards }) => hazards.map(({ message }) => message)).join(" ")}`;
  for (const word of given.says?.split(" ") ?? []) expect(told).toMatch(new RegExp(`\\b${word}\\b`));
  if (given.rebuilds !== undefined)
    expect([...told.matchAll(/Rebuilds (\w+)/g)].map(([, name]) => name).join(" ") || "none").toBe(given.rebuilds);
  if (given.ways !== undefined)
    expect(steps.flatMap(({ sql }) => sql.match(/(?<=ALGORITHM=)\w+/g) ?? []).join(" ")).toBe(given.ways);
  if (outcome.status !== "applied" || outcome.applied === 0) expect(await stateOf(database)).toEqual(before);
  if (result === "upgraded") {
    const counts = (fact: string): boolean => given.leaves === undefined || !new RegExp(given.leaves).test(fact);
    expect((await database.facts()).filter(counts)).toEqual((await built.facts()).filter(counts));
    expect((await engine.planUpgrade(design)).steps).toEqual([]);
  }

  const judge = async (lines = ""): Promise<void> => {
    for (const line of lines.split("\n").filter(Boolean)) {
      if (line.startsWith("SELECT")) expect(await database.value(line), line).toBe("1");
      else if (line.startsWith("!")) await expect(database.run(line.slice(1)), line).rejects.toThrow();
      else await database.run(line);
    }
  };
  const upgraded = await stateOf(database);
  await judge(given.then);
  if (outcome.status !== "applied" || outcome.applied === 0) return;
  const isUntouched = JSON.stringify(await stateOf(database)) === JSON.stringify(upgraded);
  if (!isUntouched && given.reverted === undefined && given.revert === undefined) return;
  const revert = await engine.applyRevert();
  const end = revert.status === "applied" && revert.held > 0 ? "held" : revert.status;
  expect(end, JSON.stringify([revert.plan.blockers, revert.plan.steps.map(({ hazards }) => hazards)])).toBe(
    given.revert ?? "applied",
  );
  if (isUntouched && given.reverted === undefined) expect(await stateOf(database)).toEqual(before);
  await judge(given.reverted);
}
