import type { ReactElement } from "react";
import { z } from "zod";
import { attempt } from "@/app/server/attempt";
import { readDesignStatus } from "@/app/server/design-status";
import { packDesign } from "@/app/server/packed-design";
import { signedInUser } from "@/app/server/user";
import { ErrorPage } from "@/components/shell/error-page";
import { LazyWorkspace } from "@/components/shell/lazy-workspace";
import type { OpenedDesign } from "@/components/workspace/store";
import { listConnections } from "@/prisma-free-db/connections";
import { findDesign } from "@/prisma-free-db/designs";
import { readRevision } from "@/prisma-free-db/revisions";
import { readRun } from "@/prisma-free-db/runs";

export default async function DesignPage({ params }: { params: Promise<{ id: string }> }): Promise<ReactElement> {
  const { id } = await params;
  const opened = await attempt(z.string(), id, async (_, { store, designFile }): Promise<OpenedDesign | undefined> => {
    const record = await findDesign(store, id);
    if (!record) return undefined;
    await designFile?.sync(id);
    const { revision, design } = await readRevision(store, id);
    const status = await readDesignStatus(store, id, record.connectionId);
    return {
      id,
      revision,
      packedDesign: packDesign(design),
      file: record.file === designFile?.path ? record.file : undefined,
      seed: record.seed,
      user: await signedInUser(),
      status,
      run: status.runId === undefined ? undefined : await readRun(store, status.runId),
      connectionId: record.connectionId,
      connections: await listConnections(store),
    };
  });
  if (!opened.ok) return <ErrorPage title="This design could not be opened">{opened.error}</ErrorPage>;
  if (!opened.value) return <ErrorPage title="There is no such design">It may have been erased.</ErrorPage>;
  return <LazyWorkspace key={id} opened={opened.value} />;
}
