import { attempt } from "@/app/server/attempt";
import { streamed } from "@/app/server/stream";
import { idSchema } from "@/lib/design/id";
import type { RunRecord } from "@/prisma-free-db/runs";

type Context = { params: Promise<{ id: string }> };

/** Tells how a run stands each time that changes, up to its end. */
export async function GET(_: Request, { params }: Context): Promise<Response> {
  const input = (await params).id;
  return streamed((tell: (run: RunRecord) => void, unheard) =>
    attempt(idSchema, input, (id, { runner }) => runner.follow(id, tell, unheard)),
  );
}

/** Cancels a run, whose stream then tells how it ended. False means that no such run is under way. */
export async function DELETE(_: Request, { params }: Context): Promise<Response> {
  return Response.json(await attempt(idSchema, (await params).id, (id, { runner }) => runner.cancel(id)));
}
