"use server";

import { z } from "zod";
import { planRevert, planUpgrade, purgeKept, readHistory, upgradeScript } from "@/lib/upgrade";
import type { HistoryEntry, Plan } from "@/lib/upgrade/plan";
import { readRevision } from "@/prisma-free-db/revisions";
import { attempt, type Result } from "../server/attempt";
import { type PreviewRequest, previewSchema } from "../server/choices";
import { openToRead, openToWrite, type Target, targetSchema } from "../server/target";

export async function previewUpgrade(input: PreviewRequest): Promise<Result<Plan>> {
  return attempt(previewSchema, input, async ({ target, choices }, runtime) => {
    const { design } = await readRevision(runtime.store, target.designId);
    return planUpgrade(design, await openToRead(runtime, target), choices);
  });
}

export async function scriptUpgrade(input: PreviewRequest): Promise<Result<string>> {
  return attempt(previewSchema, input, async ({ target, choices }, runtime) => {
    const { design } = await readRevision(runtime.store, target.designId);
    return (await upgradeScript(design, await openToRead(runtime, target), choices)).script;
  });
}

export async function previewRevert(input: PreviewRequest): Promise<Result<Plan>> {
  return attempt(previewSchema, input, async ({ target, choices }, runtime) =>
    planRevert(await openToRead(runtime, target), choices),
  );
}

export async function listHistory(input: Target): Promise<Result<HistoryEntry[]>> {
  return attempt(targetSchema, input, async (target, runtime) => readHistory(await openToRead(runtime, target)));
}

const purgeSchema = z.strictObject({ target: targetSchema, entryId: z.int(), confirmation: z.string().optional() });

export async function purgeKeptData(input: z.infer<typeof purgeSchema>): Promise<Result<void>> {
  return attempt(purgeSchema, input, async ({ target, entryId, confirmation }, runtime) =>
    purgeKept(await openToWrite(runtime, target, confirmation), entryId),
  );
}
