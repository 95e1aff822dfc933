import type { ReactElement } from "react";
import { z } from "zod";
import { attempt } from "@/app/server/attempt";
import { packDesign } from "@/app/server/packed-design";
import { LazyWorkspace } from "@/components/workspace/lazy-workspace";
import type { OpenedDesign } from "@/components/workspace/store";
import { Trouble } from "@/components/workspace/trouble";
import { listConnections } from "@/prisma-free-db/connections";
import { findDesign } from "@/prisma-free-db/designs";
import { readRevision } from "@/prisma-free-db/revisions";

export default async function DesignPage({ params }: { params: Promise<{ id: string }> }): Promise<ReactElement> {
  const { id } = await params;
  const opened = await attempt(z.string(), id, async (_, { store, designFile }): Promise<OpenedDesign | undefined> => {
    const record = await findDesign(store, id);
    if (!record) return undefined;
    await designFile?.sync(id);
    const { revision, design } = await readRevision(store, id);
    return {
      id,
      revision,
      packedDesign: packDesign(design),
      file: record.file === designFile?.path ? record.file : undefined,
      isDeleted: record.deletedAt !== null,
      connectionId: record.connectionId,
      connections: await listConnections(store),
    };
  });
  if (!opened.ok) return <Trouble title="This design could not be opened">{opened.error}</Trouble>;
  if (!opened.value) return <Trouble title="There is no such design">It may have been erased.</Trouble>;
  return <LazyWorkspace key={id} opened={opened.value} />;
}
