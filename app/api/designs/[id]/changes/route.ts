import { z } from "zod";
import { attempt } from "@/app/server/attempt";
import { idSchema } from "@/lib/design/id";
import { revisionSchema } from "@/lib/sync/protocol";
import { changesSince } from "@/prisma-free-db/revisions";

/** Each open tab asks every few seconds. As a server action, that would queue with the tab's saves. */
export async function GET(request: Request, { params }: { params: Promise<{ id: string }> }): Promise<Response> {
  const input = [(await params).id, Number(new URL(request.url).searchParams.get("after"))];
  return Response.json(
    await attempt(z.tuple([idSchema, revisionSchema]), input, async ([id, after], { store, designFile }) => {
      await designFile?.sync(id);
      return changesSince(store, id, after);
    }),
  );
}
