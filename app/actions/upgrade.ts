"use server";

import { z } from "zod";
import { changeToKeep } from "@/lib/import/merge/keep-change";
import type { HistoryEntry, KeptPage, Plan } from "@/lib/upgrade/plan";
import { readRevision } from "@/prisma-free-db/revisions";
import { type RunRecord, readRun } from "@/prisma-free-db/runs";
import { attempt, attemptAside, type Pending, type Result } from "../server/attempt";
import { type PreviewRequest, previewSchema, type RunRequest, runSchema } from "../server/choices";
import { keptSchema } from "../server/kept";
import { startRunFor } from "../server/start-run";
import { openToRead, openToWrite, type Target, targetSchema } from "../server/target";
import { userName } from "../server/user";

export async function previewUpgrade(input: PreviewRequest): Promise<Pending<Plan>> {
  return attemptAside(previewSchema, input, async ({ target, choices }, runtime) => {
    const { design } = await readRevision(runtime.store, target.designId);
    return (await openToRead(runtime, target)).planUpgrade(design, choices);
  });
}

export async function scriptUpgrade(input: PreviewRequest): Promise<Pending<string>> {
  return attemptAside(previewSchema, input, async ({ target, choices }, runtime) => {
    const { design } = await readRevision(runtime.store, target.designId);
    return (await (await openToRead(runtime, target)).upgradeScript(design, choices)).script;
  });
}

const keepingSchema = previewSchema.extend({ stepId: z.string() });

/** The edit that takes into the design what this step would undo, as JSON. It stores nothing: the editor makes the edit. */
export async function keepDatabaseChange(input: z.infer<typeof keepingSchema>): Promise<Pending<string>> {
  return attemptAside(keepingSchema, input, async ({ target, choices, stepId }, runtime) => {
    const { design } = await readRevision(runtime.store, target.designId);
    return JSON.stringify(changeToKeep(await (await openToRead(runtime, target)).withoutStep(design, stepId, choices)));
  });
}

export async function previewRevert(input: PreviewRequest): Promise<Pending<Plan>> {
  return attemptAside(previewSchema, input, async ({ target, choices }, runtime) =>
    (await openToRead(runtime, target)).planRevert(choices),
  );
}

/** Starts an apply or a revert, which then belongs to the server. `/api/runs/ID` follows it and cancels it. */
export async function startRun(input: RunRequest): Promise<Result<RunRecord | undefined>> {
  return attempt(runSchema, input, async (wanted, runtime) => {
    await startRunFor(runtime, wanted, await userName());
    return readRun(runtime.store, wanted.id);
  });
}

export async function listHistory(input: Target): Promise<Pending<HistoryEntry[]>> {
  return attemptAside(targetSchema, input, async (target, runtime) =>
    (await openToRead(runtime, target)).readHistory(),
  );
}

const keptPageSchema = keptSchema.extend({ offset: z.int().nonnegative(), limit: z.int().min(1).max(500) });

export async function readKeptData(input: z.infer<typeof keptPageSchema>): Promise<Pending<KeptPage>> {
  return attemptAside(keptPageSchema, input, async ({ target, item, offset, limit }, runtime) =>
    (await openToRead(runtime, target)).readKept(item, { offset, limit }),
  );
}

const purgeSchema = z.strictObject({ target: targetSchema, entryId: z.int(), confirmation: z.string().optional() });

export async function purgeKeptData(input: z.infer<typeof purgeSchema>): Promise<Pending<void>> {
  return attemptAside(purgeSchema, input, async ({ target, entryId, confirmation }, runtime) =>
    (await openToWrite(runtime, target, confirmation)).purgeKept(entryId),
  );
}
