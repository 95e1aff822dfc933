import type { ReactElement } from "react";
import { useEditor } from "@/components/editor/context";
import { useStores } from "@/components/scene/stores";
import { classes } from "@/components/ui";
import { updateNote } from "@/lib/design/edit/sheets";
import { type Box, noteLines } from "@/lib/layout/picture";
import { cssColour, TINTS } from "../appearance/colours";
import { ringOf } from "../appearance/highlights";
import type { BoxData } from "./box-data";
import { useFocusOnMount } from "./box-input";

/** Its lines are broken as they were for its size, so the text always fits. */
export function NoteCard({ box, isFar, light }: BoxData): ReactElement {
  const [ink, ground] = TINTS[box.colour ?? "yellow"];
  const isEdited = useEditor(({ prompt }) => prompt?.kind === "rename" && prompt.id === box.id);
  return (
    <div
      style={{ background: cssColour(ground), borderColor: cssColour(ink) }}
      className={classes(
        "size-full overflow-hidden whitespace-pre rounded border-l-3 p-3",
        ringOf(light, isFar),
        !box.title && !isEdited && "text-muted",
      )}
    >
      {isEdited ? <NoteText box={box} /> : noteLines(box.title).join("\n") || "An empty note"}
    </div>
  );
}

/** Each key reaches the design, so the note grows with its text, and no way of leaving loses any. */
function NoteText({ box }: { box: Box }): ReactElement {
  const { editor, scene } = useStores();
  const { edit, ask } = editor.getState();
  const leave = (): void => {
    if (editor.getState().prompt?.kind === "rename") ask(undefined);
  };
  return (
    <textarea
      ref={useFocusOnMount<HTMLTextAreaElement>()}
      aria-label="Note"
      defaultValue={box.title}
      className="nodrag nopan nowheel block size-full resize-none overflow-hidden outline-none"
      onChange={({ target: { value: text } }) => {
        const { diagramId } = scene.getState().view;
        edit("Change a note", (design) => updateNote(design, diagramId, box.id, { text }), `note ${box.id}`);
      }}
      onBlur={leave}
      onKeyDown={({ key }) => key === "Escape" && leave()}
    />
  );
}
