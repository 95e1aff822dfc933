import type { ReactElement } from "react";
import { bringBackDesign } from "@/app/actions/designs";
import { downloadDesign } from "@/components/designs/download-design";
import { resultOf } from "@/components/workspace/requests";
import { useWorkspace, useWorkspaceStore } from "@/components/workspace/store";
import { useBackgroundAction } from "@/components/workspace/use-background-action";
import { Banner, BannerButton } from "./banner";
import { Conflicts } from "./conflicts";

/** What the user has to know at once about the safety of their work. */
export function Banners(): ReactElement {
  const workspace = useWorkspaceStore();
  const { id, sync, failure, isDeleted, editor } = useWorkspace((state) => state);
  const runInBackground = useBackgroundAction();
  const bringBack = async (): Promise<void> => {
    await resultOf(bringBackDesign(id));
    workspace.setState({ isDeleted: false });
  };
  const download = (
    <BannerButton onClick={() => downloadDesign(editor.getState().design)}>Download the design</BannerButton>
  );
  const fate = sync.isKept
    ? "Your edits are kept in this browser, and will be sent as soon as they can be."
    : "This browser has no room to keep your edits, so leave this tab open until they are saved.";
  return (
    <>
      {(sync.status === "refused" || (sync.status === "offline" && sync.hasUnsaved)) && (
        <Banner tone={sync.refusal ? "danger" : "warning"}>
          {sync.refusal ?? "The server is out of reach."} {sync.hasUnsaved && fate} {download}
        </Banner>
      )}
      <Conflicts />
      {isDeleted && (
        <Banner tone="warning">
          This design is deleted. <BannerButton onClick={() => runInBackground(bringBack)}>Bring it back</BannerButton>
        </Banner>
      )}
      {failure && (
        <Banner tone="danger">
          {failure} <BannerButton onClick={() => workspace.setState({ failure: undefined })}>Dismiss</BannerButton>
        </Banner>
      )}
    </>
  );
}
