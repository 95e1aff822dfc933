import type { ReactElement } from "react";
import { bringBackDesign } from "@/app/actions/designs";
import { downloadDesign } from "@/components/designs/download-design";
import { Button, Notice } from "@/components/ui";
import { applyChange } from "@/lib/design/change";
import type { Conflict } from "@/lib/sync/outbox";
import { resultOf } from "./requests";
import { useWorkspace, useWorkspaceStore } from "./store";
import { useErrand } from "./use-errand";

const BAND = "rounded-none! border-b";
const PLACES_SHOWN = 6;

/** What the user has to know at once about the safety of their work. */
export function Banners(): ReactElement {
  const workspace = useWorkspaceStore();
  const { id, sync, failure, isDeleted, editor } = useWorkspace((state) => state);
  const errand = useErrand();
  const bringBack = async (): Promise<void> => {
    await resultOf(bringBackDesign(id));
    workspace.setState({ isDeleted: false });
  };
  const download = <Choice onClick={() => downloadDesign(editor.getState().design)}>Download the design</Choice>;
  const fate = sync.isKept
    ? "Your edits are kept in this browser, and will be sent as soon as they can be."
    : "This browser has no room to keep your edits, so leave this tab open until they are saved.";
  return (
    <>
      {(sync.status === "refused" || (sync.status === "offline" && sync.hasUnsaved)) && (
        <Notice tone={sync.refusal ? "danger" : "warning"} className={BAND}>
          {sync.refusal ?? "The server is out of reach."} {sync.hasUnsaved && fate} {download}
        </Notice>
      )}
      {sync.conflicts[0] && <ConflictBanner conflict={sync.conflicts[0]} />}
      {isDeleted && (
        <Notice tone="warning" className={BAND}>
          This design is deleted. <Choice onClick={() => errand(bringBack)}>Bring it back</Choice>
        </Notice>
      )}
      {failure && (
        <Notice tone="danger" className={BAND}>
          {failure} <Choice onClick={() => workspace.setState({ failure: undefined })}>Dismiss</Choice>
        </Notice>
      )}
    </>
  );
}

function ConflictBanner({ conflict }: { conflict: Conflict }): ReactElement {
  const { editor, replica } = useWorkspaceStore().getState();
  const restoreMine = (): void => {
    const { design, replace } = editor.getState();
    replace("Use my edit", applyChange(design, conflict.change));
    replica.dismiss(conflict);
  };
  const { places } = conflict;
  const more = places.length > PLACES_SHOWN ? ` and ${places.length - PLACES_SHOWN} more` : "";
  return (
    <Notice tone="warning" className={BAND}>
      <strong className="font-semibold">{places.slice(0, PLACES_SHOWN).join(", ") + more}</strong> changed elsewhere
      while you edited. Their edit is shown, and yours is kept until you choose.{" "}
      <Choice onClick={restoreMine}>Use mine</Choice>
      <Choice onClick={() => replica.dismiss(conflict)}>Keep theirs</Choice>
    </Notice>
  );
}

function Choice({ onClick, children }: { onClick: () => void; children: string }): ReactElement {
  return (
    <Button size="small" className="-my-1 ml-2" onClick={onClick}>
      {children}
    </Button>
  );
}
