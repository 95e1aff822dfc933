"use server";

import { z } from "zod";
import { idSchema } from "@/lib/design/id";
import { EXPORT_FORMATS, type ExportedFile, exportDesign } from "@/lib/export";
import { readRevision } from "@/prisma-free-db/revisions";
import { attempt, type Result } from "../server/attempt";

const exportSchema = z.strictObject({ id: idSchema, format: z.enum(EXPORT_FORMATS), factories: z.boolean() });

export async function exportFiles(input: z.infer<typeof exportSchema>): Promise<Result<ExportedFile[]>> {
  return attempt(exportSchema, input, async ({ id, format, factories }, { store }) =>
    exportDesign((await readRevision(store, id)).design, format, { factories }),
  );
}
