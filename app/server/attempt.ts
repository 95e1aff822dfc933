import type { z } from "zod";
import { messageOf } from "@/lib/design/error";
import { hasStopped, unwrapped } from "@/prisma-free-db/store";
import { type Runtime, runtime } from "./runtime";

/** Next hides the message of an error that an action throws, so a failure travels as a value. */
export type Result<Value> = { ok: true; value: Value } | { ok: false; error: string };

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
    if (!hasStopped(error)) return { ok: false, error: sentenceFor(error) };
    await running?.close();
    return { ok: false, error: "The store stopped, most likely because the server's disk is full. Free some space." };
  }
}

function sentenceFor(error: unknown): string {
  // By name, since each kind of route has its own copy of the class.
  if (error instanceof Error && error.name === "ModelwrightError") return error.message;
  const cause = unwrapped(error);
  const message = messageOf(cause);
  if (/No space left|quota exceeded|File too large/i.test(message))
    return "The server's disk is full, or over a limit. Free some space, and try again.";
  console.error(cause instanceof Error ? cause.stack : message);
  return `${error === cause ? "Something unforeseen went wrong" : "The store did not answer"}: ${message.replace(/\.$/, "")}.`;
}
