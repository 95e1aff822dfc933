import { Handle, type NodeProps, Position as Side } from "@xyflow/react";
import { Diamond, Plus } from "lucide-react";
import { memo, type ReactElement } from "react";
import { classes } from "@/components/ui";
import { ringOf } from "../appearance/highlights";
import type { BoxData, BoxNode } from "./box-data";
import { Card } from "./card";
import { NoteCard } from "./note-card";

/** React Flow passes the position too, and a box that only moves need not render again. */
export const BoxView = memo(
  function BoxView({ data }: NodeProps<BoxNode>): ReactElement {
    const { box, isFar, light, connects } = data;
    const Body = box.kind === "hub" ? Hub : box.kind === "note" ? NoteCard : Card;
    return (
      <div data-light={light} className="group/box size-full">
        <Body {...data} />
        {connects && (!isFar || light === "selected") && (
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

function Hub({ box, isFar, light }: BoxData): ReactElement {
  return (
    <div
      className={classes(
        "flex size-full items-center justify-center gap-1 rounded-full border border-poly border-dashed bg-poly-soft px-2 font-medium text-poly text-xs",
        ringOf(light, isFar),
      )}
    >
      <Diamond aria-hidden className="size-3 shrink-0" />
      <span className="truncate">{box.title}</span>
    </div>
  );
}
