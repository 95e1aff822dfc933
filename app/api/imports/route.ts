import { z } from "zod";
import { attempt } from "@/app/server/attempt";
import { reachConnection } from "@/app/server/database-url";
import type { Runtime } from "@/app/server/runtime";
import { streamed } from "@/app/server/stream";
import { messageOf } from "@/lib/design/error";
import { idSchema } from "@/lib/design/id";
import { runApart } from "@/lib/import/apart";
import type { Task } from "@/lib/import/apart/tasks";
import type { OnProgress } from "@/lib/import/imported";
import { checkSize } from "@/lib/import/limits";

const requestSchema = z.discriminatedUnion("kind", [
  z.strictObject({
    kind: z.literal("files"),
    name: z.string(),
    /** The open design's, for a source that fits several. */
    target: z.enum(["sqlite", "mysql"]).optional(),
    files: z
      .array(z.strictObject({ path: z.string(), size: z.int().nonnegative() }))
      .min(1, "Choose at least one file."),
  }),
  z.strictObject({ kind: z.literal("database"), connectionId: idSchema, schemas: z.array(z.string()).optional() }),
  z.strictObject({ kind: z.literal("rows"), connectionId: idSchema }),
]);

/** The first line of the body. What follows it is the files end to end, or for `rows` the design that was found. */
export type ImportRequest = z.infer<typeof requestSchema>;

/** Room for the first line, with the paths of as many files as an import may have. */
const LINE_BYTES = 16 * 1024 * 1024;

/** Reads a source, and tells the progress. It stores nothing, and a browser cancels it by hanging up. */
export async function POST(request: Request): Promise<Response> {
  let body: Buffer;
  try {
    body = await bodyOf(request);
  } catch (error) {
    return streamed(async () => ({ ok: false, error: messageOf(error) }));
  }
  const lineEnd = body.indexOf("\n");
  const line: unknown = await new Response(body.toString("utf8", 0, lineEnd)).json().catch(() => undefined);
  return streamed((onProgress: OnProgress, signal) =>
    attempt(requestSchema, line, async (wanted, runtime) =>
      runApart(await taskOf(wanted, body.subarray(lineEnd + 1), runtime), { onProgress, signal }),
    ),
  );
}

async function bodyOf({ body }: Request): Promise<Buffer> {
  const reader = body?.getReader();
  const chunks: Uint8Array[] = [];
  let bytes = 0;
  for (let chunk = await reader?.read(); chunk && !chunk.done; chunk = await reader?.read()) {
    bytes += chunk.value.length;
    checkSize("The upload", bytes - LINE_BYTES, 1);
    chunks.push(chunk.value);
  }
  return Buffer.concat(chunks);
}

async function taskOf(wanted: ImportRequest, content: Buffer, runtime: Runtime): Promise<Task> {
  if (wanted.kind === "files") {
    let end = 0;
    const files = wanted.files.map(({ path, size }) => {
      end += size;
      return { path, bytes: content.subarray(end - size, end) };
    });
    return { ...wanted, files };
  }
  const { url, connection } = await reachConnection(runtime, wanted.connectionId);
  return wanted.kind === "rows"
    ? { kind: "rows", url, document: content.toString() }
    : { kind: "database", url, name: connection.name, schemas: wanted.schemas };
}
