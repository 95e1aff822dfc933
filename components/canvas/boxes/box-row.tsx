import { ChevronDown, ChevronUp } from "lucide-react";
import type { ReactElement } from "react";
import { useStores } from "@/components/scene/stores";
import { classes } from "@/components/ui";
import { setUnfolded } from "@/lib/design/edit/sheets";
import { type Box, fittedRow, type Row, RULE_SIGNS } from "@/lib/layout/picture";
import { EFFECTS, type Effect } from "../appearance/change-marks";
import { cssColour } from "../appearance/colours";
import { FieldLineEntry } from "./field-entry";
import { RenameField } from "./rename-field";

interface BoxRowProps {
  box: Box;
  row: Row;
  /** Its place among the box's rows, by which the canvas knows what was clicked. */
  place: number;
  effect: Effect | undefined;
  isSelected: boolean;
  /** What of it is being typed. */
  typed: "name" | "type" | undefined;
}

/** It stands for a line that is not drawn. */
export const BADGE = "whitespace-nowrap rounded-full bg-accent-soft px-1.5 font-mono text-[11px] text-accent leading-4";

export function BoxRow({ box, row, place, effect, isSelected, typed }: BoxRowProps): ReactElement {
  const mark = effect && EFFECTS[effect];
  const isButton = (row.kind === "folded" || row.kind === "unfolded") && !box.ghost;
  return (
    <div
      data-row={place}
      data-mark={effect}
      style={mark && { background: cssColour(`${mark.colour}-soft`) }}
      className={classes(
        "flex h-6 items-center gap-1 whitespace-nowrap px-3",
        isSelected && "bg-accent-soft",
        row.derived && "text-muted",
        row.kind === "model" && "cursor-pointer hover:text-accent hover:underline",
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
      {isButton ? (
        <FoldButton box={box} row={row} />
      ) : typed === "type" ? (
        <FieldLineEntry modelId={box.id} fieldId={row.ids[0] ?? ""} />
      ) : typed === "name" ? (
        <RenameField id={row.ids[0] ?? ""} name={row.label.replace(/ → .*/, "")} className="-mx-1" />
      ) : (
        <RowText box={box} row={row} />
      )}
    </div>
  );
}

/** Text is cut by its estimated width, and the key is no SVG element: each clip would cost time in every frame of a zoom. */
function RowText({ box, row }: Pick<BoxRowProps, "box" | "row">): ReactElement {
  const fitted = fittedRow(row, box.width);
  const isCut = fitted.label !== row.label || fitted.detail !== row.detail;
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
      {row.rule && (
        <span
          role="img"
          aria-label={row.rule.title}
          title={row.rule.title}
          className={classes("font-bold text-[9px]", row.rule.kind === "index" ? "text-muted" : "text-accent")}
        >
          {RULE_SIGNS[row.rule.kind]}
        </span>
      )}
      {fitted.detail !== "" && (
        <span
          data-type
          data-badge={row.isBadge}
          className={classes("ml-auto", row.isBadge ? `-mr-1 ${BADGE}` : "pl-1 font-mono text-[11px] text-muted")}
        >
          {fitted.detail}
        </span>
      )}
    </>
  );
}

function FoldButton({ box, row }: Pick<BoxRowProps, "box" | "row">): ReactElement {
  const { editor, scene } = useStores();
  const isFolded = row.kind === "folded";
  const Chevron = isFolded ? ChevronDown : ChevronUp;
  return (
    <button
      type="button"
      tabIndex={-1}
      className="nodrag flex h-6 flex-1 items-center gap-1 text-[0.92em] text-accent"
      onClick={() =>
        box.kind === "group"
          ? scene.getState().setClosed([box.id], false)
          : editor.getState().edit(isFolded ? "Unfold" : "Fold", (design) => setUnfolded(design, box.id, isFolded))
      }
    >
      <Chevron aria-hidden className="size-3" />
      {row.label}
    </button>
  );
}
