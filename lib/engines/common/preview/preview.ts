import { createHash } from "node:crypto";
import type { Choices, Hazard, Plan } from "../../../upgrade/plan";
import { type Copy, planCopies } from "../journal/copies";
import { type Journal, readJournal } from "../journal/journal";
import { Asker } from "../probe/asker";
import { Findings } from "../probe/finding";
import type { Session } from "../session";
import { type Arranged, arrange, planOf } from "./arrange";
import type { Intent, IntentSource } from "./intent";

const PROBE_TIMEOUT_MS = 10_000;

/** A plan, with all that it takes to run it. */
export interface Preview extends Arranged {
  plan: Plan;
  intent: Intent;
  journal: Journal;
  entryId: number;
  /** Where keeping is declined, they have no statements. */
  copies: Copy[];
}

/** Inspects, compares and asks the rows. It leaves no trace. */
export async function preview(session: Session, intentOf: IntentSource, choices: Choices): Promise<Preview> {
  const { sql, server, cannotApply } = session;
  const [journal, live] = [await readJournal(session), await session.inspect()];
  const intent = await intentOf(session, live, journal);
  const asker = new Asker(sql, new Findings(), session, choices.probeTimeoutMs ?? PROBE_TIMEOUT_MS);
  const arranged = await arrange(asker, intent, choices, session);

  // Kept data can outlast the entry of a run that was killed.
  const numbers = [...journal.tables].map((name) => Number(/_kept_(\d+)_/.exec(name)?.[1] ?? 0));
  const entryId = Math.max(journal.headings[0]?.id ?? 0, ...numbers) + 1;
  const keeps = choices.keep !== false;
  const copies = planCopies(sql, arranged.work, entryId).map((copy) =>
    keeps ? copy : { ...copy, before: [], after: [] },
  );
  for (const copy of copies)
    for (const step of copy.steps) asker.findings.of(step).hazards.push(...copyHazards(copy, keeps));

  const told = planOf(asker, intent, arranged, choices);
  const { reverts } = intent;
  const state = [
    [server.identity, entryId, reverts?.id, live],
    arranged.allUnits.map(({ statements }) => statements),
    arranged.steps.map((step) => [step.id, step.destructive, step.undoes, asker.findings.of(step).losesData]),
  ];
  const plan: Plan = {
    fingerprint: createHash("sha256").update(JSON.stringify(state)).digest("hex").slice(0, 32),
    server: { version: server.version, database: server.database, name: server.name },
    ...told,
    notes: [...session.notes, ...told.notes],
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
  return { ...arranged, plan, intent, journal, entryId, copies };
}

function copyHazards({ kept }: Copy, keeps: boolean): Hazard[] {
  if (kept.before === undefined) return [];
  if (!keeps) return [{ kind: "notReverted", message: "No copy is kept, so a revert cannot bring the values back." }];
  const message = `${kept.table} has no key that every row must have, so a revert finds a row only by what its other columns hold.`;
  return kept.isAmbiguous ? [{ kind: "notReverted", message }] : [];
}
