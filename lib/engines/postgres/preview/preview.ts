import { createHash } from "node:crypto";
import { counted } from "../../../design/inflection";
import type { Schema } from "../../../schema/schema";
import { approvalsOf, heldSteps } from "../../../upgrade/approvals";
import type { Blocker, Choices, Plan } from "../../../upgrade/plan";
import type { Session } from "../connect/database";
import { configure } from "../connect/transaction";
import { inspect } from "../inspect";
import type { Intent } from "../journal/intent";
import { type Journal, readJournal } from "../journal/journal";
import type { Planned } from "../plan";
import { planSteps } from "../plan";
import type { Goal } from "../plan/goal/goal";
import { Speller } from "../plan/samples/speller";
import { type Batch, schedule } from "../plan/schedule";
import type { Step } from "../plan/steps/step";
import { amend } from "../plan/steps/step";
import { type Probed, type ProbeOptions, probe } from "../probe";
import { render } from "../probe/render";
import { likelyRenames } from "../report/likely-renames";
import { report } from "../report/report";
import { unreadNotes, unreadTables, withGapsHeld } from "./gaps";

const PROBE_TIMEOUT_MS = 10_000;

export type IntentSource = (live: Schema, journal: Journal, session: Session) => Intent | Promise<Intent>;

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
  keeps: boolean;
  isOnline: boolean;
  /** Tells this schema and journal from any other. */
  state: string;
}

/** Inspects, compares and asks the rows. It leaves no trace. Call it in a transaction. */
export async function preview(
  session: Session,
  intentOf: IntentSource,
  choices: Choices & Pick<ProbeOptions, "signal" | "withoutRows">,
): Promise<Preview> {
  const timeoutMs = choices.probeTimeoutMs ?? PROBE_TIMEOUT_MS;
  await configure(session, { lock_timeout: String(Math.round(choices.lockTimeoutMs ?? PROBE_TIMEOUT_MS)) });
  const journal = await readJournal(session);
  const live = await inspect(session);
  const intent = await intentOf(live, journal, session);
  const unamended = await planOnServer(session, intent.goal);
  const { signal, withoutRows } = choices;
  const asked = await probe(session, unamended, { version: journal.version, timeoutMs, signal, withoutRows });
  const probed = withGapsHeld(asked, unamended, intent.design);
  const unread = choices.only ? [] : unreadTables(intent.design);
  const steps = amend(unamended.steps, new Map([...probed.findings].map(([id, { amendment }]) => [id, amendment])));
  const planned = { ...unamended, steps };
  const approvals = approvalsOf(steps);
  const held = heldSteps(approvals, choices);
  const isOnline = choices.online === true;
  const keeps = journal.mayWrite && choices.keep !== false;
  const gaps = intent.design?.gaps.length ?? 0;
  const told = report(
    { planned, probed, isOnline, keeps, gaps },
    { batches: schedule(planned, steps, isOnline), approvals, held },
  );
  const running = steps.filter((step) => !held.has(step));

  const state = stateOf(live, journal);
  const plan: Plan = {
    fingerprint: digest([
      state,
      told.steps.map(({ conversion }) => [conversion?.dateOrder, conversion?.timeZone]),
      told.steps.map(({ id, sql, destructive, risk }) => [id, sql, destructive, risk === "losesData"]),
    ]),
    server: { version: journal.version, database: journal.database },
    steps: told.steps,
    blockers: [...told.blockers, ...journalBlockers(journal, running)],
    likelyRenames: intent.reverts === undefined ? [...intent.doubts, ...likelyRenames(planned)] : [],
    notes: [
      ...intent.notes,
      ...probed.notes,
      ...unreadNotes(unread),
      ...(steps.length > 0 ? notesOn(journal, steps, gaps, isOnline) : []),
    ],
    ...(unread.length > 0 && { unread }),
  };
  return {
    plan,
    intent,
    journal,
    planned,
    probed,
    batches: schedule(planned, running, isOnline),
    held: [...held],
    keeps,
    isOnline,
    state,
  };
}

/** The planner, run until the server has answered all that it asks. */
export async function planOnServer(session: Session, goal: Goal): Promise<Planned> {
  const speller = new Speller();
  for (;;) {
    const planned = planSteps(goal, speller);
    if (!speller.hasQuestions) return planned;
    await speller.answer((samples) => render(session, planned.samples.prelude, samples));
  }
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
    isReadOnly && "This database is read-only (a replica, perhaps), so the plan cannot be applied here.",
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
function journalBlockers({ exists, mayWrite }: Journal, steps: Step[]): Blocker[] {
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
