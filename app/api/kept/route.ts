import { attempt } from "@/app/server/attempt";
import { keptSchema } from "@/app/server/kept";
import { openToRead } from "@/app/server/target";

/** Streams the kept data that `?of=` names as a CSV file, which may be far larger than a server action's answer. */
export async function GET(request: Request): Promise<Response> {
  const input: unknown = await new Response(new URL(request.url).searchParams.get("of")).json().catch(() => undefined);
  const { readable, writable } = new TextEncoderStream();
  const writer = writable.getWriter();
  const headers = { "Content-Type": "text/csv; charset=utf-8", "Content-Disposition": "attachment" };
  const file = new Response(readable, { headers });
  return new Promise((respond) => {
    void attempt(keptSchema, input, async ({ target, item }, runtime) =>
      (await openToRead(runtime, target)).downloadKept(item, (text) => {
        respond(file);
        return writer.write(text);
      }),
    ).then((result) => {
      if (!result.ok) respond(new Response(result.error, { status: 400 }));
      // A failure midway breaks the download off, so that half a file does not pass for a whole one.
      return (result.ok ? writer.close() : writer.abort(result.error)).catch(() => undefined);
    });
  });
}
