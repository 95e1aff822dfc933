import { ModelwrightError, messageOf } from "../../../design/error";
import { qualifiedName } from "../../../schema/schema";
import type { ApplyOptions, Outcome, Plan, Progress } from "../../../upgrade/plan";
import { apply, explainPreviewFailure } from "../apply/apply";
import { Recording } from "../apply/recording";
import type { Session } from "../connect/database";
import { inTransaction } from "../connect/transaction";
import type { Intent } from "../journal/intent";
import { takeUpgradeLock } from "../journal/upgrade-lock";
import { tablePart } from "../plan/touched/part";
import type { IntentSource } from "../preview/preview";
import { choicesOfLeg, type Journey, type LegSource, previewJourney } from "./legs";

/** It ends the try of an upgrade in one leg, before anything has been asked of the rows. */
class HasStops extends Error {}

/** The rows, which could not be asked beforehand, stop a later leg. */
class Halted extends Error {
  constructor(readonly blockers: Plan["blockers"]) {
    super(blockers.map(({ message }) => message).join(" "));
  }
}

/** Each leg is planned afresh when it is reached, on the rows as they then are. */
export async function applyJourney(session: Session, sourceFor: LegSource, options: ApplyOptions): Promise<Outcome> {
  const straight = changing(sourceFor(options), (intent) => {
    if (intent.stop) throw new HasStops();
    return intent;
  });
  try {
    return await apply(session, straight, options);
  } catch (error) {
    if (!(error instanceof HasStops)) throw error;
  }
  const journey = await inTransaction(session, "rollback", async () => {
    await takeUpgradeLock(session, "transaction");
    return previewJourney(session, sourceFor, options);
  }).catch(async (error: unknown) => {
    throw await explainPreviewFailure(session, error);
  });
  const { plan, isAtomic } = journey;
  if (options.fingerprint !== undefined && options.fingerprint !== plan.fingerprint) return { status: "changed", plan };
  if (plan.blockers.length > 0) return { status: "blocked", plan };
  if (plan.steps.every(({ held }) => held)) return { status: "applied", plan, applied: 0, held: plan.steps.length };
  if (plan.cannotApply) return { status: "blocked", plan: { ...plan, blockers: [{ message: plan.cannotApply }] } };

  options.onPlan?.(plan);
  const ran: Plan["steps"] = [];
  let isCommitting = false;
  try {
    if (!isAtomic) await runLegs(session, sourceFor, journey, options, ran);
    else
      await inTransaction(session, "commit", async () => {
        await runLegs(
          Object.assign(Object.create(session), { isInTransaction: true }),
          sourceFor,
          journey,
          options,
          ran,
        );
        isCommitting = true;
      });
  } catch (error) {
    if (isCommitting)
      throw new ModelwrightError(
        `The commit failed: ${messageOf(error)}. Preview again to see whether it went through.`,
        { cause: error },
      );
    if (!isAtomic && ran.length > 0) {
      const cause = messageOf(error).replace(/ Nothing has changed\.$/, "");
      throw new ModelwrightError(
        `${cause} The ${ran.length} steps up to the last waypoint had committed. Run the upgrade again to finish, or revert it.`,
        { cause: error },
      );
    }
    if (error instanceof Halted) return { status: "blocked", plan: { ...plan, blockers: error.blockers } };
    throw error;
  }
  const held = ran.filter((step) => step.held).length;
  return { status: "applied", plan: { ...plan, steps: ran }, applied: ran.length - held, held };
}

/** It adds each leg's steps to `ran` once that leg is through. */
async function runLegs(
  session: Session,
  sourceFor: LegSource,
  journey: Journey,
  options: ApplyOptions,
  ran: Plan["steps"],
): Promise<void> {
  const { legs, plan, isAtomic } = journey;
  const total = plan.steps.filter(({ held }) => !held).length;
  for (const [place, { intent, plan: shown }] of legs.entries()) {
    const idOf = (id: string): string => (intent.stop?.key ?? "") + id;
    const onProgress = (progress: Progress): void =>
      options.onProgress?.(
        "position" in progress
          ? {
              ...progress,
              stepId: idOf(progress.stepId),
              position: Math.min(ran.length + progress.position, total),
              total,
            }
          : progress,
      );
    const own: ApplyOptions = {
      ...choicesOfLeg(options, legs.slice(0, place)),
      online: options.online && !intent.stop,
      fingerprint: place === 0 ? shown.fingerprint : undefined,
      onPlan: undefined,
      onProgress,
    };
    const source = changing(sourceFor(own), (found) => {
      if (found.stop?.key !== intent.stop?.key)
        throw new ModelwrightError("The database changed while the upgrade ran. Nothing has changed.");
      return place === 0 && isAtomic ? { ...found, laterLocks: laterLocks(journey) } : found;
    });
    const outcome = await apply(session, source, own);
    if (outcome.status === "changed")
      throw new ModelwrightError("The database changed while the upgrade ran. Nothing has changed.");
    if (outcome.status === "blocked")
      throw new Halted(
        outcome.plan.blockers.map(({ stepId: _stepId, wayOut, ...blocker }) =>
          intent.stop ? blocker : { ...blocker, wayOut },
        ),
      );
    const waiting = intent.stop && outcome.plan.steps.find(({ held, approvals, id }) => held && approvals.includes(id));
    if (waiting)
      throw new Halted([
        { message: `"${waiting.summary}" turned out to need approval. Give it with --allow-destructive.` },
      ]);
    ran.push(...outcome.plan.steps.map((step) => ({ ...step, id: idOf(step.id) })));
  }
}

/** The locks of all legs but the first, by the names that the tables have before it. */
function laterLocks({ legs }: Journey): NonNullable<Intent["laterLocks"]> {
  return legs.slice(1).flatMap((leg) =>
    new Recording(leg).units
      .flatMap(({ locks }) => locks)
      .map((lock) => {
        const was = leg.start.was(tablePart(leg.planned.alignment.table(lock.relation)))?.object;
        return { ...lock, relation: was ? qualifiedName(was) : lock.relation };
      }),
  );
}

function changing(source: IntentSource, change: (intent: Intent) => Intent): IntentSource {
  return async (...given) => change(await source(...given));
}
