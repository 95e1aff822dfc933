import { ModelwrightError } from "../design/error";
import { counted } from "../design/inflection";
import type { HistoryEntry } from "../upgrade/plan";
import { chooseDatabase } from "./database";
import { say } from "./terminal";

export async function history(options: { db?: string; json?: boolean; purge?: string }): Promise<void> {
  const engine = await chooseDatabase(options);
  if (options.purge !== undefined) {
    if (!/^\d{1,9}$/.test(options.purge))
      throw new ModelwrightError("--purge takes the number of an entry in the history.");
    await engine.purgeKept(Number(options.purge));
  }
  const entries = await engine.readHistory();
  if (options.json) process.stdout.write(`${JSON.stringify(entries, null, 2)}\n`);
  else say(entries.length === 0 ? "Modelwright has not upgraded this database." : entries.map(entryText).join("\n\n"));
}

function entryText({ id, kind, appliedAt, by, designName, state, steps, kept }: HistoryEntry): string {
  return [
    `${id}. ${appliedAt} ${kind === "upgrade" ? "Upgrade to" : "Revert of"} ${designName}, by ${by}${state === "applied" ? "" : ` [${state}]`}`,
    ...steps.map(({ summary }) => summary),
    ...kept.map(
      ({ summary, rows, bytes }) =>
        `Kept: ${summary} (${counted(rows, "row")}, ${Math.ceil(bytes / 1024).toLocaleString("en-US")} kB)`,
    ),
  ].join("\n     ");
}
