import type { HistoryEntry } from "../../../upgrade/plan";
import type { Database } from "../connect/database";
import { inTransaction } from "../connect/transaction";
import type { Kept } from "./entry";
import { APPLIED, isReadable, readJournal } from "./journal";
import { dropKeptExcept, keptSizes } from "./kept/names";
import { countKept, keptBy } from "./kept/read";
import { takeUpgradeLock } from "./upgrade-lock";

type EntryRow = Omit<HistoryEntry, "kept" | "undoes"> & { kept: Kept[]; undoes: number | null };

/** The upgrades and reverts that the database has had, the latest first. */
export function readHistory(database: Database): Promise<HistoryEntry[]> {
  return database.withSession((session) =>
    inTransaction(session, "read", async () => {
      if (!isReadable(await readJournal(session))) return [];
      const rows = await session.query<EntryRow>(
        `SELECT id, kind, state, ${APPLIED}, steps, undo->'kept' AS kept, undo->'undoes' AS undoes
         FROM modelwright.journal ORDER BY id DESC`,
      );
      const sizeOf = await keptSizes(session);
      const entries: HistoryEntry[] = [];
      for (const { kept: all, undoes, ...entry } of rows) {
        const kept: HistoryEntry["kept"] = [];
        for (const item of all) {
          const bytes = sizeOf(item);
          if (bytes !== undefined) kept.push({ summary: item.summary, rows: await countKept(session, item), bytes });
        }
        entries.push({ ...entry, kept, ...(undoes !== null && { undoes }) });
      }
      return entries;
    }),
  );
}

/** Deletes for good what one entry kept. The entry itself stays. */
export function purgeKept(database: Database, entryId: number): Promise<void> {
  return database.withSession((session) =>
    inTransaction(session, "commit", async () => {
      await takeUpgradeLock(session, "transaction");
      await keptBy(session, entryId);
      await session.execute(dropKeptExcept(entryId, []));
    }),
  );
}
