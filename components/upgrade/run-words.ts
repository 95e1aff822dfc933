import type { Tone } from "@/components/ui";
import { counted } from "@/lib/design/inflection";
import type { RunEnding, RunRecord } from "@/prisma-free-db/runs";

export function progressWords({ progress, isCancelling }: RunRecord): string {
  if (isCancelling) return "Cancelling…";
  if (!progress) return "Checking the database again…";
  const step = progress.steps.findLast(({ state }) => state === "running");
  if (step) return `Step ${step.position} of ${progress.total}: ${step.summary}`;
  return progress.finished < progress.total
    ? `${progress.finished} of ${counted(progress.total, "step")} done`
    : "Checking the result…";
}

export function endingWords(kind: RunRecord["kind"], ending: RunEnding): { tone: Tone; text: string } {
  switch (ending.status) {
    case "applied": {
      const done =
        kind === "revert" ? "Reverted. The design is unchanged." : `Applied ${counted(ending.applied, "step")}.`;
      return { tone: "success", text: ending.held > 0 ? `${done} Held back: ${counted(ending.held, "step")}.` : done };
    }
    case "blocked":
      return { tone: "danger", text: "Nothing was changed: something is now in the way, as the fresh preview shows." };
    case "changed":
      return {
        tone: "warning",
        text: "Nothing was applied: the database or the design changed after the preview. Check the fresh one.",
      };
    case "failed":
      return { tone: "danger", text: ending.error };
    case "lost":
      return {
        tone: "danger",
        text: "The Modelwright server stopped during this run, so its end is not known. What had not committed is undone. The history and a fresh preview show where the database is.",
      };
  }
}
