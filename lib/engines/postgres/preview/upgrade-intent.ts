import type { Design } from "../../../design/design";
import type { Choices } from "../../../upgrade/plan";
import type { Session } from "../connect/database";
import type { Entry, Kept } from "../journal/entry";
import type { Hold, Intent } from "../journal/intent";
import { readEntry, STANDING } from "../journal/journal";
import { keptSizes } from "../journal/kept/names";
import type { Planned } from "../plan";
import { firstHalfOf, withAnswered } from "./first-half";
import { changedSince, holdsForHandChanges } from "./hand-changes";
import { intentInSchema } from "./home-schema";
import { laterRelease } from "./later-release";
import type { IntentSource } from "./preview";
import { underSettingsOf } from "./recorded-settings";

/** An upgrade to a design, in the light of what the journal last left in the database. */
export function upgradeIntent(design: Design, choices: Choices, schema: string | undefined): IntentSource {
  const intentOf = intentInSchema(design, choices, schema);
  return async (inspected, journal, session, assumed) => {
    if (assumed) {
      const intent = intentOf(inspected, journal.bindings);
      return {
        ...intent,
        resumes: assumed,
        follows: assumed,
        holds: (planned) => holdsSince(session, assumed, planned),
      };
    }
    const resumes = journal.isUnfinished && journal.mayWrite ? await unfinishedEntry(session) : undefined;
    const live = await underSettingsOf(resumes, session, journal, inspected);
    const asked = intentOf(live, journal.bindings);
    if (journal.lastId === 0) return asked;
    const half = await firstHalfOf(session, asked.design ?? design);
    const all = half && withAnswered(choices, half.answered);
    const intent = all ? intentInSchema(design, all, schema)(live, journal.bindings) : asked;
    const holds: Intent["holds"] = (planned) => holdsOf(session, intent, planned);
    const follows = intent.stop && (await readEntry(session, STANDING));
    return { ...intent, resumes, follows, isExpanded: half?.isDone, choices: all, holds };
  };
}

async function holdsOf(session: Session, { design }: Intent, planned: Planned): Promise<Map<string, Hold>> {
  const superseded = design && (await laterRelease(session, design, planned.wanted));
  if (superseded) return new Map(planned.steps.map(({ id }) => [id, { undoes: "laterRelease", message: superseded }]));
  return holdsSince(session, await readEntry(session, STANDING), planned);
}

async function holdsSince(session: Session, last: Entry | undefined, planned: Planned): Promise<Map<string, Hold>> {
  // Format 1 does not say which steps it held back or never reached, and those are no changes by hand.
  const isVague = last?.undo.pending === undefined;
  if (!last || (isVague && last.state === "unfinished")) return new Map();
  const changed = await changedSince(session, planned.original, last);
  return holdsForHandChanges(planned, changed, (touches, step) =>
    isVague && step.destructive ? [] : touches.meantBy(step),
  );
}

async function unfinishedEntry(session: Session): Promise<Entry | undefined> {
  const [entry, sizeOf] = [await readEntry(session, "true"), await keptSizes(session)];
  const kept = entry?.undo.kept.map((item): Kept => (sizeOf(item) === undefined ? { ...item, isMissing: true } : item));
  return entry && kept && { ...entry, undo: { ...entry.undo, kept } };
}
