import { ModelwrightError } from "../design/error";
import { counted } from "../design/inflection";
import type { HistoryEntry } from "../upgrade/plan";
import { chooseDatabase } from "./database";
import { say } from "./terminal";

export async function history(options: { db?: string; json?: boolean; kept?: string; purge?: string }): Promise<void> {
  const engine = await chooseDatabase(options);
  if (options.kept !== undefined) {
    const [, entry, item] = /^(\d{1,9})\.([1-9]\d{0,8})$/.exec(options.kept) ?? [];
    if (!item) throw new ModelwrightError("--kept takes the number of a kept item in the history, such as 3.1.");
    return engine.downloadKept({ entryId: Number(entry), place: Number(item) - 1 }, print);
  }
  if (options.purge !== undefined) {
    if (!/^\d{1,9}$/.test(options.purge))
      throw new ModelwrightError("--purge takes the number of an entry in the history.");
    await engine.purgeKept(Number(options.purge));
  }
  const entries = await engine.readHistory();
  if (options.json) process.stdout.write(`${JSON.stringify(entries, null, 2)}\n`);
  else say(entries.length === 0 ? "Modelwright has not upgraded this database." : entries.map(entryText).join("\n\n"));
}

/** Waits for the reader, so that a large table is never in memory whole. */
function print(text: string): Promise<void> {
  return new Promise((resolve) => process.stdout.write(text, () => resolve()));
}

function entryText({ id, kind, appliedAt, by, designName, state, steps, kept, undoes }: HistoryEntry): string {
  const undone = undoes === undefined ? "" : ` (undoes ${undoes})`;
  return [
    `${id}. ${appliedAt} ${kind === "upgrade" ? "Upgrade to" : "Revert of"} ${designName}${undone}, by ${by}${state === "applied" ? "" : ` [${state}]`}`,
    ...steps.map(({ summary }) => summary),
    ...kept.map(
      ({ summary, rows, bytes }, place) =>
        `Kept ${id}.${place + 1}: ${summary} (${counted(rows, "row")}, ${Math.ceil(bytes / 1024).toLocaleString("en-US")} kB)`,
    ),
  ].join("\n     ");
}
