import { TriangleAlert } from "lucide-react";
import type { ReactElement } from "react";
import { useEditor } from "@/components/editor/context";
import { useScene } from "@/components/scene/scene-context";
import { classes } from "@/components/ui";
import type { Box } from "@/lib/layout/picture";
import { fillingName, isMeasurable } from "@/lib/layout/text";
import { boxEffect, EFFECTS, type Effect, removedColumns, rowEffect, warningsOf } from "../appearance/change-marks";
import { cssColour, headingColourOf, TINTS } from "../appearance/colours";
import { ringOf } from "../appearance/highlights";
import type { BoxData } from "./box-data";
import { BADGE, BoxRow } from "./box-row";
import { NewFieldEntry } from "./field-entry";
import { Header } from "./header";

const FLAGS = { add: "new", change: "changes", dropped: "would be dropped", removed: "removed" };

/** A model, a table, an enum, a view or a closed group, or the ghost of one. */
export function Card(data: BoxData): ReactElement {
  const { box, light, memberId, marks = [], hasError, takesFields } = data;
  const renamedId = useEditor(({ prompt }) =>
    prompt?.kind === "rename" && (prompt.id === box.id || box.rows.some(({ ids }) => ids[0] === prompt.id))
      ? prompt.id
      : undefined,
  );
  const typing = useScene((scene) => (scene.typing?.boxId === box.id ? scene.typing : undefined));
  const isTypedOn = renamedId !== undefined || typing !== undefined;
  const isFar = data.isFar && !isTypedOn;
  const effect = box.ghost ? "remove" : boxEffect(marks, box);
  const colour = effect ? EFFECTS[effect].colour : hasError ? "danger" : undefined;
  const isDashed = box.abstract || box.ghost || box.kind === "view";
  const texts = [box.title, box.subtitle, ...box.rows.map((row) => row.label + row.detail)];
  const edge = colour ? cssColour(colour) : isDashed ? cssColour("wire") : edgeOf(box);
  return (
    <div
      style={{ borderColor: edge, outlineColor: light ? undefined : edge }}
      className={classes(
        "size-full rounded-lg border -outline-offset-1",
        // A clip on every box would double the page's work in each frame of a zoom.
        !isTypedOn && !texts.every(isMeasurable) && "overflow-x-clip",
        box.ghost || box.external ? "bg-canvas text-muted" : "bg-surface",
        light ? ringOf(light, isFar) : isFar && classes("outline-3", isDashed && "outline-dashed"),
        isDashed && "border-dashed",
      )}
    >
      {isFar ? (
        <FarName box={box} effect={effect} />
      ) : (
        <>
          <Header box={box} hasError={hasError} isRenamed={renamedId === box.id} />
          {box.rows.map((row, place) => (
            <BoxRow
              key={`${row.kind} ${row.ids[0] ?? row.label} ${row.ids[1]}`}
              box={box}
              row={row}
              place={place}
              effect={effect === "add" ? undefined : rowEffect(row, marks)}
              isSelected={memberId !== undefined && row.ids.includes(memberId)}
              typed={
                row.ids[0] === (renamedId ?? "") ? "name" : row.ids[0] === (typing?.fieldId ?? "") ? "type" : undefined
              }
            />
          ))}
          {box.badges && box.badges.length > 0 && (
            <div className="pointer-events-none absolute top-full right-2 -mt-1.5 flex gap-1">
              {box.badges.map((badge) => (
                <span key={badge} data-badge className={`${BADGE} outline outline-accent/40`}>
                  {badge}
                </span>
              ))}
            </div>
          )}
          {takesFields && renamedId === undefined && !typing?.fieldId && (
            <NewFieldEntry box={box} isOpen={typing !== undefined} />
          )}
          {effect && (
            <div className="pointer-events-none absolute right-4 bottom-full left-2 -mb-1.5 flex flex-wrap-reverse gap-x-1 gap-y-0.5 font-medium text-xs leading-4">
              <Flag effect={effect} text={FLAGS[box.ghost ?? (effect === "add" ? "add" : "change")]} />
              <Flag effect="remove" text={box.kind === "group" ? "" : removedColumns(box, marks).join(", ")} />
              {warningsOf(marks).map((warning) => (
                <span
                  key={warning}
                  className="flex items-center gap-1 whitespace-nowrap rounded border border-danger bg-danger-soft px-1 text-danger"
                >
                  <TriangleAlert aria-hidden className="size-3" />
                  {warning}
                </span>
              ))}
            </div>
          )}
        </>
      )}
    </div>
  );
}

function edgeOf({ kind, colour }: Box): string {
  if (!colour) return cssColour("line-strong");
  const [ink, ground] = TINTS[colour].map(cssColour);
  return `color-mix(in srgb, ${ink} ${kind === "group" ? 80 : 45}%, ${ground})`;
}

/** From far away the name takes the whole box. */
function FarName({ box, effect }: { box: Box; effect: Effect | undefined }): ReactElement {
  const { lines, fontSize } = fillingName(effect ? `${EFFECTS[effect].sign} ${box.title}` : box.title, box);
  return (
    <div
      style={{ fontSize, background: cssColour(effect ? `${EFFECTS[effect].colour}-soft` : headingColourOf(box)) }}
      className={classes(
        "grid size-full place-content-center whitespace-pre rounded-[7px] text-center font-semibold leading-[1.1]",
        box.abstract && "italic",
        box.ghost && "line-through",
      )}
    >
      {lines.join("\n")}
    </div>
  );
}

function Flag({ effect, text }: { effect: Effect; text: string }): ReactElement | undefined {
  const { sign, colour } = EFFECTS[effect];
  if (text === "") return undefined;
  return (
    <span className="truncate rounded px-1.5 text-on-accent first:shrink-0" style={{ background: cssColour(colour) }}>
      {sign} {text}
    </span>
  );
}
