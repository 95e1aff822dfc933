import { createHash } from "node:crypto";
import { counted } from "../../../design/inflection";
import type { Schema } from "../../../schema/schema";
import { unreadNotes, unreadTables } from "../../../upgrade/gaps";
import { renameQuestions } from "../../../upgrade/match/questions";
import type { Blocker, Choices, Hazard, Plan } from "../../../upgrade/plan";
import type { Session } from "../connect/database";
import { configure } from "../connect/transaction";
import { inspect } from "../inspect";
import type { Answered, Entry } from "../journal/entry";
import type { Intent } from "../journal/intent";
import { type Journal, readJournal } from "../journal/journal";
import { copyHazards, type PlannedCopy, planCopies } from "../journal/kept/ways";
import { StartingPoint } from "../journal/starting-point";
import type { Planned } from "../plan";
import { type Expansion, expand } from "../plan/expand";
import { type Batch, schedule } from "../plan/schedule";
import { planSwap } from "../plan/shadow";
import type { Step } from "../plan/steps/step";
import { type Amendment, amend } from "../plan/steps/step";
import { type Probed, type ProbeOptions, probe } from "../probe";
import { planOnServer } from "../probe/plan-on-server";
import { likelyRenames } from "../report/likely-renames";
import { report } from "../report/report";
import { chooseSteps } from "./chosen-steps";
import { answeredIn } from "./first-half";
import { withGapsHeld } from "./gaps";
import { withHazards, withHolds } from "./holds";
import { lockRoomBlockers } from "./lock-room";
import { refusalHazards, shadowFacts } from "./second-columns";
import { withSubscribers } from "./subscribers";
import { PROBE_TIMEOUT_MS } from "./timeouts";

const READ_ONLY = "This database is read-only (a replica, perhaps), so the plan cannot be applied here.";

const UNSURE =
  "The design and the database spell some SQL differently, and comparing it takes temporary objects, which this connection cannot make. It counts as changed, so a step may be needless. To be sure, and to apply, connect to the primary as a role with TEMPORARY on the database.";

/** `assumed` is the entry that earlier legs would have written. */
export type IntentSource = (
  live: Schema,
  journal: Journal,
  session: Session,
  assumed?: Entry,
) => Intent | Promise<Intent>;

export type PreviewChoices = Choices & Pick<ProbeOptions, "signal" | "withoutRows">;

/** The database as the earlier legs of an upgrade would leave it. */
export interface Assumed extends Pick<ProbeOptions, "unsettled"> {
  live: Schema;
  journal: Journal;
  entry: Entry;
}

/** A plan, with all that it takes to run it. */
export interface Preview {
  plan: Plan;
  intent: Intent;
  journal: Journal;
  planned: Planned;
  probed: Probed;
  /** The steps that are not held. */
  batches: Batch[];
  held: Step[];
  /** The number of its entry in the journal, where that entry starts from, and what the steps that run copy for it. */
  entryId: number;
  start: StartingPoint;
  copies: Map<Step, PlannedCopy>;
  keeps: boolean;
  only?: string[];
  /** It is the first half of an upgrade. */
  expansion?: Pick<Expansion, "eased"> & { answered: Answered };
  isOnline: boolean;
  /** Those by which it read the rows, and under which it has to run. */
  settings: Record<string, string>;
  /** Tells this schema and journal from any other. */
  state: string;
}

/** Inspects, compares and asks the rows. It leaves no trace. Call it in a transaction. */
export async function preview(
  session: Session,
  intentOf: IntentSource,
  choices: PreviewChoices,
  meanwhile?: () => void,
  assumed?: Assumed,
): Promise<Preview> {
  const timeoutMs = choices.probeTimeoutMs ?? PROBE_TIMEOUT_MS;
  await configure(session, { lock_timeout: String(Math.round(choices.lockTimeoutMs ?? PROBE_TIMEOUT_MS)) });
  const found = assumed?.journal ?? (await readJournal(session));
  const { version, bindings } = found;
  const intent = await intentOf(assumed?.live ?? (await inspect(session, meanwhile)), found, session, assumed?.entry);
  const { reverts, resumes } = intent;
  const whole = await planOnServer(session, intent.goal);
  const expansion = choices.expand && !reverts && !intent.stop ? expand(whole, intent.isExpanded === true) : undefined;
  const unamended = expansion?.planned ?? whole;
  // A step that has no row to change yet may have some once old code is gone, so the journal must know that it waits.
  const amendmentOf = (id: string, amendment: Amendment): Amendment =>
    expansion?.later.has(id) ? { ...amendment, isIdle: false } : amendment;
  const amended = ({ findings }: Probed): Planned => ({
    ...unamended,
    steps: amend(
      unamended.steps,
      new Map([...findings].map(([id, { amendment }]) => [id, amendmentOf(id, amendment)])),
    ),
  });
  const { signal, withoutRows } = choices;
  const asked = await probe(session, unamended, {
    version,
    bindings,
    timeoutMs,
    signal,
    withoutRows,
    unsettled: assumed?.unsettled,
    design: intent.design,
  });
  // A reader's script is for the owner to run, so it keeps copies and writes the journal, if it knows where that stands.
  const isForOwner = asked.cannotApply !== undefined && (found.mayRead ? !found.isUnfinished : !found.exists);
  const journal = isForOwner ? { ...found, mayWrite: true } : found;
  const cannotApply = journal.isReadOnly ? READ_ONLY : (asked.cannotApply ?? (whole.isUnsure ? UNSURE : undefined));
  const holds = unamended.steps.length > 0 ? await intent.holds?.(amended(asked)) : undefined;
  const probed = withHolds(withGapsHeld(asked, unamended, intent.design), holds ?? new Map());
  const isOnline = choices.online === true && !reverts && !intent.stop;
  const facts = shadowFacts(unamended, probed);
  const { planned, approvals, held, running, isSuperseded } = chooseSteps(amended(probed), intent, choices, {
    expansion,
    facts: isOnline ? facts : undefined,
  });
  const { steps } = planned;
  const later = expansion?.later;

  const keeps = journal.mayWrite && choices.keep !== false;
  const [entryId, start] = [
    resumes?.id ?? Math.max(journal.lastId, journal.lastKeptId) + 1,
    new StartingPoint(planned, resumes?.undo),
  ];
  const { isUnpredictable } = facts;
  const arrange = (some: readonly Step[]): Pick<Preview, "batches" | "copies"> & { refused: [string, Hazard[]][] } => {
    const { swap, refusals } = planSwap(planned, isOnline ? some : [], facts);
    const batches = schedule(planned, some, isOnline, swap);
    const copies = planCopies(start, batches, { entryId, isOnline, isUnpredictable });
    return { batches, copies, refused: refusalHazards(refusals) };
  };
  const all = arrange(steps);
  const own = held.size === 0 ? all : arrange(running);
  const gaps = intent.design?.gaps.length ?? 0;
  const ofCopies = steps.map((step): [string, Hazard[]] => [step.id, copyHazards(step, all.copies.get(step), keeps)]);
  const told = report(
    { planned, probed: withHazards(probed, [...all.refused, ...ofCopies]), isOnline, gaps },
    { batches: all.batches, approvals, held, later },
  );
  const offers = reverts || intent.stop ? [] : likelyRenames(planned);
  const questions = renameQuestions({ doubts: intent.doubts, offers }, choices, running.length > 0);
  const blockers = [
    ...(intent.blockers ?? []),
    ...questions.blockers,
    ...told.blockers,
    ...journalBlockers(journal, running, intent),
    ...lockRoomBlockers(
      { planned, probed, batches: own.batches, isRevert: !!reverts },
      (step) => keeps && own.copies.has(step),
    ),
  ];
  const unread = choices.only ? [] : unreadTables(intent.design);
  const state = stateOf(planned.original, journal);
  const plan: Plan = {
    fingerprint: digest([
      [session.server, journal.database, journal.identity, reverts?.id, state],
      told.steps.map(({ conversion }) => [conversion?.dateOrder, conversion?.timeZone]),
      // Which bridges are lifted, and whether second columns are used again, follows from the approvals.
      told.steps
        .filter(({ id }) => !/^(addBridge|dropBridge|dropShadows)/.test(id))
        .map(({ id, sql, destructive, undoes, risk }) => [id, sql, destructive, undoes, risk === "losesData"]),
      later && [...later],
    ]),
    server: { version: journal.version, database: journal.database },
    steps: told.steps,
    // An old instance has to start, whatever would be in the way of the upgrade that it does not make.
    blockers: isSuperseded ? [] : blockers,
    likelyRenames: isSuperseded ? [] : questions.likelyRenames,
    notes: [
      ...intent.notes,
      ...probed.notes,
      ...(whole.isUnsure && steps.length + blockers.length > 0 ? [UNSURE] : []),
      ...unreadNotes(unread),
      ...(resumes ? [`Upgrade ${resumes.id} was interrupted. This finishes it, and a revert undoes both as one.`] : []),
      ...(steps.length > 0 ? notesOn(journal, steps, gaps, isOnline) : []),
    ],
    ...(unread.length > 0 && { unread }),
    ...(expansion && !isSuperseded && { unserved: expansion.unserved }),
    ...(reverts && {
      reverts: {
        id: reverts.id,
        kind: reverts.kind,
        appliedAt: reverts.appliedAt,
        by: reverts.by,
        designName: reverts.designName,
      },
    }),
    ...(cannotApply && { cannotApply }),
  };
  return {
    plan: withSubscribers(plan, planned, running, choices),
    intent,
    journal,
    planned,
    probed,
    ...own,
    held: [...held],
    entryId,
    start,
    keeps,
    only: choices.only,
    expansion: expansion && { eased: expansion.eased, answered: answeredIn(expansion, intent.choices ?? choices) },
    isOnline,
    settings: { ...journal.settings, ...(reverts ?? resumes)?.undo.settings },
    state,
  };
}

export function stateOf(live: Schema, { lastId }: Pick<Journal, "lastId">): string {
  const hash = createHash("sha256").update(String(lastId));
  hash.update(JSON.stringify({ ...live, server: undefined }));
  return hash.digest("hex");
}

function digest(value: unknown): string {
  return createHash("sha256").update(JSON.stringify(value)).digest("hex").slice(0, 32);
}

function notesOn({ mayWrite, isReadOnly }: Journal, steps: readonly Step[], gaps: number, isOnline: boolean): string[] {
  const drops = steps.some(({ change, destructive }) => destructive && change.kind.startsWith("drop"));
  return [
    isReadOnly && READ_ONLY,
    !mayWrite &&
      "This role may not write the journal in the schema modelwright. The upgrade goes without history, kept data and revert, and later plans know its renames only by their former names.",
    gaps > 0 &&
      drops &&
      `The import skipped ${counted(gaps, "part")} of the design's source. Check that the removals below are meant.`,
    isOnline &&
      "In low-lock mode the steps commit one after another. If it is interrupted, those before stay, and the next run finishes.",
  ].filter((note) => note !== false);
}

/** A journal that misses a swap would have the next plan swap back. */
function journalBlockers({ exists, mayWrite }: Journal, steps: Step[], { stop }: Intent): Blocker[] {
  if (!mayWrite && (stop || steps.some(({ change }) => change.kind === "runSql")))
    return [
      {
        message:
          "Only the journal can tell that a data step has run, and this role may not write it. Connect as the owner of the schema modelwright, or as a role that may create it.",
      },
    ];
  const swaps = steps.some(
    ({ change }) =>
      (change.kind === "rename" && change.purpose) || (change.kind === "updateRows" && change.purpose === "move"),
  );
  if (!exists || mayWrite || !swaps) return [];
  return [
    {
      message:
        "This upgrade swaps or reuses names, which the journal has to record, and this role may not write it. Connect as the owner of the schema modelwright.",
    },
  ];
}
