import { setTimeout as sleep } from "node:timers/promises";
import { ModelwrightError } from "../design/error";
import { UpgradeRunning } from "../upgrade/engine";
import type { ApplyOptions, Outcome, Plan } from "../upgrade/plan";
import { designFrom, engineOf, type Source, type Target } from "./operations";

export interface AutoUpgradeOptions
  extends Target,
    Omit<ApplyOptions, "allowDestructive" | "isUnattended" | "fingerprint"> {
  /**
   * Whether destructive steps run too. Without it they are held back, and the rest goes ahead.
   * It never approves a step that undoes a change made by hand, or a later release.
   */
  destructive?: boolean;
  /** How long to wait for another instance's upgrade. Ten minutes when left out. */
  waitMs?: number;
  /** Told why steps that would undo somebody's work were held back, and what `expand` cannot give new code. `console.warn` when left out. */
  onHeld?: (message: string) => void;
}

/**
 * Upgrades the database as an app starts. Of several instances, one does the work and the others wait for it,
 * so that each goes on with the new schema. A blocker throws.
 */
export async function autoUpgrade(
  source: Source,
  options: AutoUpgradeOptions = {},
): Promise<Extract<Outcome, { status: "applied" }>> {
  const { destructive = false, waitMs = 600_000, onHeld = console.warn } = options;
  const engine = engineOf(options);
  const design = await designFrom(source, engine.dialect);
  const deadline = Date.now() + waitMs;
  do {
    const outcome = await engine
      .applyUpgrade(design, { ...options, allowDestructive: destructive, isUnattended: true })
      .catch((error: unknown) => (error instanceof UpgradeRunning ? undefined : Promise.reject(error)));
    if (outcome?.status === "applied") {
      for (const message of reasonsToHold(outcome.plan)) onHeld(message);
      return outcome;
    }
    if (outcome?.status === "blocked")
      throw new ModelwrightError(
        `The upgrade is blocked, and nothing has changed. ${outcome.plan.blockers.map(({ message }) => message).join(" ")}`,
      );
    // Pauses of one length would keep the instances in each other's way.
    await sleep(100 + Math.random() * 400, undefined, { signal: options.signal });
  } while (Date.now() < deadline);
  throw new ModelwrightError(`Another upgrade was still running on this database after ${waitMs / 1000} s.`);
}

function reasonsToHold({ steps, unserved = [] }: Plan): Set<string> {
  return new Set([
    ...unserved,
    ...steps.flatMap(({ held, undoes, summary, hazards: [why] }) => {
      if (!held || !undoes) return [];
      return `Modelwright ${undoes === "laterRelease" ? "changed nothing" : `held back "${summary}"`}. ${why?.message}`;
    }),
  ]);
}
