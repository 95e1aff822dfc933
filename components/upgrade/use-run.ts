import { useCallback, useState } from "react";
import type { RunRequest } from "@/app/server/choices";
import { followRoute } from "@/components/workspace/follow-route";
import { fetchRoute, resultOf, sentenceOf } from "@/components/workspace/requests";
import { useWorkspaceStore } from "@/components/workspace/store";
import { ModelwrightError } from "@/lib/design/error";
import { newId } from "@/lib/design/id";
import type { Outcome, Progress } from "@/lib/upgrade/plan";

export interface Running {
  id: string;
  /** The step that was last started, and what it waits for. */
  step?: Exclude<Progress, { kind: "waiting" }>;
  waiting?: string;
  finishedIds: ReadonlySet<string>;
  isCancelling?: boolean;
}

export type Ending = { outcome: Outcome; error?: undefined } | { error: string; outcome?: undefined };

export interface Run {
  running?: Running;
  ending?: Ending;
  start(request: Omit<RunRequest, "id" | "target">): Promise<void>;
  cancel(): Promise<void>;
  forget(): void;
}

/** Applies or reverts on the chosen database, and follows the progress. */
export function useRun(onEnd: (ending: Ending) => void): Run {
  const workspace = useWorkspaceStore();
  const [running, setRunning] = useState<Running>();
  const [ending, setEnding] = useState<Ending>();
  const update = (next: Partial<Running>): void => setRunning((last) => last && { ...last, ...next });

  const start: Run["start"] = async (request) => {
    const { target, lookAgain } = workspace.getState();
    const [id, finishedIds] = [newId(), new Set<string>()];
    workspace.setState({ isRunning: true });
    setEnding(undefined);
    setRunning({ id, finishedIds });
    const body = JSON.stringify({ ...request, id, target } satisfies RunRequest);
    const ended: Ending = await followRoute<Progress, Outcome>("/api/runs", { body }, (progress) => {
      if (progress.kind === "finished") finishedIds.add(progress.stepId);
      update(progress.kind === "waiting" ? { waiting: progress.message } : { step: progress, waiting: undefined });
    }).then(
      (outcome) => ({ outcome }),
      (error: unknown) => ({ error: error instanceof ModelwrightError ? error.message : LOST }),
    );
    workspace.setState({ isRunning: false });
    setRunning(undefined);
    setEnding(ended);
    onEnd(ended);
    lookAgain();
  };

  const cancel = async (): Promise<void> => {
    update({ isCancelling: true });
    try {
      const response = await fetchRoute(`/api/runs/${running?.id}`, { method: "DELETE" });
      update({ isCancelling: await resultOf<boolean>(response.json()) });
    } catch (error) {
      update({ isCancelling: false, waiting: sentenceOf(error) });
    }
  };
  const forget = useCallback(() => setEnding(undefined), []);
  return { running, ending, start, cancel, forget };
}

const LOST =
  "The connection to the Modelwright server was lost, so it is not known how this ended. The history and a new preview will tell.";
