import { z } from "zod";
import { ModelwrightError } from "@/lib/design/error";
import { idSchema } from "@/lib/design/id";
import { connect } from "@/lib/postgres/connect";
import type { Database } from "@/lib/postgres/database";
import { seedExample } from "@/lib/sandbox/example-rows";
import { type Connection, openConnection } from "@/prisma-free-db/connections";
import { requireDesign } from "@/prisma-free-db/designs";
import type { Runtime } from "./runtime";

export const targetSchema = z.strictObject({
  designId: idSchema,
  /** Null stands for the design's Sandbox. */
  connectionId: idSchema.nullable(),
});
export type Target = z.infer<typeof targetSchema>;

export async function openToRead(runtime: Runtime, target: Target): Promise<Database> {
  return (await open(runtime, target)).database;
}

/** All that changes a database comes through here. `confirmation` is what the user typed as its name. */
export async function openToWrite(runtime: Runtime, target: Target, confirmation?: string): Promise<Database> {
  const { database, connection } = await open(runtime, target);
  if (connection?.readOnly) {
    throw new ModelwrightError(
      `"${connection.name}" is marked read-only, so nothing was changed. Download the SQL, or take the mark off the connection.`,
    );
  }
  if (connection?.production && confirmation !== connection.name) {
    throw new ModelwrightError(`"${connection.name}" is marked as production. Type its name to change it.`);
  }
  return database;
}

async function open(
  { store, key, sandboxes }: Runtime,
  { designId, connectionId }: Target,
): Promise<{ database: Database; connection?: Connection }> {
  if (connectionId !== null) {
    const { connection, url } = await openConnection(store, key, connectionId);
    return { database: connect(url), connection };
  }
  const { seed } = await requireDesign(store, designId);
  return { database: sandboxes.database(designId, seed === "example" ? seedExample : undefined) };
}
