import type { Design } from "../../design/design";
import type { WithoutStep } from "../../upgrade/engine";
import type { ApplyOptions, Choices, Outcome, Plan } from "../../upgrade/plan";
import { apply, explainPreviewFailure } from "./apply/apply";
import { scriptOf } from "./apply/script";
import type { Database, Session } from "./connect/database";
import { inTransaction } from "./connect/transaction";
import { requireLastUpgradeIn } from "./preview/home-schema";
import { wantedWithoutStep } from "./preview/keep-change";
import { type IntentSource, type Preview, preview } from "./preview/preview";
import { revertIntent } from "./preview/revert";
import { upgradeIntent } from "./preview/upgrade-intent";
import { applyJourney } from "./route/apply";
import { type Journey, type LegSource, previewJourney } from "./route/legs";

export { purgeKept, readHistory } from "./journal/history";
export { downloadKept, readKept } from "./journal/kept/read";

/** What an upgrade to the design would do. It changes nothing, and blocks no reader or writer. */
export async function planUpgrade(design: Design, database: Database, choices: Choices = {}): Promise<Plan> {
  let sourceFor: LegSource | undefined;
  const checked = (): LegSource => {
    sourceFor ??= legsTo(design, database, choices);
    return sourceFor;
  };
  const later: LegSource =
    (own) =>
    (...given) =>
      checked()(own)(...given);
  try {
    // A large design takes about as long to compile and check as the server takes to read its catalog.
    return (await look(database, (session) => previewJourney(session, later, choices, checked))).plan;
  } catch (error) {
    // A fault of the design is told before any of the database.
    checked();
    throw error;
  }
}

/** Brings the database to the design, but for the steps that are held. */
export async function applyUpgrade(design: Design, database: Database, options: ApplyOptions = {}): Promise<Outcome> {
  const sourceFor = legsTo(design, database, options);
  return database.withSession((session) => applyJourney(session, sourceFor, options));
}

/** The upgrade as a script for psql, with the plan that it carries out. */
export async function upgradeScript(
  design: Design,
  database: Database,
  choices: Choices = {},
): Promise<{ script: string; plan: Plan }> {
  const seen = await journey(design, database, choices);
  return { script: scriptOf(seen, choices.lockTimeoutMs), plan: seen.plan };
}

export async function withoutStep(
  design: Design,
  database: Database,
  stepId: string,
  choices: Choices = {},
): Promise<WithoutStep> {
  const { legs } = await journey(design, database, { ...choices, probeTimeoutMs: 1 });
  const { planned, intent } = legs.at(-1) as Preview;
  const moved = intent.design ?? design;
  return {
    design: moved,
    home: moved === design ? undefined : database.schema,
    wanted: planned.wanted,
    kept: wantedWithoutStep(planned, stepId),
  };
}

/** What undoing the last upgrade would do. Its notes say what cannot be brought back. */
export async function planRevert(database: Database, choices: Choices = {}): Promise<Plan> {
  return (await look(database, (session) => preview(session, back(database, choices), choices))).plan;
}

/** It runs whole and in one transaction, or not at all. */
export function applyRevert(database: Database, options: ApplyOptions = {}): Promise<Outcome> {
  return database.withSession((session) => apply(session, back(database, options), { ...options, online: false }));
}

function back({ schema }: Database, choices: Choices): IntentSource {
  return (live, journal, session) => {
    requireLastUpgradeIn(schema, journal.bindings);
    return revertIntent(session, journal, live, choices);
  };
}

/** It checks the design and the choices before any database is reached. */
function legsTo(design: Design, { schema }: Database, choices: Choices): LegSource {
  const first = upgradeIntent(design, choices, schema);
  return (own) => (own === choices ? first : upgradeIntent(design, own, schema));
}

function journey(design: Design, database: Database, choices: Choices): Promise<Journey> {
  const sourceFor = legsTo(design, database, choices);
  return look(database, (session) => previewJourney(session, sourceFor, choices));
}

function look<Seen>(database: Database, see: (session: Session) => Promise<Seen>): Promise<Seen> {
  return database.withSession((session) =>
    inTransaction(session, "rollback", () => see(session)).catch(async (error: unknown) => {
      throw await explainPreviewFailure(session, error);
    }),
  );
}
