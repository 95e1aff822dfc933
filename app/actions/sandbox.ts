"use server";

import { z } from "zod";
import { ModelwrightError } from "@/lib/design/error";
import { idSchema } from "@/lib/design/id";
import { type Browsed, browse } from "@/lib/sandbox/browse";
import { addSampleRows, type SampleReport } from "@/lib/sandbox/sample-rows";
import { readRevision } from "@/prisma-free-db/revisions";
import { attemptAside, type Pending } from "../server/attempt";
import { openSandbox } from "../server/target";

export async function resetSandbox(input: string): Promise<Pending<void>> {
  return attemptAside(idSchema, input, (id, { sandboxes }) => sandboxes.reset(id));
}

export async function browseSandbox(designId: string, table?: string): Promise<Pending<Browsed>> {
  return attemptAside(z.tuple([idSchema, z.string().optional()]), [designId, table], async (_, runtime) =>
    browse((await openSandbox(runtime, designId)).rows, table),
  );
}

/** Rows are made for the design as it is, so the Sandbox first gets the steps that destroy nothing. */
export async function fillSandbox(input: string): Promise<Pending<SampleReport>> {
  return attemptAside(idSchema, input, async (designId, runtime) => {
    const { design } = await readRevision(runtime.store, designId);
    const { engine, rows } = await openSandbox(runtime, designId);
    const { status } = await engine.applyUpgrade(design);
    if (status !== "applied") {
      throw new ModelwrightError("The Sandbox's upgrade is blocked. Preview it to see why, or reset the Sandbox.");
    }
    return addSampleRows(design, rows);
  });
}
