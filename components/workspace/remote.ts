import { readDesignAt, saveDesign } from "@/app/actions/revisions";
import { ModelwrightError } from "@/lib/design/error";
import type { Remote, SavedChange } from "@/lib/sync/protocol";
import { fetchRoute, resultOf } from "./requests";

const PATIENCE_MS = 30_000;

export function remoteOf(id: string): Remote {
  const changesSince = async (revision: number): Promise<SavedChange[]> => {
    const signal = AbortSignal.timeout(PATIENCE_MS);
    return resultOf((await fetchRoute(`/api/designs/${id}/changes?after=${revision}`, { signal })).json());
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
      ),
  };
}
