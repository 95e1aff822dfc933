import { Handle, type Node, type NodeProps, Position as Side } from "@xyflow/react";
import { CircleAlert, Diamond, Plus } from "lucide-react";
import { memo, type ReactElement } from "react";
import { useEditor } from "@/components/editor/context";
import { classes } from "@/components/ui";
import type { Box } from "@/lib/layout/picture";
import type { Subject } from "@/lib/upgrade/plan";
import { BoxRow } from "./box-row";
import { cssColour, TINTS } from "./colours";
import { boxEffect, EFFECTS, removedColumns, rowEffect } from "./marks";
import { RenameField } from "./rename-field";

export type BoxData = {
  box: Box;
  /** `near` is a neighbour of what is selected. */
  light?: "selected" | "near";
  /** The selected member, if this box shows it. */
  memberId?: string;
  marks?: Subject[];
  hasError: boolean;
  connects: boolean;
};
export type BoxNode = Node<BoxData, "box">;

const RING = "outline-2 in-data-[detail=keys]:outline-4 in-data-[detail=names]:outline-8";
const LIGHTS = { selected: `${RING} outline-accent`, near: `${RING} outline-accent/40` };

/** React Flow passes the position too, and a box that only moves need not render again. */
export const BoxView = memo(
  function BoxView({ data }: NodeProps<BoxNode>): ReactElement {
    const { box, light, connects } = data;
    return (
      <div className="group/box relative size-full">
        {box.kind === "hub" ? (
          <Hub {...data} />
        ) : box.kind === "note" ? (
          <NoteCard box={box} light={light} />
        ) : (
          <Card {...data} />
        )}
        {connects && (
          <Handle
            type="source"
            position={Side.Right}
            title="Drag to another model to connect them"
            className={classes(
              "top-4! grid size-5 place-items-center rounded-full bg-accent! text-on-accent group-hover/box:opacity-100",
              light !== "selected" && "opacity-0",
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

function useRenamedId(box: Box): string | undefined {
  return useEditor(({ prompt }) =>
    prompt?.kind === "rename" && (prompt.id === box.id || box.rows.some(({ ids }) => ids[0] === prompt.id))
      ? prompt.id
      : undefined,
  );
}

function Card({ box, light, memberId, marks = [], hasError }: BoxData): ReactElement {
  const renamedId = useRenamedId(box);
  const effect = boxEffect(marks);
  const removed = removedColumns(box, marks);
  return (
    <div
      style={effect && { borderColor: cssColour(EFFECTS[effect].colour) }}
      className={classes(
        "size-full rounded-lg border border-line-strong bg-surface -outline-offset-1",
        !light && "in-data-[detail=keys]:outline-2 in-data-[detail=names]:outline-3 outline-line-strong",
        light && LIGHTS[light],
        box.abstract && "border-wire border-dashed",
      )}
    >
      <div
        className={classes(
          "flex items-center gap-1.5 px-3",
          box.rows.length === 0 ? "h-full" : "mb-0.75 h-8 border-b",
          renamedId === undefined && "in-data-[detail=names]:hidden",
        )}
      >
        {renamedId === box.id ? (
          <RenameField id={box.id} name={box.title} className="-mx-1 font-semibold" />
        ) : (
          <>
            <span
              className={classes(
                "max-w-[92%] shrink-0 truncate font-semibold in-data-[detail=keys]:text-[22px] in-data-[detail=keys]:leading-7",
                box.abstract && "pr-px italic",
              )}
            >
              {box.title}
            </span>
            {hasError && (
              <CircleAlert role="img" aria-label="has a problem" className="size-3.5 shrink-0 text-danger" />
            )}
            <span className="ml-auto min-w-0 truncate pl-1 font-mono text-[11px] text-muted in-data-[detail=keys]:hidden">
              {box.subtitle}
            </span>
          </>
        )}
      </div>
      <div className="in-data-[detail=names]:hidden">
        {box.rows.map((row, place) => (
          <BoxRow
            key={`${row.kind} ${row.ids[0] ?? row.label} ${row.ids[1]}`}
            box={box}
            row={row}
            place={place}
            effect={rowEffect(row, marks)}
            isSelected={memberId !== undefined && row.ids.includes(memberId)}
            isRenamed={renamedId !== undefined && row.ids[0] === renamedId}
          />
        ))}
      </div>
      {renamedId === undefined && <FarName box={box} />}
      {effect && (
        <div className="pointer-events-none absolute -top-2.5 right-4 left-2 flex h-4 gap-1 font-medium text-[11px] leading-4">
          <Flag colour={EFFECTS[effect].colour} text={effect === "add" ? "+ new" : "~ changes"} />
          {removed.length > 0 && <Flag colour="danger" text={`− ${removed.join(", ")}`} />}
        </div>
      )}
    </div>
  );
}

/** From far away the name takes the whole box, broken between its words. */
function FarName({ box: { title, width, height } }: { box: Box }): ReactElement {
  const words = title.split(/(?<=[a-z_:])(?=[A-Z])|(?<=_)/);
  const longest = Math.max(...words.map((word) => word.length));
  const fontSize = Math.min(
    44,
    ((width - 24) * 1.5) / longest,
    Math.max((height - 8) / words.length / 1.1, Math.min(height / 1.3, ((width - 16) * 1.6) / title.length)),
  );
  return (
    <div
      aria-hidden
      style={{ fontSize }}
      className="hidden size-full place-items-center overflow-hidden text-center font-semibold leading-[1.1] in-data-[detail=names]:grid"
    >
      {words.join("\u200b")}
    </div>
  );
}

function Flag({ colour, text }: { colour: string; text: string }): ReactElement {
  return (
    <span className="truncate rounded px-1.5 text-on-accent first:shrink-0" style={{ background: cssColour(colour) }}>
      {text}
    </span>
  );
}

function Hub({ box, light }: BoxData): ReactElement {
  return (
    <div
      className={classes(
        "flex size-full items-center justify-center gap-1 rounded-full border border-poly border-dashed bg-poly-soft px-2 font-medium text-poly text-xs",
        light && LIGHTS[light],
      )}
    >
      <Diamond aria-hidden className="size-3 shrink-0" />
      <span className="truncate">{box.title}</span>
    </div>
  );
}

function NoteCard({ box, light }: Pick<BoxData, "box" | "light">): ReactElement {
  const [ink, ground] = TINTS[box.colour ?? "yellow"];
  return (
    <div
      style={{ background: cssColour(ground), borderColor: cssColour(ink) }}
      className={classes(
        "wrap-anywhere size-full overflow-hidden whitespace-pre-wrap rounded border-l-3 p-3",
        light && LIGHTS[light],
        !box.title && "text-muted",
      )}
    >
      {box.title || "An empty note"}
    </div>
  );
}
