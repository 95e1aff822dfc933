import { shallow } from "zustand/shallow";
import type { EditorState } from "@/components/editor/store";
import type { Design, Position } from "@/lib/design/design";
import { diagramOf, sheetOf } from "@/lib/design/edit/sheets";
import type { Id } from "@/lib/design/id";
import { draw, neighbourhoodOf, type Viewpoint } from "@/lib/layout/draw";
import { pushedApart } from "@/lib/layout/free-space";
import type { Rect } from "@/lib/layout/geometry";
import { ghostsOf, haunted } from "@/lib/layout/ghosts";
import { type Detail, type Picture, rectsOf } from "@/lib/layout/picture";

/** How this tab looks at the design. None of it is saved with the design. */
export interface View {
  diagramId?: Id;
  /** Left out, detail follows the zoom. */
  detail?: Detail;
  physical?: boolean;
  /** Only the models within `depth` links of these, drawn close together for as long as it lasts. */
  focus?: { modelIds: Id[]; depth: number };
}

export interface Placement {
  picture: Picture;
  /** A box that has no position yet is missing here. */
  rects: ReadonlyMap<Id, Rect>;
}

export function viewpointOf(design: Design, { focus, ...view }: View): Viewpoint {
  return { ...view, focusIds: focus && neighbourhoodOf(design, focus.modelIds, focus.depth) };
}

/** Draws a design again and again. What an edit leaves alone is not drawn anew, and stays the same object. */
export class Drawing {
  private readonly pictures = remembering<Picture>();
  private readonly places = remembering<Placement["rects"]>();
  private readonly ghosts = remembering<ReturnType<typeof ghostsOf>>();
  private readonly wholes = remembering<Placement>();

  placementOf(design: Design, view: View, positions: Record<Id, Position>): Placement {
    const { notes, groups } = sheetOf(design, view.diagramId);
    const chosenIds = diagramOf(design, view.diagramId)?.modelIds;
    const picture = this.pictures(
      [view, design.models, design.enums, design.layout.unfoldedIds, notes, groups, chosenIds],
      (previous) => draw(design, viewpointOf(design, view), previous),
    );
    const rects = this.places([picture, positions], (previous) =>
      rectsOf(picture, view.physical ? pushedApart(picture, rectsOf(picture, positions)) : positions, previous),
    );
    return { picture, rects };
  }

  /** A focus has no ghosts, since they are nobody's neighbours. */
  withGhosts(placement: Placement, { design, marks, compared, past }: EditorState, view: View): Placement {
    if (view.focus) return placement;
    const ghosts = this.ghosts([marks, compared, view], () => {
      // A table that was deleted in this tab is still in the history of undo.
      const deletions = past.filter(({ before, after }) => after.models.length < before.models.length);
      return ghostsOf(design, marks, compared ? [compared] : deletions.map(({ before }) => before).reverse(), view);
    });
    const { picture, rects } = placement;
    return this.wholes([picture, rects, ghosts], () => haunted(picture, rects, ghosts));
  }
}

/** Gives a function that makes its value again only when one of the sources is another object than last time. */
function remembering<Value>(): (sources: unknown[], make: (previous?: Value) => Value) => Value {
  let last: { sources: unknown[]; value: Value } | undefined;
  return (sources, make) => {
    if (!last || !shallow(last.sources, sources)) last = { sources, value: make(last?.value) };
    return last.value;
  };
}
