import { shallow } from "zustand/shallow";
import type { Design, Position } from "@/lib/design/design";
import { sheetOf } from "@/lib/design/edit/sheets";
import type { Id } from "@/lib/design/id";
import { isAsSaved, positionsFor } from "@/lib/layout/place";
import { type View, viewpointOf } from "./view";

/**
 * The positions of a view. A focus, another detail and a group that is opened for a look have some of their own, which
 * are never saved. They are kept from edit to edit, so that the picture holds still.
 */
export class ViewPositions {
  private own?: { key: string; saved: Record<Id, Position>; positions: Record<Id, Position> };

  /** Whether the last positions given were the view's own. */
  get areOwn(): boolean {
    return this.own !== undefined;
  }

  of(design: Design, view: View): Record<Id, Position> {
    const { positions: saved, detail, groups = [] } = sheetOf(design, view.diagramId);
    const viewpoint = view.focus ? undefined : viewpointOf(design, view);
    if (viewpoint && isAsSaved(design, viewpoint)) {
      this.own = undefined;
      return saved;
    }
    const closedIds = groups.flatMap(({ id, closed }) => (closed ? id : []));
    const key = JSON.stringify([{ ...view, physical: undefined }, viewpoint && [detail, closedIds]]);
    const own = this.own?.key === key && (!viewpoint || !hasMoved(this.own.saved, saved)) ? this.own : undefined;
    this.own = { key, saved, positions: own?.positions ?? (viewpoint ? positionsFor(design, viewpoint) : {}) };
    return this.own.positions;
  }

  add(positions: Record<Id, Position>): void {
    if (this.own) this.own.positions = { ...this.own.positions, ...positions };
  }
}

function hasMoved(before: Record<Id, Position>, after: Record<Id, Position>): boolean {
  return (
    before !== after && Object.keys(before).some((id) => Object.hasOwn(after, id) && !shallow(before[id], after[id]))
  );
}
