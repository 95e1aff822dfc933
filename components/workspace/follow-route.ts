import type { StreamEvent } from "@/app/server/stream";
import { fetchRoute, resultOf } from "./requests";

/** Reads a route that answers with `streamed`. A response that ends before its result is a plain `Error`. */
export async function followRoute<Progress, Value>(
  path: string,
  init: RequestInit,
  onProgress: (progress: Progress) => void,
): Promise<Value> {
  const { body } = await fetchRoute(path, { method: "POST", ...init });
  const reader = body?.pipeThrough(new TextDecoderStream()).getReader();
  let rest = "";
  for (let chunk = await reader?.read(); chunk && !chunk.done; chunk = await reader?.read()) {
    // Only the new text is searched, since a result may be many megabytes long.
    const lines = chunk.value.split("\n");
    lines[0] = rest + lines[0];
    rest = lines.pop() ?? "";
    for (const line of lines.filter(Boolean)) {
      const event: StreamEvent<Progress, Value> = JSON.parse(line);
      if ("result" in event) return resultOf(Promise.resolve(event.result));
      onProgress(event.progress);
    }
  }
  throw new Error(`${path} ended without a result`);
}
