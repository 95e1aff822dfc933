import type { z } from "zod";
import { ConnectionFailed } from "@/lib/engines/postgres/connect/database";
import { hasStopped } from "@/prisma-free-db/store";
import { type Runtime, runtime } from "./runtime";
import { sentenceFor } from "./sentence";

/** Next hides the message of an error that an action throws, so a failure travels as a value. */
export type Result<Value> = { ok: true; value: Value } | { ok: false; error: string; isOfConnection?: true };

/** Checks what the browser sent, does the work, and gives its value or a sentence. */
export async function attempt<Input, Value>(
  schema: z.ZodType<Input>,
  input: unknown,
  work: (input: Input, runtime: Runtime) => Promise<Value>,
): Promise<Result<Value>> {
  const checked = schema.safeParse(input);
  if (!checked.success) {
    const [{ path, message } = { path: [], message: "" }] = checked.error.issues;
    const isSentence = message.endsWith(".");
    return {
      ok: false,
      error: isSentence ? message : `The request's ${path.join(".") || "form"} is wrong: ${message}.`,
    };
  }
  let running: Runtime | undefined;
  try {
    running = await runtime();
    return { ok: true, value: await work(checked.data, running) };
  } catch (error) {
    if (!hasStopped(error))
      return {
        ok: false,
        error: sentenceFor(error),
        ...(error instanceof ConnectionFailed && { isOfConnection: true }),
      };
    await running?.close();
    return { ok: false, error: "The store stopped, most likely because the server's disk is full. Free some space." };
  }
}

/** An action's answer whose result is still on its way, in the same response. */
export interface Pending<Value> {
  result: Promise<Result<Value>>;
}

/**
 * `attempt`, for an action that waits for a user's database. Next sends a tab's actions one at a time, so this one
 * answers at once, and the tab's saves do not queue behind it.
 */
export function attemptAside<Input, Value>(...given: Parameters<typeof attempt<Input, Value>>): Pending<Value> {
  return { result: attempt(...given) };
}
