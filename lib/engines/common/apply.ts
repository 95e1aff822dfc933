import { ModelwrightError } from "../../design/error";
import { counted } from "../../design/inflection";
import type { Schema } from "../../schema/schema";
import type { ApplyOptions, Outcome } from "../../upgrade/plan";
import { dropKept } from "./journal/history";
import { JOURNAL } from "./journal/journal";
import { keyOfDefinition, type Step } from "./plan/change";
import { diff } from "./plan/diff";
import { plainGoal } from "./plan/goal";
import { summarize } from "./plan/summary";
import type { IntentSource } from "./preview/intent";
import { type Preview, preview } from "./preview/preview";
import { Recording } from "./recording";
import { NotBegun, Refused, type Session } from "./session";

/** Plans afresh, and runs only its own steps. The session has to be one for writing. */
export async function apply(session: Session, intentOf: IntentSource, options: ApplyOptions): Promise<Outcome> {
  const seen = await preview(session, intentOf, options).catch((error: unknown) => {
    throw options.signal?.aborted ? new ModelwrightError("The upgrade was cancelled. Nothing has changed.") : error;
  });
  const { plan, intent, approvals } = seen;
  if (options.fingerprint !== undefined && options.fingerprint !== plan.fingerprint) return { status: "changed", plan };
  if (plan.blockers.length > 0) return { status: "blocked", plan };
  const outcome: Outcome = { status: "applied", plan, applied: approvals.running.length, held: approvals.held.length };
  // A revert that finds nothing left to undo is still recorded.
  if (outcome.applied === 0 && !(intent.reverts && outcome.held === 0)) return outcome;
  if (plan.cannotApply) return { status: "blocked", plan: { ...plan, blockers: [{ message: plan.cannotApply }] } };
  options.onPlan?.(plan);
  await run(session, seen, options);
  return outcome;
}

async function run(session: Session, seen: Preview, options: ApplyOptions): Promise<void> {
  const { signal, onProgress } = options;
  const recording = new Recording(session, seen, options);
  const positions = new Map(seen.plan.steps.map(({ id }, place) => [id, place + 1]));
  const total = seen.approvals.running.length;
  const tell = (kind: "started" | "finished", { id, summary }: Step): void =>
    onProgress?.({ kind, stepId: id, summary, position: positions.get(id) ?? 0, total });
  const started = new Set<Step>();
  let [current, done]: [Step | undefined, number] = [undefined, 0];
  try {
    signal?.throwIfAborted();
    const checkRows = await session.watch?.(seen.work);
    await session.execute(recording.opening());
    for (const { unit, statements, finishes, retraction } of recording.batches()) {
      current = unit.steps.at(-1);
      for (const step of unit.steps) if (started.size < started.add(step).size) tell("started", step);
      signal?.throwIfAborted();
      await session.execute(statements).catch(async (error: unknown) => {
        const recovery = error instanceof NotBegun ? [] : (unit.recovery ?? []);
        const isUnrun = error instanceof Refused && recovery.length === 0;
        for (const statement of isUnrun ? retraction() : recovery)
          await session.execute([statement]).catch(() => undefined);
        throw error;
      });
      done += finishes.length;
      for (const step of finishes) tell("finished", step);
    }
    current = undefined;
    await checkRows?.();
    const inspected = await session.inspect();
    await requireResult(session, seen, inspected);
    if (session.sql.isAtomic) signal?.throwIfAborted();
    await session.execute(recording.closing(inspected));
  } catch (error) {
    if (!signal?.aborted && !(error instanceof ModelwrightError)) throw error;
    const at = current ? `"${current.summary}"` : "The upgrade";
    const reason = error instanceof Refused ? `${at} failed: ${error.message}.` : (error as Error).message;
    const aftermath = session.sql.isAtomic ? "Nothing has changed." : await aftermathOf(session, seen, done, total);
    throw new ModelwrightError(`${signal?.aborted ? "The upgrade was cancelled." : reason} ${aftermath}`, {
      cause: error,
    });
  }
}

/** The database has to be as the steps said that it would be. */
async function requireResult(session: Session, { work }: Preview, inspected: Schema): Promise<void> {
  const touched = new Set(work.steps.flatMap(({ change }) => ("table" in change ? change.table.name : [])));
  const goal = plainGoal(inspected, {
    ...work.after,
    tables: work.after.tables.filter(({ name }) => touched.has(name)),
    definitions: [],
  });
  const present = new Set(inspected.definitions.map(keyOfDefinition));
  const [left] = [
    ...diff(session.sql, (await session.refine?.(goal)) ?? goal),
    ...work.after.definitions.flatMap((definition) =>
      present.has(keyOfDefinition(definition)) ? [] : ({ kind: "createDefinition", definition } as const),
    ),
  ];
  if (left)
    throw new ModelwrightError(
      `After its steps the database still needed "${summarize(left)}", which is a fault of Modelwright.`,
    );
}

/** Where statements commit one by one. A run that changed nothing leaves no entry. */
async function aftermathOf(session: Session, { work, entryId }: Preview, done: number, total: number): Promise<string> {
  if (done > 0)
    return `${done} of ${counted(total, "step")} had committed. Run the upgrade again to finish, or revert it.`;
  try {
    if (
      JSON.stringify(await session.inspect()) === JSON.stringify(work.original) &&
      work.tables.every(({ values }) => values.size === 0)
    ) {
      const tables = await session.ownTables();
      if (tables.has(JOURNAL))
        await session.execute([...dropKept(session, tables, entryId), `DELETE FROM ${JOURNAL} WHERE id = ${entryId}`]);
      return "Nothing has changed.";
    }
  } catch (error) {
    if (!(error instanceof ModelwrightError)) throw error;
  }
  return "No step had finished, though one may have in part. Run the upgrade again to finish.";
}
