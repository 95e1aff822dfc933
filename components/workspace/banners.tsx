import type { ReactElement } from "react";
import { bringBackDesign } from "@/app/actions/designs";
import { downloadDesign } from "@/components/designs/download-design";
import { Band, BandButton } from "./band";
import { Conflicts } from "./conflicts";
import { resultOf } from "./requests";
import { useWorkspace, useWorkspaceStore } from "./store";
import { useErrand } from "./use-errand";

/** What the user has to know at once about the safety of their work. */
export function Banners(): ReactElement {
  const workspace = useWorkspaceStore();
  const { id, sync, failure, isDeleted, editor } = useWorkspace((state) => state);
  const errand = useErrand();
  const bringBack = async (): Promise<void> => {
    await resultOf(bringBackDesign(id));
    workspace.setState({ isDeleted: false });
  };
  const download = (
    <BandButton onClick={() => downloadDesign(editor.getState().design)}>Download the design</BandButton>
  );
  const fate = sync.isKept
    ? "Your edits are kept in this browser, and will be sent as soon as they can be."
    : "This browser has no room to keep your edits, so leave this tab open until they are saved.";
  return (
    <>
      {(sync.status === "refused" || (sync.status === "offline" && sync.hasUnsaved)) && (
        <Band tone={sync.refusal ? "danger" : "warning"}>
          {sync.refusal ?? "The server is out of reach."} {sync.hasUnsaved && fate} {download}
        </Band>
      )}
      <Conflicts />
      {isDeleted && (
        <Band tone="warning">
          This design is deleted. <BandButton onClick={() => errand(bringBack)}>Bring it back</BandButton>
        </Band>
      )}
      {failure && (
        <Band tone="danger">
          {failure} <BandButton onClick={() => workspace.setState({ failure: undefined })}>Dismiss</BandButton>
        </Band>
      )}
    </>
  );
}
