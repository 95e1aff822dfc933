/** An error whose message is written for the user: it names the thing, the cause and the way out. */
export class ModelwrightError extends Error {
  override name = "ModelwrightError";
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
