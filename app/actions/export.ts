"use server";

import { z } from "zod";
import { DETAILS } from "@/lib/design/design";
import { idSchema } from "@/lib/design/id";
import { EXPORT_FORMATS, type ExportedFile, exportDesign } from "@/lib/export";
import { readRevision } from "@/prisma-free-db/revisions";
import { attempt, type Result } from "../server/attempt";

const exportSchema = z.strictObject({
  id: idSchema,
  format: z.enum(EXPORT_FORMATS),
  factories: z.boolean(),
  zod: z.boolean().optional(),
  jsExtensions: z.boolean().optional(),
  diagramId: idSchema.optional(),
  view: z
    .strictObject({
      detail: z.enum(DETAILS).optional(),
      closed: z.record(idSchema, z.boolean()).optional(),
      physical: z.boolean().optional(),
    })
    .optional(),
});

export async function exportFiles(input: z.infer<typeof exportSchema>): Promise<Result<ExportedFile[]>> {
  return attempt(exportSchema, input, async ({ id, format, ...options }, { store }) =>
    exportDesign((await readRevision(store, id)).design, format, options),
  );
}
