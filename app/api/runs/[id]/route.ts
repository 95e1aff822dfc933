import { attempt } from "@/app/server/attempt";
import { idSchema } from "@/lib/design/id";

/** Cancels a run, whose own response then tells how it ended. False means that this process has no such run. */
export async function DELETE(_: Request, { params }: { params: Promise<{ id: string }> }): Promise<Response> {
  return Response.json(
    await attempt(idSchema, (await params).id, async (id, { runs }) => {
      runs.get(id)?.abort();
      return runs.has(id);
    }),
  );
}
