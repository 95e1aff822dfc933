import { ChevronDown, ChevronUp, KeyRound } from "lucide-react";
import type { ReactElement } from "react";
import { useEditorStore } from "@/components/editor/context";
import { classes } from "@/components/ui";
import { setUnfolded } from "@/lib/design/edit/sheets";
import type { Box, Row } from "@/lib/layout/picture";
import { cssColour } from "./colours";
import { EFFECTS, type Effect } from "./marks";
import { RenameField } from "./rename-field";

interface BoxRowProps {
  box: Box;
  row: Row;
  /** Its place among the box's rows, by which the canvas knows what was clicked. */
  place: number;
  effect: Effect | undefined;
  isSelected: boolean;
  isRenamed: boolean;
}

export function BoxRow({ box, row, place, effect, isSelected, isRenamed }: BoxRowProps): ReactElement {
  const store = useEditorStore();
  const mark = effect && EFFECTS[effect];
  const isButton = row.kind === "folded" || row.kind === "unfolded";
  const Chevron = row.kind === "folded" ? ChevronDown : ChevronUp;
  return (
    <div
      data-row={place}
      data-mark={effect}
      style={mark && { background: cssColour(`${mark.colour}-soft`) }}
      className={classes(
        "relative flex h-6 items-center gap-1 px-3",
        isSelected && "bg-accent-soft",
        row.derived && "text-muted",
        row.kind === "field" && !mark && !isSelected && !isRenamed ? "plain-row" : "in-data-[detail=keys]:text-[17px]",
      )}
    >
      {mark && (
        <span
          role="img"
          aria-label={mark.word}
          className="absolute left-0.5 font-bold font-mono text-xs"
          style={{ color: cssColour(mark.colour) }}
        >
          {mark.sign}
        </span>
      )}
      {isButton ? (
        <button
          type="button"
          tabIndex={-1}
          className="nodrag flex h-6 flex-1 items-center gap-1 text-accent text-xs"
          onClick={() => store.getState().edit("Fold", (design) => setUnfolded(design, box.id, row.kind === "folded"))}
        >
          <Chevron aria-hidden className="size-3" />
          {row.label}
        </button>
      ) : isRenamed ? (
        <RenameField id={row.ids[0] ?? ""} name={row.label.replace(/ → .*/, "")} className="-mx-1" />
      ) : (
        <>
          <span className={classes("truncate", row.derived && "pr-px italic")}>{row.label}</span>
          {row.kind === "key" ? (
            <KeyRound role="img" aria-label="key" className="size-3 shrink-0 text-warning" />
          ) : (
            row.required && <span className="text-muted">*</span>
          )}
          <span className="ml-auto max-w-[62%] shrink-0 truncate pl-2 font-mono text-[11px] text-muted in-data-[detail=keys]:hidden">
            {row.detail}
          </span>
        </>
      )}
    </div>
  );
}
