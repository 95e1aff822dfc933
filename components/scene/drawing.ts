import { shallow } from "zustand/shallow";
import type { EditorState } from "@/components/editor/store";
import type { Design, Position } from "@/lib/design/design";
import { diagramOf, sheetOf } from "@/lib/design/edit/sheets";
import type { Id } from "@/lib/design/id";
import { draw } from "@/lib/layout/draw";
import { ghostsOf, withGhosts } from "@/lib/layout/ghosts";
import type { Picture, Placement } from "@/lib/layout/picture";
import { settled } from "@/lib/layout/place/settle";
import { type View, viewpointOf } from "./view";

/** Draws a design again and again. What an edit leaves alone is not drawn anew, and stays the same object. */
export class Drawing {
  private readonly pictures = remembering<Picture>();
  private readonly places = remembering<Placement["rects"]>();
  private readonly ghosts = remembering<ReturnType<typeof ghostsOf>>();
  private readonly wholes = remembering<Placement>();

  /** The box `inFullId` shows all its fields, whatever the detail. */
  placementOf(design: Design, view: View, positions: Record<Id, Position>, inFullId: Id | undefined): Placement {
    const { models, enums, definitions, layout } = design;
    const { notes, groups, detail } = sheetOf(design, view.diagramId);
    const chosenIds = diagramOf(design, view.diagramId)?.modelIds;
    const picture = this.pictures(
      [view, inFullId, models, enums, definitions, layout.unfoldedIds, notes, groups, detail, chosenIds],
      (previous) => draw(design, { ...viewpointOf(design, view), inFullId }, previous),
    );
    const rects = this.places([picture, positions], (previous) => {
      const next = settled(picture, positions);
      for (const [id, rect] of previous ?? []) if (shallow(next.get(id), rect)) next.set(id, rect);
      return previous?.size === next.size && [...next].every(([id, rect]) => previous.get(id) === rect)
        ? previous
        : next;
    });
    return { picture, rects };
  }

  /** A focus has no ghosts, since they are nobody's neighbours. */
  withGhosts(placement: Placement, { design, marks, compared, past }: EditorState, view: View): Placement {
    if (view.focus) return placement;
    const ghosts = this.ghosts([marks, compared, view], () => {
      // A table that was deleted in this tab is still in the history of undo.
      const deletions = past.filter(({ before, after }) => after.models.length < before.models.length);
      const earlier = compared ? [compared] : deletions.map(({ before }) => before).reverse();
      return ghostsOf(design, marks, earlier, viewpointOf(design, view));
    });
    const { picture, rects } = placement;
    return this.wholes([picture, rects, ghosts], () => withGhosts(picture, rects, ghosts));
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
