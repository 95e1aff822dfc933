"use server";

import { z } from "zod";
import { idSchema } from "@/lib/design/id";
import { rowsAt } from "@/lib/import/database/by-url";
import { readValues } from "@/lib/import/inference/values";
import { readRevision } from "@/prisma-free-db/revisions";
import { attemptAside, type Pending } from "../server/attempt";
import { reachConnection } from "../server/database-url";

const valuesSchema = z.strictObject({
  designId: idSchema,
  connectionId: idSchema,
  modelId: idSchema,
  fieldId: idSchema,
});

/** The values that a field has in a connected database, for an enum or subclasses to be made of. */
export async function listValues(input: z.infer<typeof valuesSchema>): Promise<Pending<string[]>> {
  return attemptAside(valuesSchema, input, async ({ designId, connectionId, modelId, fieldId }, runtime) => {
    const { design } = await readRevision(runtime.store, designId);
    const { url } = await reachConnection(runtime, connectionId);
    return readValues(design, await rowsAt(url), modelId, fieldId);
  });
}
