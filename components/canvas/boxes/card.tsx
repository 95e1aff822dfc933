import { CircleAlert } from "lucide-react";
import type { ReactElement } from "react";
import { useEditor } from "@/components/editor/context";
import { classes } from "@/components/ui";
import { type Box, type Detail, isTinted } from "@/lib/layout/picture";
import { boldWidth, cutToWidth, fillingName, isMeasurable, monoWidth } from "@/lib/layout/text";
import { boxEffect, EFFECTS, type Effect, removedColumns, rowEffect } from "../appearance/change-marks";
import { cssColour } from "../appearance/colours";
import { ringOf } from "../appearance/highlights";
import type { BoxData } from "./box-node";
import { BoxRow } from "./box-row";
import { RenameField } from "./rename-field";

const FLAGS = { add: "new", change: "changes", dropped: "would be dropped", removed: "removed" };
const BORDERS: Record<Detail, string> = { all: "", keys: "outline-2", names: "outline-4" };

/** A model, a table or an enum, or the ghost of one. */
export function Card({ box, detail: given, light, memberId, marks = [], hasError }: BoxData): ReactElement {
  const renamedId = useEditor(({ prompt }) =>
    prompt?.kind === "rename" && (prompt.id === box.id || box.rows.some(({ ids }) => ids[0] === prompt.id))
      ? prompt.id
      : undefined,
  );
  const detail = renamedId === undefined ? given : "all";
  const effect = box.ghost ? "remove" : boxEffect(marks);
  const colour = effect ? EFFECTS[effect].colour : hasError ? "danger" : undefined;
  const isDashed = box.abstract || box.ghost;
  const texts = [box.title, box.subtitle, ...box.rows.map((row) => row.label + row.detail)];
  const edge = cssColour(colour ?? (isDashed ? "wire" : "line-strong"));
  return (
    <div
      style={{ borderColor: edge, outlineColor: light ? undefined : edge }}
      className={classes(
        "size-full rounded-lg border -outline-offset-1",
        // A clip on every box would double the page's work in each frame of a zoom.
        !texts.every(isMeasurable) && "overflow-x-clip",
        box.ghost ? "bg-canvas text-muted" : "bg-surface",
        light ? ringOf(light, detail) : classes(BORDERS[detail], isDashed && detail !== "all" && "outline-dashed"),
        isDashed && "border-dashed",
      )}
    >
      {detail === "names" ? (
        <FarName box={box} effect={effect} />
      ) : (
        <>
          <Header box={box} detail={detail} hasError={hasError} isRenamed={renamedId === box.id} />
          {box.rows.map((row, place) => (
            <BoxRow
              key={`${row.kind} ${row.ids[0] ?? row.label} ${row.ids[1]}`}
              box={box}
              row={row}
              place={place}
              detail={detail}
              effect={rowEffect(row, marks)}
              isSelected={memberId !== undefined && row.ids.includes(memberId)}
              isRenamed={renamedId !== undefined && row.ids[0] === renamedId}
            />
          ))}
          {effect && (
            <div
              className={classes(
                "pointer-events-none absolute right-4 bottom-full left-2 -mb-1.5 flex gap-1 font-medium",
                detail === "all" ? "text-[11px] leading-4" : "text-xl",
              )}
            >
              <Flag effect={effect} text={FLAGS[box.ghost ?? (effect === "add" ? "add" : "change")]} />
              <Flag effect="remove" text={removedColumns(box, marks).join(", ")} />
            </div>
          )}
        </>
      )}
    </div>
  );
}

interface HeaderProps {
  box: Box;
  detail: Detail;
  hasError: boolean;
  isRenamed: boolean;
}

function Header({ box, detail, hasError, isRenamed }: HeaderProps): ReactElement {
  const { id, title, subtitle, width } = box;
  const room = width - (hasError ? 46 : 26);
  const scale = detail === "keys" ? Math.max(1, Math.min(1.8, room / boldWidth(title))) : 1;
  const rest = room - 6 - boldWidth(title);
  // A letter or two of the table's name would tell nothing.
  const showsSubtitle = detail === "all" && rest >= Math.min(48, monoWidth(subtitle));
  return (
    <div
      title={`${title} (${subtitle})`}
      className={classes(
        "flex items-center gap-1.5 whitespace-nowrap px-3",
        box.rows.length === 0 ? "h-full rounded-[7px]" : "mb-0.75 h-8 rounded-t-[7px] border-b",
        isTinted(box) && "bg-heading",
      )}
    >
      {isRenamed ? (
        <RenameField id={id} name={title} className="-mx-1 font-semibold" />
      ) : (
        <>
          <span
            style={{ fontSize: `${scale}em` }}
            className={classes("font-semibold", box.abstract && "italic", box.ghost && "line-through")}
          >
            {cutToWidth(title, room, boldWidth)}
          </span>
          {hasError && <CircleAlert role="img" aria-label="has a problem" className="size-3.5 shrink-0 text-danger" />}
          {showsSubtitle && (
            <span className="ml-auto font-mono text-[11px] text-muted">{cutToWidth(subtitle, rest, monoWidth)}</span>
          )}
        </>
      )}
    </div>
  );
}

/** From far away the name takes the whole box. */
function FarName({ box, effect }: { box: Box; effect: Effect | undefined }): ReactElement {
  const { lines, fontSize } = fillingName(effect ? `${EFFECTS[effect].sign} ${box.title}` : box.title, box);
  return (
    <div
      style={{ fontSize, background: effect && cssColour(`${EFFECTS[effect].colour}-soft`) }}
      className={classes(
        "grid size-full place-content-center whitespace-pre rounded-[7px] text-center font-semibold leading-[1.1]",
        isTinted(box) && "bg-heading",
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
