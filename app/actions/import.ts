"use server";

import { z } from "zod";
import type { Gap } from "@/lib/design/design";
import { parseDesign } from "@/lib/design/file";
import { idSchema } from "@/lib/design/id";
import { importDatabase } from "@/lib/import/database";
import { importFiles, type SourceKind } from "@/lib/import/files";
import { proposeModels } from "@/lib/import/inference";
import type { Inference } from "@/lib/import/inference/proposal";
import { connect } from "@/lib/postgres/connect";
import { openConnection } from "@/prisma-free-db/connections";
import { attempt, type Result } from "../server/attempt";

/** What a source holds. Nothing has been stored yet. */
export interface Reading {
  kind: SourceKind;
  /** The design as JSON. */
  document: string;
  skipped: Gap[];
  /** The connection that it was read from. */
  connectionId?: string;
}

export async function readConnection(input: string): Promise<Result<Reading>> {
  return attempt(idSchema, input, async (connectionId, { store, key }) => {
    const { url, connection } = await openConnection(store, key, connectionId);
    const { design, skipped } = await importDatabase(connect(url), connection.name);
    return { kind: "database", document: JSON.stringify(design), skipped, connectionId };
  });
}

const inferringSchema = z.strictObject({ connectionId: idSchema, document: z.string() });

/** What the rows suggest for `document`, a design as JSON that was read from this connection. */
export async function inferModels(input: z.infer<typeof inferringSchema>): Promise<Result<Inference>> {
  return attempt(inferringSchema, input, async ({ connectionId, document }, { store, key }) => {
    const { url } = await openConnection(store, key, connectionId);
    return proposeModels(parseDesign(document), connect(url));
  });
}

const uploadSchema = z.strictObject({
  name: z.string(),
  /** All files end to end. One part is far cheaper to send than thousands. */
  content: z.instanceof(Blob),
  files: z.array(z.strictObject({ path: z.string(), size: z.int().nonnegative() })).min(1, "Choose at least one file."),
});

export async function readFiles(input: z.infer<typeof uploadSchema>): Promise<Result<Reading>> {
  return attempt(uploadSchema, input, async ({ name, content, files }) => {
    const bytes = new Uint8Array(await content.arrayBuffer());
    let end = 0;
    const parts = files.map(({ path, size }) => {
      end += size;
      return { path, bytes: bytes.subarray(end - size, end) };
    });
    const { kind, design, skipped } = await importFiles(parts, name);
    return { kind, document: JSON.stringify(design), skipped };
  });
}
