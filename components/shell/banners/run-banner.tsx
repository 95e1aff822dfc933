import type { ReactElement } from "react";
import { endingWords, progressWords } from "@/components/upgrade/run-words";
import { useConnection, useRun, useWorkspace, useWorkspaceStore } from "@/components/workspace/store";
import { Banner, BannerButton } from "./banner";

/** Tells of an apply or a revert while the upgrade panel, which shows it in full, is closed. */
export function RunBanner(): ReactElement | undefined {
  const { showPanel } = useWorkspaceStore().getState();
  const isPanelOpen = useWorkspace(({ panel }) => panel === "upgrade");
  const { run, trouble, cancel, dismiss } = useRun((state) => state);
  const name = useConnection()?.name ?? "Sandbox";
  if (!run || isPanelOpen) return undefined;
  const { tone, text } = run.ending
    ? endingWords(run.kind, run.ending)
    : { tone: "accent" as const, text: trouble ?? progressWords(run) };
  return (
    <Banner tone={tone}>
      <strong className="font-semibold">
        {run.kind === "revert" ? "Revert on" : "Upgrade of"} {name}
        {run.startedBy && `, by ${run.startedBy}`}:
      </strong>{" "}
      {text}
      <BannerButton onClick={() => showPanel("upgrade")}>Show</BannerButton>
      {run.ending ? (
        <BannerButton onClick={dismiss}>Dismiss</BannerButton>
      ) : (
        <BannerButton busy={run.isCancelling} onClick={cancel}>
          Cancel
        </BannerButton>
      )}
    </Banner>
  );
}
