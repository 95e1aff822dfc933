import { readDesignAt, saveDesign } from "@/app/actions/revisions";
import type { Result } from "@/app/server/attempt";
import type { DesignStatus } from "@/app/server/design-status";
import { ModelwrightError } from "@/lib/design/error";
import type { Remote, SavedChange } from "@/lib/sync/protocol";
import { fetchRoute, resultOf } from "./requests";

const PATIENCE_MS = 30_000;

export interface StatusListener {
  /** The connection that the tab has chosen. Null stands for the Sandbox. */
  connectionId(): string | null;
  onStatus(status: DesignStatus): void;
}

/** The design's status arrives with each look for others' edits, so that a tab polls once for both. */
export function remoteOf(id: string, { connectionId, onStatus }: StatusListener): Remote {
  const changesSince = async (revision: number): Promise<SavedChange[]> => {
    const signal = AbortSignal.timeout(PATIENCE_MS);
    const asked = connectionId();
    const path = `/api/designs/${id}/changes?after=${revision}&connection=${asked ?? ""}`;
    const answer: Result<SavedChange[]> & { status?: DesignStatus } = await (await fetchRoute(path, { signal })).json();
    if (answer.status && asked === connectionId()) onStatus(answer.status);
    return resultOf(Promise.resolve(answer));
  };
  return {
    changesSince,
    designAt: async (revision) => JSON.parse(await resultOf(readDesignAt({ id, revision }))),
    save: (save) =>
      resultOf(
        saveDesign({ id, save: JSON.stringify(save) }).catch(async (error: unknown) => {
          if (error instanceof Error && error.name === "UnrecognizedActionError") {
            throw new ModelwrightError("Modelwright was updated. Reload the page, and your edits will be sent.");
          }
          // A failed action does not say why. The route does, when the cause is that the user is signed out.
          await changesSince(save.base);
          const isFromServer = error instanceof Error && "digest" in error;
          throw isFromServer
            ? new ModelwrightError("The server could not take the last edit. Its log says why.")
            : error;
        }),
      ).catch(async (error: unknown) => {
        // The status tells whether the cause is that the design was erased.
        if (error instanceof ModelwrightError) await changesSince(save.base).catch(() => undefined);
        throw error;
      }),
  };
}
