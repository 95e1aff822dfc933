"use server";

import { z } from "zod";
import { idSchema } from "@/lib/design/id";
import type { HistoryEntry } from "@/lib/upgrade/plan";
import * as connections from "@/prisma-free-db/connections";
import { updateDesign } from "@/prisma-free-db/designs";
import { attempt, attemptAside, type Pending, type Result } from "../server/attempt";
import { type Comparison, compareWithDesign, isUnusedSandbox } from "../server/comparison";
import { permittedUrl, reachConnection } from "../server/database-url";
import { nameSchema } from "../server/name";
import { factsAbout, type ServerFacts } from "../server/server-facts";
import { openToRead, type Target, targetSchema } from "../server/target";

const urlSchema = z.string().trim().max(8000, "That URL is too long.");

const connectionSchema = z.strictObject({
  id: idSchema.optional(),
  name: nameSchema,
  url: urlSchema.optional(),
  readOnly: z.boolean(),
  production: z.boolean(),
});

export async function listConnections(): Promise<Result<connections.Connection[]>> {
  return attempt(z.void(), undefined, (_, { store }) => connections.listConnections(store));
}

/** Gives its id. */
export async function saveConnection(input: connections.ConnectionInput): Promise<Result<string>> {
  return attempt(connectionSchema, input, ({ url, ...rest }, { store, key }) =>
    connections.saveConnection(store, key, { ...rest, url: url && permittedUrl(url) }),
  );
}

export async function deleteConnection(input: string): Promise<Result<void>> {
  return attempt(idSchema, input, (id, { store }) => connections.deleteConnection(store, id));
}

export async function chooseConnection(input: Target): Promise<Result<void>> {
  return attempt(targetSchema, input, ({ designId, connectionId }, { store }) =>
    updateDesign(store, designId, { connectionId }),
  );
}

export interface DatabaseSummary extends Comparison {
  /** The latest entry of its journal, with the number of its steps. */
  last?: Pick<HistoryEntry, "id" | "kind" | "state" | "appliedAt" | "by" | "designName"> & {
    steps: number;
    firstSteps: string[];
  };
}

/** Where one database stands, for the list of all connections. */
export async function summarizeDatabase(input: Target): Promise<Pending<DatabaseSummary>> {
  return attemptAside(targetSchema, input, async (target, runtime) => {
    const comparison = await compareWithDesign(runtime, target);
    const [entry] = (await isUnusedSandbox(runtime, target))
      ? []
      : await (await openToRead(runtime, target)).readHistory();
    if (!entry) return comparison;
    const { id, kind, state, appliedAt, by, designName, steps } = entry;
    const firstSteps = steps.slice(0, 3).map(({ summary }) => summary);
    return { ...comparison, last: { id, kind, state, appliedAt, by, designName, steps: steps.length, firstSteps } };
  });
}

const testedSchema = z.union([z.strictObject({ url: urlSchema }), z.strictObject({ id: idSchema })]);

/** Tries a URL that was just typed, or a stored one. */
export async function testConnection(input: z.infer<typeof testedSchema>): Promise<Pending<ServerFacts>> {
  return attemptAside(testedSchema, input, async (tested, runtime) =>
    factsAbout("url" in tested ? permittedUrl(tested.url) : (await reachConnection(runtime, tested.id)).url),
  );
}
