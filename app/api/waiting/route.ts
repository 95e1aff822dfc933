import { attempt } from "@/app/server/attempt";
import { openToRead, targetSchema } from "@/app/server/target";
import { planUpgrade } from "@/lib/upgrade";
import { requireDesign } from "@/prisma-free-db/designs";
import { readRevision } from "@/prisma-free-db/revisions";

/** How many steps an upgrade would have. It is asked after edits, so it gives the probes no time to scan a table. */
export async function POST(request: Request): Promise<Response> {
  return Response.json(
    await attempt(targetSchema, await request.json().catch(() => undefined), async (target, runtime) => {
      const { seed } = await requireDesign(runtime.store, target.designId);
      // An empty Sandbox lacks everything, which is not worth starting it to learn.
      if (target.connectionId === null && seed === "empty" && !runtime.sandboxes.hasBeenUsed(target.designId)) return 0;
      const { design } = await readRevision(runtime.store, target.designId);
      return (await planUpgrade(design, await openToRead(runtime, target), { probeTimeoutMs: 1 })).steps.length;
    }),
  );
}
