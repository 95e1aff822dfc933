import type { EditorStore } from "@/components/editor/store";
import type { Design, Position } from "@/lib/design/design";
import type { Edit } from "@/lib/design/edit/revise";
import { moveToGroup, setGroups, setShown, sheetOf } from "@/lib/design/edit/sheets";
import type { Id } from "@/lib/design/id";
import { draw, type Viewpoint } from "@/lib/layout/draw";
import { boundsOf, type Rect } from "@/lib/layout/geometry";
import { emptyPicture, type Placement, positionsOf } from "@/lib/layout/picture";
import { withClosedGroupsFollowed, withMissingPlaced, withPositions } from "@/lib/layout/place";
import { placeMissing } from "@/lib/layout/place/free-space";
import { afterDrop, afterJoining, regroupingOf } from "@/lib/layout/place/moves";
import { placeUnfolded, unfoldedFamilies } from "@/lib/layout/place/unfolding";
import { cachedCompilation } from "@/lib/schema/compile/cache";
import { Drawing } from "./drawing";
import { type View, viewpointOf } from "./view";
import { ViewPositions } from "./view-positions";
import { arrangeInWorker } from "./workers/arrangement";

export const BLANK: Placement = { picture: emptyPicture("all"), rects: new Map() };

/** Changes a diagram's detail and groups before it is arranged. */
export type Preparation = (design: Design, diagramId: Id | undefined) => Design;

/** Says where the boxes of a scene stand, and saves their moves in the design. */
export class Placer {
  /** Without the ghosts, which are never arranged, moved or saved. */
  living = BLANK;
  /** Where the next box without a position should land. */
  target: Position = { x: 0, y: 0 };
  private previous = BLANK;
  private inFullId?: Id;
  /** True during an edit of its own, which brings all its positions. */
  private isSaving = false;
  private readonly drawing = new Drawing();
  private readonly positions = new ViewPositions();

  /** `refresh` is called when positions change but the design does not. */
  constructor(
    private readonly editor: EditorStore,
    private readonly viewOf: () => View,
    private readonly refresh: () => void,
  ) {}

  redraw(): void {
    const [{ design }, view] = [this.editor.getState(), this.viewOf()];
    this.previous = this.living;
    this.living = this.drawing.placementOf(design, view, this.positions.of(design, view), this.inFullId);
  }

  withGhosts(): Placement {
    return this.drawing.withGhosts(this.living, this.editor.getState(), this.viewOf());
  }

  /** A box whose fields are being worked on shows them all, for as long as it stays selected. True if that box is now another. */
  attend(typedOnId: Id | undefined): boolean {
    const { selection, prompt, design } = this.editor.getState();
    const id = selection.ids.length === 1 ? selection.ids[0] : undefined;
    const { fields = [] } = cachedCompilation(design).lineage.model(id) ?? {};
    const isHidden =
      fields.some((field) => field.id === selection.memberId) &&
      !this.living.picture.boxes
        .get(id ?? "")
        ?.rows.some(({ ids, kind }) => kind !== "folded" && ids[0] === selection.memberId);
    const isAdding = (id === typedOnId || prompt?.kind === "addField") && this.living.picture.detail !== "all";
    const was = this.inFullId;
    this.inFullId = id === was || isHidden || isAdding ? id : undefined;
    return this.inFullId !== was;
  }

  /** Whether so many boxes lack a position that the whole is better arranged. */
  get isMostlyNew(): boolean {
    const { picture, rects } = this.living;
    // An arrangement places no join table, so among tables it is of use only when nothing has a place.
    return (
      picture.boxes.size - rects.size > 2 * rects.size + 1 &&
      (!this.viewOf().physical || rects.size === 0) &&
      unfoldedFamilies(this.previous.picture, picture).length === 0
    );
  }

  /** False if every box has a position. */
  placeMissing(): boolean {
    const { picture, rects } = this.living;
    if (picture.boxes.size === rects.size) return false;
    const unfolded = placeUnfolded(picture, rects, unfoldedFamilies(this.previous.picture, picture));
    const positions = Object.keys(unfolded).length > 0 ? unfolded : placeMissing(picture, rects, this.target);
    const [at] = Object.values(positions);
    if (!at) return false;
    if (!this.positions.areOwn) {
      this.move(positions);
      return true;
    }
    // A new box is no reason to give up the saved positions for the view's own.
    const { diagramId, focus } = this.viewOf();
    this.positions.add(positions);
    if (!focus)
      this.editor.getState().amend((design) => withMissingPlaced(design, diagramId, at, boundsOf(rects.values())));
    this.refresh();
    return true;
  }

  /** Makes room for what the last edit unfolded or joined, and gives the ids of the families that unfolded. */
  completeEdit(before: Placement, former: Design): Id[] {
    if (this.isSaving) return [];
    const { design } = this.editor.getState();
    const followed = withClosedGroupsFollowed(former, design, this.viewOf().diagramId);
    if (followed !== design) this.save(undefined, () => followed);
    const { picture, rects } = this.living;
    const families = unfoldedFamilies(before.picture, picture);
    if (families.length > 0) this.move(placeUnfolded(picture, rects, families));
    else this.move(afterJoining(before, picture));
    return families.map(({ id }) => id);
  }

  drop(dropped: ReadonlyMap<Id, Rect>): void {
    const { design } = this.editor.getState();
    const { physical, focus, diagramId } = this.viewOf();
    if (physical) {
      this.move(this.withSubclasses(dropped), "Move");
      return;
    }
    const change = focus ? undefined : regroupingOf(this.living, dropped);
    const regroup: Edit = (current) =>
      change
        ? withClosedGroupsFollowed(current, moveToGroup(current, diagramId, change.ids, change.groupId), diagramId)
        : current;
    const picture = change ? draw(regroup(design), this.viewpoint) : this.living.picture;
    const positions = afterDrop({ picture, rects: this.living.rects }, dropped);
    this.move(change ? { ...positionsOf(dropped), ...positions } : positions, "Move", regroup);
  }

  /** Gives the function that puts the arrangement in place. */
  async arrange(label: string | undefined, prepare?: Preparation): Promise<() => void> {
    const [{ design }, viewpoint] = [this.editor.getState(), { ...this.viewpoint, physical: false }];
    const { diagramId, focusIds } = viewpoint;
    const prepared = prepare && !focusIds ? prepare(design, diagramId) : design;
    const positions = await arrangeInWorker(draw(prepared, viewpoint));
    if (focusIds) return () => this.move(positions);
    const [was, { groups, detail }] = [sheetOf(design, diagramId), sheetOf(prepared, diagramId)];
    return () =>
      this.save(label, (current) => {
        const grouped = groups && groups !== was.groups ? setGroups(current, diagramId, groups) : current;
        const shown = setShown(grouped, diagramId, { detail: viewpoint.detail ?? detail });
        return withPositions(shown, viewpoint, positions, false);
      });
  }

  private get viewpoint(): Viewpoint {
    return viewpointOf(this.editor.getState().design, this.viewOf());
  }

  /** A move saves the picture as it is seen, in its detail and with its groups open or closed. */
  private move(positions: Record<Id, Position>, label?: string, then: Edit = (design) => design): void {
    const [view, { viewpoint }] = [this.viewOf(), this];
    if (Object.keys(positions).length === 0) return;
    if (view.focus) {
      this.positions.add(positions);
      this.refresh();
      return;
    }
    const seen = this.positions.areOwn ? this.positions.of(this.editor.getState().design, view) : {};
    this.save(label, (design) => then(withPositions(design, viewpoint, { ...seen, ...positions })));
  }

  /** With a label, it is a step of undo of its own. */
  private save(label: string | undefined, edit: Edit): void {
    const wasSaving = this.isSaving;
    this.isSaving = true;
    try {
      if (label) this.editor.getState().edit(label, edit);
      else this.editor.getState().amend(edit);
    } finally {
      this.isSaving = wasSaving;
    }
  }

  /** A table stands for a whole family, which has to stay together. */
  private withSubclasses(dropped: ReadonlyMap<Id, Rect>): Record<Id, Position> {
    const { design } = this.editor.getState();
    const [{ lineage }, known] = [cachedCompilation(design), this.positions.of(design, this.viewOf())];
    const moved = positionsOf(dropped);
    for (const [id, { x, y }] of dropped) {
      const [model, was] = [lineage.model(id), known[id]];
      for (const subclass of model ? lineage.descendantsOf(model) : []) {
        const at = known[subclass.id];
        if (at && was) moved[subclass.id] = { x: at.x + x - was.x, y: at.y + y - was.y };
      }
    }
    return moved;
  }
}
