import { setTimeout as sleep } from "node:timers/promises";
import { ModelwrightError, messageOf } from "../../../design/error";
import { counted } from "../../../design/inflection";
import { UpgradeRunning } from "../../../upgrade/engine";
import type { ApplyOptions, Outcome } from "../../../upgrade/plan";
import { ConnectionLost, DatabaseSilent, type Session, sqlState } from "../connect/database";
import { configure, inTransaction, SETTINGS, searchPathStatement } from "../connect/transaction";
import { releaseUpgradeLock, takeUpgradeLock } from "../journal/upgrade-lock";
import { VALUES_CHANGED } from "../plan/statements/guard";
import { type IntentSource, type Preview, preview } from "../preview/preview";
import { describeHolders, isLockFailure } from "./locks";
import { Run, SchemaChanged } from "./run";

const CANCEL_AGAIN_MS = 250;

/** Plans afresh, and runs only its own steps. */
export async function apply(session: Session, intentOf: IntentSource, options: ApplyOptions): Promise<Outcome> {
  let isOver = false;
  // The server ignores a cancel that falls between two statements, and may have many more to come.
  const cancel = async (): Promise<void> => {
    for (; !isOver && !run?.isStopped; await sleep(CANCEL_AGAIN_MS, undefined, { ref: false }))
      await session.cancel().catch(() => undefined);
  };
  let run: Run | undefined;
  const onRun = (started: Run): void => {
    run = started;
  };
  options.signal?.addEventListener("abort", cancel);
  try {
    return await (options.online
      ? withSessionLock(session, () => planAndRun(session, intentOf, options, onRun))
      : planAndRun(session, intentOf, options, onRun));
  } finally {
    isOver = true;
    options.signal?.removeEventListener("abort", cancel);
  }
}

/** Low-lock mode works between transactions too, so its lock and settings last for the session. */
async function withSessionLock(session: Session, work: () => Promise<Outcome>): Promise<Outcome> {
  if (session.isPooled)
    throw new ModelwrightError(
      "Low-lock mode needs one connection to itself, and this one goes through a pooler such as PgBouncer. Connect to the server directly.",
    );
  await takeUpgradeLock(session, "session");
  try {
    await configure(session, { ...SETTINGS, statement_timeout: "0" }, "session");
    await session.execute(searchPathStatement("session"));
    return await work();
  } finally {
    // A lost connection has let go by itself.
    await session
      .execute("RESET ALL")
      .then(() => releaseUpgradeLock(session))
      .catch(() => undefined);
  }
}

async function planAndRun(
  session: Session,
  intentOf: IntentSource,
  options: ApplyOptions,
  onRun: (run: Run) => void,
): Promise<Outcome> {
  const look = (): Promise<Preview> =>
    inTransaction(session, "rollback", async () => {
      await takeUpgradeLock(session, "transaction");
      return preview(session, intentOf, options);
    }).catch(async (error: unknown) => {
      throw options.signal?.aborted
        ? new ModelwrightError("The upgrade was cancelled. Nothing has changed.")
        : await explainPreviewFailure(session, error);
    });
  const seen = await look();
  const { plan, batches, held, intent } = seen;
  if (options.fingerprint !== undefined && options.fingerprint !== plan.fingerprint) return { status: "changed", plan };
  if (plan.blockers.length > 0) return { status: "blocked", plan };
  const applied = plan.steps.length - held.length;
  // A revert that finds nothing left to undo is still recorded, and so are a waypoint and the end of an interrupted upgrade.
  const closesEntry =
    intent.reverts || intent.stop
      ? held.length === 0
      : intent.resumes && held.every(({ undoes }) => undoes !== "laterRelease");
  if (batches.length === 0 && !closesEntry) return { status: "applied", plan, applied, held: held.length };
  if (seen.journal.isReadOnly)
    throw new ModelwrightError(
      "The database is read-only (a replica, perhaps), so nothing can be applied. Connect to the primary.",
    );
  if (plan.cannotApply) return { status: "blocked", plan: { ...plan, blockers: [{ message: plan.cannotApply }] } };

  options.onPlan?.(plan);
  const run = new Run(session, seen, options);
  onRun(run);
  try {
    await run.all();
    return { status: "applied", plan, applied, held: held.length };
  } catch (error) {
    const isStale = error instanceof SchemaChanged || sqlState(error) === VALUES_CHANGED;
    if (isStale && !run.hasChanged) return { status: "changed", plan: (await look()).plan };
    if (error instanceof UpgradeRunning && !run.hasChanged) throw error;
    throw new ModelwrightError(`${causeOf(error, run, options)} ${aftermathOf(error, run, seen)}`, {
      cause: error,
    });
  }
}

/** An error of the server or the connection, as a sentence. Any other is left as it is. */
export async function explainPreviewFailure(session: Session, error: unknown): Promise<unknown> {
  if (isLockFailure(error))
    return new ModelwrightError(
      `The database could not be read in time: ${(await describeHolders(session, [])) ?? "another session held a table"}. Try again later.`,
    );
  if (error instanceof DatabaseSilent || (sqlState(error) === undefined && !isLostConnection(error))) return error;
  return new ModelwrightError(`The database could not be read: ${messageOf(error)}.`, { cause: error });
}

function isLostConnection(error: unknown): boolean {
  return error instanceof DatabaseSilent || error instanceof ConnectionLost || /^(08|57P)/.test(sqlState(error) ?? "");
}

function causeOf(error: unknown, run: Run, { signal }: ApplyOptions): string {
  const { current } = run.progress;
  const at = current ? `"${current.summary}"` : "The upgrade";
  if (signal?.aborted) return "The upgrade was cancelled.";
  if (error instanceof SchemaChanged) return "The database changed while the upgrade ran.";
  if (error instanceof ModelwrightError) return error.message;
  if (isLostConnection(error)) return `The connection was lost${current ? ` during ${at}` : ""}.`;
  if (isLockFailure(error)) return `${at} could not get its lock: ${run.lockTrouble}.`;
  // Only its hint names the setting, when other sessions have filled the server's room for locks.
  const more = error instanceof Error && Reflect.get(error, sqlState(error) === "53200" ? "hint" : "detail");
  const detail = typeof more === "string" ? ` ${more.replace(/\.?$/, ".")}` : "";
  return `${at} failed: ${messageOf(error)}.${detail}`;
}

function aftermathOf(error: unknown, run: Run, { isOnline, batches }: Preview): string {
  if (run.isCommitting && isLostConnection(error))
    return "It is not known whether the commit went through: preview again to see.";
  if (!run.hasChanged) return "Nothing has changed.";
  if (!isOnline)
    return `Nothing has changed, but for ${counted(run.done.size, "new enum label")} that had to commit first.`;
  const total = batches.flatMap(({ steps }) => steps).length;
  const partly = [...run.begun].findLast((step) => !run.done.has(step));
  const part = partly ? `, and "${partly.summary}" may have in part` : "";
  return `${run.done.size} of ${counted(total, "step")} had committed${part}. Run the upgrade again to finish, or revert it.`;
}
