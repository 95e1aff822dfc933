import { attempt } from "@/app/server/attempt";
import { compareWithDesign } from "@/app/server/comparison";
import { targetSchema } from "@/app/server/target";

/** How many steps an upgrade would have. */
export async function POST(request: Request): Promise<Response> {
  const input: unknown = await request.json().catch(() => undefined);
  return Response.json(
    await attempt(targetSchema, input, async (target, runtime) => (await compareWithDesign(runtime, target)).steps),
  );
}
