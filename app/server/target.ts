import { z } from "zod";
import { DIALECTS, dialectOf } from "@/lib/design/dialect";
import { ModelwrightError } from "@/lib/design/error";
import { idSchema } from "@/lib/design/id";
import { openEngine } from "@/lib/engines";
import { seedExample } from "@/lib/sandbox/example-rows";
import { postgresRows, type RowStore, sqliteRows } from "@/lib/sandbox/row-store";
import { sandboxEngine } from "@/lib/sandbox/stand-ins";
import { describeAddress } from "@/lib/upgrade/address";
import type { Engine } from "@/lib/upgrade/engine";
import type { Connection } from "@/prisma-free-db/connections";
import { requireDesign } from "@/prisma-free-db/designs";
import { readRevision } from "@/prisma-free-db/revisions";
import { reachConnection } from "./database-url";
import type { Runtime } from "./runtime";

export const targetSchema = z.strictObject({
  designId: idSchema,
  /** Null stands for the design's Sandbox. */
  connectionId: idSchema.nullable(),
  /** That of the connection as the page knows it, so that nothing goes to another database than the one shown. */
  urlStamp: z.string().optional(),
});
export type Target = z.infer<typeof targetSchema>;

export async function openToRead(runtime: Runtime, target: Target): Promise<Engine> {
  return (await open(runtime, target)).engine;
}

/** All that changes a database comes through here. `confirmation` is what the user typed as its name. */
export async function openToWrite(runtime: Runtime, target: Target, confirmation?: string): Promise<Engine> {
  const { engine, connection } = await open(runtime, target);
  if (connection?.readOnly) {
    throw new ModelwrightError(
      `"${connection.name}" is marked read-only, so nothing was changed. Download the SQL, or take the mark off the connection.`,
    );
  }
  if (connection?.production && confirmation !== connection.name) {
    throw new ModelwrightError(`"${connection.name}" is marked as production. Type its name to change it.`);
  }
  return engine;
}

async function open(
  runtime: Runtime,
  { designId, connectionId, urlStamp }: Target,
): Promise<{ engine: Engine; connection?: Connection }> {
  if (connectionId === null) return openSandbox(runtime, designId);
  const { connection, url } = await reachConnection(runtime, connectionId);
  if (urlStamp !== undefined && urlStamp !== connection.urlStamp) {
    throw new ModelwrightError(
      `The URL of "${connection.name}" was edited, and now leads to ${describeAddress(connection.address)}. Nothing was changed. Preview it again.`,
    );
  }
  return { engine: openEngine(url), connection };
}

/** Of the dialect that the design has now. */
export async function openSandbox(
  { store, sandboxes }: Runtime,
  designId: string,
): Promise<{ engine: Engine; rows: RowStore }> {
  const { seed } = await requireDesign(store, designId);
  const { design } = await readRevision(store, designId);
  const { label, hasSandbox } = DIALECTS[dialectOf(design)];
  if (!hasSandbox)
    throw new ModelwrightError(`A ${label} design has no Sandbox. Add a connection to a ${label} database.`);
  if (design.dialect === "sqlite") {
    const path = await sandboxes.sqliteFile(designId);
    return { engine: openEngine(`sqlite:${path}`), rows: sqliteRows(path) };
  }
  const database = sandboxes.database(designId, seed === "example" ? seedExample : undefined);
  return { engine: sandboxEngine(database), rows: postgresRows(database) };
}
