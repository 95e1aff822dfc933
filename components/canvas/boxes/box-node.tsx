import { Handle, type Node, type NodeProps, Position as Side } from "@xyflow/react";
import { Diamond, Plus } from "lucide-react";
import { memo, type ReactElement } from "react";
import { classes } from "@/components/ui";
import { type Box, type Detail, noteLines } from "@/lib/layout/picture";
import type { Subject } from "@/lib/upgrade/plan";
import { cssColour, TINTS } from "../appearance/colours";
import { type Light, ringOf } from "../appearance/highlights";
import { Card } from "./card";

export type BoxData = {
  box: Box;
  detail: Detail;
  light?: Light;
  /** The selected member, if this box shows it. */
  memberId?: string;
  marks?: Subject[];
  hasError: boolean;
  connects: boolean;
};
export type BoxNode = Node<BoxData, "box">;

/** React Flow passes the position too, and a box that only moves need not render again. */
export const BoxView = memo(
  function BoxView({ data }: NodeProps<BoxNode>): ReactElement {
    const { box, detail, light, connects } = data;
    const Body = box.kind === "hub" ? Hub : box.kind === "note" ? NoteCard : Card;
    return (
      <div data-light={light} className="group/box size-full">
        <Body {...data} />
        {connects && (detail !== "names" || light === "selected") && (
          <Handle
            type="source"
            position={Side.Right}
            title="Drag to another model to connect them"
            className={classes(
              "size-5 place-items-center rounded-full bg-accent! text-on-accent",
              box.kind !== "hub" && "top-0!",
              light === "selected" ? "grid" : "hidden group-hover/box:grid",
            )}
          >
            <Plus aria-hidden className="pointer-events-none size-3.5" />
          </Handle>
        )}
      </div>
    );
  },
  (one, other) => one.data === other.data,
);

function Hub({ box, detail, light }: BoxData): ReactElement {
  return (
    <div
      className={classes(
        "flex size-full items-center justify-center gap-1 rounded-full border border-poly border-dashed bg-poly-soft px-2 font-medium text-poly text-xs",
        ringOf(light, detail),
      )}
    >
      <Diamond aria-hidden className="size-3 shrink-0" />
      <span className="truncate">{box.title}</span>
    </div>
  );
}

/** Its lines are broken as they were for its size, so the text always fits. */
function NoteCard({ box, detail, light }: BoxData): ReactElement {
  const [ink, ground] = TINTS[box.colour ?? "yellow"];
  return (
    <div
      style={{ background: cssColour(ground), borderColor: cssColour(ink) }}
      className={classes(
        "size-full overflow-hidden whitespace-pre rounded border-l-3 p-3",
        ringOf(light, detail),
        !box.title && "text-muted",
      )}
    >
      {noteLines(box.title).join("\n") || "An empty note"}
    </div>
  );
}
