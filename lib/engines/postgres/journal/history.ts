import { ModelwrightError } from "../../../design/error";
import type { HistoryEntry } from "../../../upgrade/plan";
import type { Database, Session } from "../connect/database";
import { inTransaction } from "../connect/transaction";
import { type Journal, readJournal } from "./journal";
import { type Kept, keptName } from "./kept";
import { takeUpgradeLock } from "./upgrade-lock";

interface EntryRow extends Omit<HistoryEntry, "kept" | "by"> {
  role: string;
  by: string | null;
  kept: Kept[];
}

/** The upgrades and reverts that the database has had, the latest first. */
export function readHistory(database: Database): Promise<HistoryEntry[]> {
  return database.withSession((session) =>
    inTransaction(session, "read", async () => {
      if (!isReadable(await readJournal(session))) return [];
      const rows = await session.query<EntryRow>(
        `SELECT id, kind, state, applied_role AS role, applied_by AS by, design_name AS "designName", steps, undo->'kept' AS kept,
           to_char(applied_at AT TIME ZONE 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS"Z"') AS "appliedAt"
         FROM modelwright.journal ORDER BY id DESC`,
      );
      const sizes = await keptSizes(session);
      const entries: HistoryEntry[] = [];
      for (const { role, by, kept: all, ...entry } of rows) {
        const kept: HistoryEntry["kept"] = [];
        for (const item of all.filter(({ name }) => sizes.has(name))) {
          const [counts] = await session.query<{ rows: string | null }>(
            `SELECT ${item.kind === "table" ? "count(*)" : "sum(copies)"}::text AS rows FROM ${keptName(item)}`,
          );
          kept.push({ summary: item.summary, rows: Number(counts?.rows ?? 0), bytes: sizes.get(item.name) ?? 0 });
        }
        entries.push({ ...entry, by: by === null ? role : `${by} as ${role}`, kept });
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
      const [entry] = isReadable(await readJournal(session))
        ? await session.query<{ kept: Kept[] }>("SELECT undo->'kept' AS kept FROM modelwright.journal WHERE id = $1", [
            entryId,
          ])
        : [];
      if (!entry) throw new ModelwrightError(`The journal has no entry ${entryId}.`);
      const [sizes, lookUps] = [await keptSizes(session), await keptLookUps(session)];
      for (const item of entry.kept) {
        if (lookUps.has(item.name)) await session.execute(`DROP FUNCTION ${keptName(item)}`);
        if (sizes.has(item.name)) await session.execute(`DROP TABLE ${keptName(item)}`);
      }
    }),
  );
}

export function isReadable({ exists, mayRead }: Journal): boolean {
  if (exists && !mayRead)
    throw new ModelwrightError(
      "This role may not read the journal. Grant it USAGE on the schema modelwright and SELECT on its tables.",
    );
  return exists;
}

/** The bytes of each table in the journal's schema, by name. */
export async function keptSizes(session: Session): Promise<Map<string, number>> {
  const rows = await session.query<{ name: string; bytes: string }>(
    `SELECT relname::text AS name, pg_total_relation_size(oid)::text AS bytes FROM pg_class
     WHERE relnamespace = 'modelwright'::regnamespace AND relkind = 'r' AND has_table_privilege(oid, 'SELECT')`,
  );
  return new Map(rows.map(({ name, bytes }) => [name, Number(bytes)]));
}

/** An interrupted fill leaves its table without the function that reads it. */
export async function keptLookUps(session: Session): Promise<Set<string>> {
  const rows = await session.query<{ name: string }>(
    "SELECT proname::text AS name FROM pg_proc WHERE pronamespace = 'modelwright'::regnamespace",
  );
  return new Set(rows.map(({ name }) => name));
}
