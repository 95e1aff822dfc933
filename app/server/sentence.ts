import { messageOf } from "@/lib/design/error";
import { unwrapped } from "@/prisma-free-db/store";

/** What the user is told of an error. One that nobody foresaw also goes to the log. */
export function sentenceFor(error: unknown): string {
  // By name, since each kind of route has its own copy of the class.
  if (error instanceof Error && error.name === "ModelwrightError") return error.message;
  const cause = unwrapped(error);
  const message = messageOf(cause);
  if (/No space left|quota exceeded|File too large/i.test(message))
    return "The server's disk is full, or over a limit. Free some space, and try again.";
  console.error(cause instanceof Error ? cause.stack : message);
  return `${error === cause ? "Something unforeseen went wrong" : "The store did not answer"}: ${message.replace(/\.$/, "")}.`;
}
