import { createStore, type StoreApi } from "zustand";
import { startRun } from "@/app/actions/upgrade";
import type { RunRequest } from "@/app/server/choices";
import { ModelwrightError } from "@/lib/design/error";
import { newId } from "@/lib/design/id";
import type { RunRecord } from "@/prisma-free-db/runs";
import { followRoute } from "./follow-route";
import { fetchRoute, resultOf, sentenceOf } from "./requests";

const RETRY_MS = 2000;
/** A success is news for this long. A failure is shown until someone has dismissed it, or for a day. */
const SUCCESS_SHOWN_MS = 3_600_000;

const OUT_OF_TOUCH =
  "The Modelwright server does not answer. The run may still be going on, and shows here when it does.";

/** The page's view of an apply or a revert on the chosen database. The run itself belongs to the server. */
export interface RunState {
  /** The one that is under way, or that has ended and was not dismissed. */
  run?: RunRecord;
  isStarting: boolean;
  /** Why a run could not be started, followed or cancelled. */
  trouble?: string;

  start(request: Omit<RunRequest, "id">): Promise<void>;
  /** Shows a run that the server has told of, unless this tab has shown it before. */
  notice(id: string): void;
  cancel(): Promise<void>;
  /** Puts away how the last run ended, in this browser. */
  dismiss(): void;
  /** Stops showing anything, as for another database. */
  reset(): void;
}

export type RunStore = StoreApi<RunState>;

export function isUnderWay({ run, isStarting }: RunState): boolean {
  return isStarting || (run !== undefined && !run.ending);
}

export function createRunStore(
  designId: string,
  first: RunRecord | undefined,
  /** `isOwn` says whether this tab started it. */
  onEnd: (run: RunRecord, isOwn: boolean) => void,
): RunStore {
  const dismissedKey = `modelwright.dismissed-run.${designId}`;
  const shownIds = new Set<string>();
  let following = new AbortController();
  const isNews = ({ id, ending, startedAt, seconds }: RunRecord): boolean =>
    localStorage.getItem(dismissedKey) !== id &&
    (ending?.status !== "applied" || Date.now() - Date.parse(startedAt) - seconds * 1000 < SUCCESS_SHOWN_MS);

  return createStore<RunState>((set, get) => {
    const follow = async (id: string, isOwn = false): Promise<void> => {
      shownIds.add(id);
      following.abort();
      following = new AbortController();
      const { signal } = following;
      const ended = await followToEnd(id, signal, (news) => signal.aborted || set(news));
      if (!ended || signal.aborted) return;
      set({ run: isNews(ended) ? ended : undefined, trouble: undefined });
      onEnd(ended, isOwn);
    };
    if (first?.ending) shownIds.add(first.id);
    return {
      run: first && isNews(first) ? first : undefined,
      isStarting: false,

      async start(request) {
        const [id, { signal }] = [newId(), following];
        get().dismiss();
        set({ isStarting: true });
        try {
          const run = await resultOf(startRun({ ...request, id }));
          if (signal.aborted) return;
          // Its end is taken from the stream, even where the run was quicker than this answer.
          set({ run: run && { ...run, ending: undefined }, isStarting: false });
          void follow(id, true);
        } catch (error) {
          // If it did start, the next status tells of it.
          if (!signal.aborted) set({ isStarting: false, trouble: sentenceOf(error) });
        }
      },
      notice(id) {
        if (!shownIds.has(id) && (!isUnderWay(get()) || get().run?.id === id)) void follow(id);
      },
      async cancel() {
        const { run } = get();
        if (!run) return;
        set({ run: { ...run, isCancelling: true } });
        try {
          await resultOf((await fetchRoute(`/api/runs/${run.id}`, { method: "DELETE" })).json());
        } catch (error) {
          if (isUnderWay(get())) set({ run, trouble: `It was not cancelled. ${sentenceOf(error)}` });
        }
      },
      dismiss() {
        const { run, trouble } = get();
        if (isUnderWay(get()) || !(run || trouble)) return;
        set({ run: undefined, trouble: undefined });
        if (run) localStorage.setItem(dismissedKey, run.id);
      },
      reset() {
        get().dismiss();
        following.abort();
        following = new AbortController();
        shownIds.clear();
        set({ run: undefined, isStarting: false, trouble: undefined });
      },
    };
  });
}

/** Reads the run's stream, and opens it again whenever it breaks. Undefined once `signal` aborts. */
async function followToEnd(
  id: string,
  signal: AbortSignal,
  show: (news: Pick<RunState, "run" | "trouble">) => void,
): Promise<RunRecord | undefined> {
  while (!signal.aborted) {
    // All tabs share the browser's six connections to the server, so a hidden one lets go of its stream.
    const leaving = new AbortController();
    signal.addEventListener("abort", () => leaving.abort(), leaving);
    document.addEventListener("visibilitychange", () => leaving.abort(), leaving);
    try {
      if (!document.hidden) {
        const init = { method: "GET", signal: leaving.signal };
        return await followRoute<RunRecord, RunRecord>(`/api/runs/${id}`, init, (run) =>
          show({ run, trouble: undefined }),
        );
      }
    } catch (error) {
      if (!leaving.signal.aborted) show({ trouble: error instanceof ModelwrightError ? error.message : OUT_OF_TOUCH });
    } finally {
      leaving.abort();
    }
    await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
  }
  return undefined;
}
