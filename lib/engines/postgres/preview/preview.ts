import { createHash } from "node:crypto";
import { counted } from "../../../design/inflection";
import type { Schema } from "../../../schema/schema";
import { approvalsOf } from "../../../upgrade/approvals";
import type { Blocker, Choices, Plan } from "../../../upgrade/plan";
import type { Session } from "../connect/database";
import { render } from "../connect/render";
import { configure } from "../connect/transaction";
import { inspect } from "../inspect";
import { type Journal, readJournal } from "../journal/journal";
import { type Diff, diff } from "../plan/diff";
import type { Goal } from "../plan/goal/goal";
import { order } from "../plan/order/order";
import { Speller } from "../plan/samples/speller";
import { type Batch, schedule } from "../plan/schedule";
import type { Step } from "../plan/steps/step";
import { type Probed, probe } from "../probe";
import { likelyRenames } from "../report/likely-renames";
import { report } from "../report/report";
import type { Intent } from "./intent";

const PROBE_TIMEOUT_MS = 10_000;

export type IntentSource = (live: Schema, journal: Journal, session: Session) => Intent | Promise<Intent>;

/** A plan, with all that it takes to run it. */
export interface Preview {
  plan: Plan;
  intent: Intent;
  journal: Journal;
  diff: Diff;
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
  choices: Choices & { signal?: AbortSignal },
): Promise<Preview> {
  const timeoutMs = choices.probeTimeoutMs ?? PROBE_TIMEOUT_MS;
  await configure(session, { lock_timeout: String(Math.round(choices.lockTimeoutMs ?? PROBE_TIMEOUT_MS)) });
  const journal = await readJournal(session);
  const live = await inspect(session);
  const intent = await intentOf(live, journal, session);
  const compared = await compare(session, live, intent.goal);
  const ordered = order(compared);
  const probed = await probe(session, compared, ordered, {
    version: journal.version,
    timeoutMs,
    signal: choices.signal,
  });

  const steps = withoutIdle(compared, ordered, probed);
  for (const step of steps)
    if (step.change.kind === "retype" && probed.verdicts.get(step)?.losesData) step.destructive = true;
  const approvals = approvalsOf(steps);
  const approved = new Set(choices.approve);
  const held = new Set(
    steps.filter((step) => !choices.allowDestructive && approvals.get(step)?.some(({ id }) => !approved.has(id))),
  );
  const isOnline = choices.online === true;
  const keeps = journal.mayWrite && choices.keep !== false;
  const gaps = intent.design?.gaps.length ?? 0;
  const told = report(
    { diff: compared, probed, isOnline, keeps, gaps },
    { batches: schedule(compared, steps, isOnline), approvals, held },
  );
  const running = steps.filter((step) => !held.has(step));

  const state = stateOf(live, journal);
  const plan: Plan = {
    fingerprint: digest([
      state,
      told.steps.map(({ id, sql, destructive, risk }) => [id, sql, destructive, risk === "losesData"]),
    ]),
    server: { version: journal.version, database: journal.database },
    steps: told.steps,
    blockers: [...told.blockers, ...journalBlockers(journal, running)],
    likelyRenames: intent.reverts === undefined ? [...intent.doubts, ...likelyRenames(compared, steps)] : [],
    notes: [...intent.notes, ...probed.notes, ...(steps.length > 0 ? notesOn(journal, steps, gaps, isOnline) : [])],
  };
  return {
    plan,
    intent,
    journal,
    diff: compared,
    probed,
    batches: schedule(compared, running, isOnline),
    held: [...held],
    keeps,
    isOnline,
    state,
  };
}

/** The diff, run until the server has answered all that it asks. */
export async function compare(session: Session, live: Schema, goal: Goal): Promise<Diff> {
  const speller = new Speller();
  for (;;) {
    const result = diff(live, goal, speller);
    if (!(await speller.answer((samples) => render(session, result.samples.prelude, samples)))) return result;
  }
}

export function stateOf(live: Schema, { lastId }: Pick<Journal, "lastId">): string {
  const hash = createHash("sha256").update(String(lastId));
  hash.update(JSON.stringify(live));
  return hash.digest("hex");
}

function digest(value: unknown): string {
  return createHash("sha256").update(JSON.stringify(value)).digest("hex").slice(0, 32);
}

/** Those that needed an idle step need what it needed. */
function withoutIdle(compared: Diff, steps: Step[], { verdicts }: Probed): Step[] {
  const idle = new Set(steps.filter((step) => verdicts.get(step)?.isIdle));
  for (const gone of idle) {
    for (const { needs } of steps) if (needs.delete(gone)) for (const need of gone.needs) needs.add(need);
  }
  compared.steps = compared.steps.filter((step) => !idle.has(step));
  return steps.filter((step) => !idle.has(step));
}

function notesOn({ mayWrite, isReadOnly }: Journal, steps: Step[], gaps: number, isOnline: boolean): string[] {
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
