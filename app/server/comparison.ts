import { isSame } from "@/lib/design/same";
import { countCreationSteps } from "@/lib/engines/postgres/plan/creation";
import { exampleDesign } from "@/lib/sandbox/example-design";
import type { Undone } from "@/lib/upgrade/plan";
import { requireDesign } from "@/prisma-free-db/designs";
import { readRevision } from "@/prisma-free-db/revisions";
import type { Runtime } from "./runtime";
import { openToRead, type Target } from "./target";

/** How far a database is from its design. */
export interface Comparison {
  /** How many an upgrade would have. */
  steps: number;
  /** How many of them would undo a change made by hand, or a later release. */
  byHand?: number;
  superseded?: number;
  /** Parts of the design's source could not be read, so no step does not mean up to date. */
  hasUnread?: boolean;
}

/** It is asked after edits, so it gives the probes no time to scan a table. */
export async function compareWithDesign(runtime: Runtime, target: Target): Promise<Comparison> {
  const { seed } = await requireDesign(runtime.store, target.designId);
  const { design } = await readRevision(runtime.store, target.designId);
  // What a Sandbox holds before its first use is known without starting it.
  if (await isUnusedSandbox(runtime, target)) {
    if (seed === "empty") return { steps: await countCreationSteps(design) };
    if (isSame({ ...exampleDesign(), name: design.name, layout: design.layout }, design)) return { steps: 0 };
  }
  const { steps, unread } = await (await openToRead(runtime, target)).planUpgrade(design, { probeTimeoutMs: 1 });
  const undoing = (undone: Undone): number => steps.filter(({ undoes }) => undoes === undone).length;
  return {
    steps: steps.length,
    byHand: undoing("handChange"),
    superseded: undoing("laterRelease"),
    hasUnread: unread !== undefined,
  };
}

/** Only PostgreSQL's takes long enough to start for this to matter. */
export async function isUnusedSandbox(
  { store, sandboxes }: Runtime,
  { designId, connectionId }: Target,
): Promise<boolean> {
  if (connectionId !== null || sandboxes.hasBeenUsed(designId)) return false;
  return (await readRevision(store, designId)).design.dialect === undefined;
}
