import { z } from "zod";
import { attempt } from "@/app/server/attempt";
import { type DesignStatus, readDesignStatus } from "@/app/server/design-status";
import { idSchema } from "@/lib/design/id";
import { revisionSchema } from "@/lib/sync/protocol";
import { changesSince } from "@/prisma-free-db/revisions";

/**
 * Each open tab asks every few seconds. As a server action, that would queue with the tab's saves. A tab that names its
 * `connection`, with an empty one for the Sandbox, also gets the design's `status`.
 */
export async function GET(request: Request, { params }: { params: Promise<{ id: string }> }): Promise<Response> {
  const query = new URL(request.url).searchParams;
  const input = [(await params).id, Number(query.get("after")), query.get("connection") || null];
  const schema = z.tuple([idSchema, revisionSchema, idSchema.nullable()]);
  let status: DesignStatus | undefined;
  const result = await attempt(schema, input, async ([id, after, connectionId], { store, designFile }) => {
    if (query.has("connection")) status = await readDesignStatus(store, id, connectionId);
    const gitMerge = await designFile?.sync(id);
    if (status && gitMerge) status.gitMerge = gitMerge;
    return changesSince(store, id, after);
  });
  return Response.json({ ...result, status });
}
