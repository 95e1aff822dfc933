import { UpgradeRunning } from "../../../upgrade/engine";
import type { Session } from "../connect/database";
/** "modelwri" in ASCII. Every release must use the same number. */
export const UPGRADE_LOCK = "7885631859491566185";

/** It does not wait: a waiting lock would deadlock with the other side's concurrent index build. */
export async function takeUpgradeLock(session: Session, scope: "transaction" | "session"): Promise<void> {
  const take = scope === "session" ? "pg_try_advisory_lock" : "pg_try_advisory_xact_lock";
  const [row] = await session.query<{ taken: boolean }>(`SELECT ${take}(${UPGRADE_LOCK}) AS taken`);
  if (!row?.taken)
    throw new UpgradeRunning("Another upgrade is running on this database. Preview again when it has finished.");
}

export async function releaseUpgradeLock(session: Session): Promise<void> {
  await session.query(`SELECT pg_advisory_unlock(${UPGRADE_LOCK})`);
}
