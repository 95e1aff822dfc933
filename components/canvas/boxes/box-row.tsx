import { ChevronDown, ChevronUp } from "lucide-react";
import type { ReactElement } from "react";
import { useEditorStore } from "@/components/editor/context";
import { classes } from "@/components/ui";
import { setUnfolded } from "@/lib/design/edit/sheets";
import { type Box, type Detail, fittedRow, type Row } from "@/lib/layout/picture";
import { cutToWidth, textWidth } from "@/lib/layout/text";
import { EFFECTS, type Effect } from "../appearance/change-marks";
import { cssColour } from "../appearance/colours";
import { RenameField } from "./rename-field";

interface BoxRowProps {
  box: Box;
  row: Row;
  /** Its place among the box's rows, by which the canvas knows what was clicked. */
  place: number;
  detail: Detail;
  effect: Effect | undefined;
  isSelected: boolean;
  isRenamed: boolean;
}

/** From a middle distance, rows are written in 18 pixels for 13. */
const KEYS_SCALE = 18 / 13;

export function BoxRow({ box, row, place, detail, effect, isSelected, isRenamed }: BoxRowProps): ReactElement {
  const mark = effect && EFFECTS[effect];
  const isButton = (row.kind === "folded" || row.kind === "unfolded") && !box.ghost;
  // From a middle distance, a field that is no key is only a bar as long as its name.
  const isBar = detail === "keys" && row.kind === "field" && box.kind === "model" && !mark && !isSelected;
  return (
    <div
      data-row={place}
      data-mark={effect}
      style={mark && { background: cssColour(`${mark.colour}-soft`) }}
      className={classes(
        "flex h-6 items-center gap-1 whitespace-nowrap px-3",
        isSelected && "bg-accent-soft",
        row.derived && "text-muted",
        detail === "keys" && "text-[18px] leading-6",
      )}
    >
      {mark && (
        <span
          role="img"
          aria-label={mark.word}
          className="-mr-0.5 -ml-2.5 w-2 shrink-0 font-bold font-mono text-xs"
          style={{ color: cssColour(mark.colour) }}
        >
          {mark.sign}
        </span>
      )}
      {isBar ? (
        <span className="h-2 bg-line" style={{ width: textWidth(row.label) * KEYS_SCALE }} />
      ) : isButton ? (
        <FoldButton box={box} row={row} />
      ) : isRenamed ? (
        <RenameField id={row.ids[0] ?? ""} name={row.label.replace(/ → .*/, "")} className="-mx-1" />
      ) : (
        <RowText box={box} row={row} detail={detail} />
      )}
    </div>
  );
}

/** Text is cut by its estimated width, and the key is no SVG element: each clip would cost time in every frame of a zoom. */
function RowText({ box, row, detail }: Pick<BoxRowProps, "box" | "row" | "detail">): ReactElement {
  const fitted =
    detail === "all"
      ? fittedRow(row, box.width)
      : { label: cutToWidth(row.label, (box.width - 40) / KEYS_SCALE, textWidth) };
  const isCut = fitted.label !== row.label || ("detail" in fitted && fitted.detail !== row.detail);
  return (
    <>
      <span title={isCut ? `${row.label}\n${row.detail}` : undefined} className={classes(row.derived && "italic")}>
        {fitted.label}
      </span>
      {row.kind === "key" ? (
        <span
          role="img"
          aria-label="key"
          className="flex shrink-0 items-center text-warning before:size-1.75 before:rounded-full before:border-[1.5px] before:border-current after:mt-0.75 after:h-1 after:w-1.5 after:border-current after:border-t-[1.5px] after:border-r-[1.5px]"
        />
      ) : (
        row.required && <span className="text-muted">*</span>
      )}
      {"detail" in fitted && <span className="ml-auto pl-1 font-mono text-[11px] text-muted">{fitted.detail}</span>}
    </>
  );
}

function FoldButton({ box, row }: Pick<BoxRowProps, "box" | "row">): ReactElement {
  const store = useEditorStore();
  const isFolded = row.kind === "folded";
  const Chevron = isFolded ? ChevronDown : ChevronUp;
  return (
    <button
      type="button"
      tabIndex={-1}
      className="nodrag flex h-6 flex-1 items-center gap-1 text-[0.92em] text-accent"
      onClick={() =>
        store.getState().edit(isFolded ? "Unfold" : "Fold", (design) => setUnfolded(design, box.id, isFolded))
      }
    >
      <Chevron aria-hidden className="size-3" />
      {row.label}
    </button>
  );
}
