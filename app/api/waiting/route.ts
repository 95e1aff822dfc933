import { attempt } from "@/app/server/attempt";
import { openToRead, targetSchema } from "@/app/server/target";
import { isSame } from "@/lib/design/same";
import { countCreationSteps } from "@/lib/engines/postgres/plan/creation";
import { exampleDesign } from "@/lib/sandbox/example-design";
import { requireDesign } from "@/prisma-free-db/designs";
import { readRevision } from "@/prisma-free-db/revisions";

/** How many steps an upgrade would have. It is asked after edits, so it gives the probes no time to scan a table. */
export async function POST(request: Request): Promise<Response> {
  return Response.json(
    await attempt(targetSchema, await request.json().catch(() => undefined), async (target, runtime) => {
      const { seed } = await requireDesign(runtime.store, target.designId);
      const { design } = await readRevision(runtime.store, target.designId);
      // What a Sandbox holds before its first use is known without starting it.
      if (target.connectionId === null && !runtime.sandboxes.hasBeenUsed(target.designId)) {
        if (seed === "empty") return countCreationSteps(design);
        if (isSame({ ...exampleDesign(), name: design.name, layout: design.layout }, design)) return 0;
      }
      return (await (await openToRead(runtime, target)).planUpgrade(design, { probeTimeoutMs: 1 })).steps.length;
    }),
  );
}
