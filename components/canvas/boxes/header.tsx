import { CircleAlert, Maximize2 } from "lucide-react";
import type { ReactElement } from "react";
import { useSceneStore } from "@/components/scene/scene-context";
import { classes } from "@/components/ui";
import { type Box, hasLoneTitle, titleScaleOf } from "@/lib/layout/picture";
import { boldWidth, cutToWidth, monoWidth } from "@/lib/layout/text";
import { cssColour, headingColourOf, TINTS } from "../appearance/colours";
import { RenameField } from "./rename-field";

interface HeaderProps {
  box: Box;
  hasError: boolean;
  isRenamed: boolean;
}

export function Header({ box, hasError, isRenamed }: HeaderProps): ReactElement {
  const scene = useSceneStore();
  const { id, kind, title, subtitle, width, colour } = box;
  const room = width - 26 - (hasError ? 20 : 0) - (kind === "group" ? 24 : 0);
  const scale = Math.max(1, Math.min(titleScaleOf(box), room / boldWidth(title)));
  const rest = room - 6 - boldWidth(title) * scale;
  // A letter or two of the table's name would tell nothing.
  const showsSubtitle = subtitle !== "" && rest >= Math.min(48, monoWidth(subtitle));
  return (
    <div
      title={subtitle ? `${title} (${subtitle})` : title}
      style={{
        background: cssColour(headingColourOf(box)),
        color: kind === "group" && colour ? cssColour(TINTS[colour][0]) : undefined,
      }}
      className={classes(
        "flex items-center gap-1.5 whitespace-nowrap px-3",
        box.rows.length === 0 ? "h-full rounded-[7px]" : "mb-0.75 h-8 rounded-t-[7px] border-b",
        hasLoneTitle(box) && "justify-center",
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
          {kind === "group" && (
            <button
              type="button"
              tabIndex={-1}
              aria-label={`Open ${title}`}
              className={classes(
                "nodrag -mr-2 grid size-6 shrink-0 place-items-center rounded hover:bg-surface",
                !showsSubtitle && "ml-auto",
              )}
              onClick={() => scene.getState().setClosed([id], false)}
            >
              <Maximize2 aria-hidden className="size-3.5" />
            </button>
          )}
        </>
      )}
    </div>
  );
}
