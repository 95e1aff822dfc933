"use server";

import { z } from "zod";
import type { HistoryEntry, Plan } from "@/lib/upgrade/plan";
import { readRevision } from "@/prisma-free-db/revisions";
import { attempt, type Result } from "../server/attempt";
import { type PreviewRequest, previewSchema } from "../server/choices";
import { openToRead, openToWrite, type Target, targetSchema } from "../server/target";

export async function previewUpgrade(input: PreviewRequest): Promise<Result<Plan>> {
  return attempt(previewSchema, input, async ({ target, choices }, runtime) => {
    const { design } = await readRevision(runtime.store, target.designId);
    return (await openToRead(runtime, target)).planUpgrade(design, choices);
  });
}

export async function scriptUpgrade(input: PreviewRequest): Promise<Result<string>> {
  return attempt(previewSchema, input, async ({ target, choices }, runtime) => {
    const { design } = await readRevision(runtime.store, target.designId);
    return (await (await openToRead(runtime, target)).upgradeScript(design, choices)).script;
  });
}

export async function previewRevert(input: PreviewRequest): Promise<Result<Plan>> {
  return attempt(previewSchema, input, async ({ target, choices }, runtime) =>
    (await openToRead(runtime, target)).planRevert(choices),
  );
}

export async function listHistory(input: Target): Promise<Result<HistoryEntry[]>> {
  return attempt(targetSchema, input, async (target, runtime) => (await openToRead(runtime, target)).readHistory());
}

const purgeSchema = z.strictObject({ target: targetSchema, entryId: z.int(), confirmation: z.string().optional() });

export async function purgeKeptData(input: z.infer<typeof purgeSchema>): Promise<Result<void>> {
  return attempt(purgeSchema, input, async ({ target, entryId, confirmation }, runtime) =>
    (await openToWrite(runtime, target, confirmation)).purgeKept(entryId),
  );
}
