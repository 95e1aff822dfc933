import type { ReactElement } from "react";
import { downloadDesign } from "@/components/designs/download-design";
import { useWorkspace, useWorkspaceStore } from "@/components/workspace/store";
import { Banner, BannerButton } from "./banner";
import { Conflicts } from "./conflicts";
import { GitMergeBanner } from "./git-merge";
import { RunBanner } from "./run-banner";

/** What the user has to know at once about the safety of their work. */
export function Banners(): ReactElement {
  const workspace = useWorkspaceStore();
  const { sync, failure, status, editor } = useWorkspace((state) => state);
  const download = (
    <BannerButton onClick={() => downloadDesign(editor.getState().design)}>Download the design</BannerButton>
  );
  const fate = sync.isKept
    ? "Your edits are kept in this browser, and will be sent as soon as they can be."
    : "This browser has no room to keep your edits, so leave this tab open until they are saved.";
  return (
    <>
      {!status.removal && (sync.status === "refused" || (sync.status === "offline" && sync.hasUnsaved)) && (
        <Banner tone={sync.refusal ? "danger" : "warning"}>
          {sync.refusal ?? "The server is out of reach."} {sync.hasUnsaved && fate}
          {sync.refusal && sync.isKept && <BannerButton onClick={() => location.reload()}>Reload</BannerButton>}
          {download}
        </Banner>
      )}
      <Conflicts />
      <GitMergeBanner />
      <RunBanner />
      {failure && (
        <Banner tone="danger">
          {failure} <BannerButton onClick={() => workspace.setState({ failure: undefined })}>Dismiss</BannerButton>
        </Banner>
      )}
    </>
  );
}
