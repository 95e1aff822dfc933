import { createStore, type StoreApi } from "zustand/vanilla";
import type { EditorState, EditorStore } from "@/components/editor/store";
import type { Position } from "@/lib/design/design";
import { diagramOf } from "@/lib/design/edit/sheets";
import { messageOf } from "@/lib/design/error";
import type { Id } from "@/lib/design/id";
import { itemIdOf } from "@/lib/design/place";
import { closedGroupOf } from "@/lib/layout/areas";
import { type Rect, snap } from "@/lib/layout/geometry";
import { openingDetail, readyToArrange, withSubjectAreas } from "@/lib/layout/opening";
import type { Placement } from "@/lib/layout/picture";
import { movingWith } from "@/lib/layout/place/moves";
import type { Line } from "@/lib/layout/routing/lines";
import { cachedCompilation } from "@/lib/schema/compile/cache";
import { BLANK, Placer, type Preparation } from "./placer";
import type { View } from "./view";
import { Routing } from "./workers/routing";

export interface SceneState extends Placement {
  view: View;
  lines: readonly Line[];
  /** The boxes that are being dragged, where they are now. */
  dragged: ReadonlyMap<Id, Rect>;
  isArranging: boolean;
  failure?: string;
  /** The last request to bring the picture, or some boxes and areas of it, into view. Each is a new object. */
  framing?: { ids?: Id[] };
  /** The box on which a new field is being typed, or the type of the field `fieldId`. */
  typing?: { boxId: Id; fieldId?: Id };

  /** Keeps the scene in step with the editor until the returned function is called. */
  start(): () => void;
  look(changes: Partial<View>): void;
  /** Closes or opens groups where they stand. */
  setClosed(groupIds: Id[], closed: boolean): void;
  /** Brings boxes into view, out of any closed group that holds them. */
  show(ids: Id[]): void;
  arrange(): Promise<void>;
  /** Puts subject areas in the place of the diagram's groups, and arranges it. */
  findAreas(): Promise<void>;
  typeOn(typing: SceneState["typing"]): void;
  /** Where the next box without a position should land. */
  aim(at: Position): void;
  /** The part of the picture whose lines are to be routed first. */
  favour(window: Rect): void;
  /** The id of a group stands for its members. */
  drag(ids: Id[], by: Position): void;
  drop(): void;
}

export type SceneStore = StoreApi<SceneState>;

/** The picture of a design, with each box placed and each line routed. */
export function createScene(editor: EditorStore): SceneStore {
  return createStore<SceneState>((set, get) => {
    const routing = new Routing((lines) => set({ lines }));
    const placer = new Placer(editor, () => get().view, refresh);
    let arrangements = 0;

    function refresh(): void {
      const { isArranging, failure } = get();
      placer.redraw();
      if (!isArranging && placer.isMostlyNew && !failure) void arrangeAll(undefined, readyToArrange);
      // Placing brings us here again.
      else if (!isArranging && placer.placeMissing()) return;
      const whole = placer.withGhosts();
      set({ ...whole, lines: routing.update(whole.picture, whole.rects) });
    }

    /** Without a label it is a diagram's first arrangement, and no step of undo. */
    async function arrangeAll(label?: string, prepare?: Preparation): Promise<void> {
      const ticket = ++arrangements;
      const { view } = get();
      set({ isArranging: true, failure: undefined, ...(!label && { view: { ...view, openingDetail: undefined } }) });
      try {
        const finish = await placer.arrange(label, prepare);
        if (ticket === arrangements) finish();
      } catch (error) {
        set({ failure: `The diagram could not be arranged. ${messageOf(error)}` });
      }
      if (ticket !== arrangements) return;
      set({ isArranging: false });
      refresh();
      set({ framing: {} });
    }

    function chooseOpeningDetail(): void {
      const { view } = get();
      set({ view: { ...view, openingDetail: openingDetail(editor.getState().design, view.diagramId) } });
    }

    function openGroupsOf(ids: Id[]): void {
      const { lineage } = cachedCompilation(editor.getState().design);
      const groupIds = ids.flatMap((id) => {
        const model = lineage.model(id);
        return closedGroupOf(get().picture, (model && lineage.baseOf(model)?.id) ?? id) ?? [];
      });
      if (groupIds.length > 0) lookAtGroups(groupIds, false);
    }

    function lookAtGroups(groupIds: Id[], closed: boolean): void {
      const changed = Object.fromEntries(groupIds.map((id) => [id, closed]));
      get().look({ closed: { ...get().view.closed, ...changed } });
    }

    function follow(now: EditorState, previous: EditorState): void {
      const { design, marks, past, future, revealed, selection } = now;
      if (selection.ids[0] !== get().typing?.boxId && get().typing) set({ typing: undefined });
      if (design === previous.design) {
        if (placer.attend(get().typing?.boxId) || marks !== previous.marks) refresh();
        if (revealed && revealed !== previous.revealed) openGroupsOf([itemIdOf(revealed) ?? ""]);
        return;
      }
      const [before, { diagramId }] = [placer.living, get().view];
      if (diagramId !== undefined && !diagramOf(design, diagramId)) get().look({ diagramId: undefined });
      else refresh();
      const isAllNew = before.rects.size > 1 && ![...before.rects.keys()].some((id) => placer.living.rects.has(id));
      if (isAllNew) set({ framing: {} });
      // Only this tab's own edits move other boxes or the camera: an undo or another tab's edit brings its own positions.
      if (past.at(-1)?.before !== previous.design || future.length > 0) return;
      const unfoldedIds = placer.completeEdit(before, previous.design);
      if (unfoldedIds.length > 0) set({ framing: { ids: unfoldedIds } });
    }

    return {
      ...BLANK,
      view: {},
      lines: [],
      dragged: BLANK.rects,
      isArranging: false,

      start() {
        const unsubscribe = editor.subscribe(follow);
        chooseOpeningDetail();
        refresh();
        set({ framing: {} });
        return () => {
          unsubscribe();
          routing.stop();
        };
      },
      look(changes) {
        const isElsewhere = "diagramId" in changes || "focus" in changes;
        if (isElsewhere) {
          placer.living = BLANK;
          arrangements += 1;
        }
        const left = "diagramId" in changes ? { detail: undefined, closed: undefined } : {};
        set({
          view: { ...get().view, ...left, ...(isElsewhere && { focus: undefined }), ...changes },
          ...(isElsewhere && { isArranging: false }),
        });
        if ("diagramId" in changes) chooseOpeningDetail();
        refresh();
        if (isElsewhere || "detail" in changes) set({ framing: {} });
      },
      setClosed(groupIds, closed) {
        const hidden = new Set(closed ? movingWith(groupIds, get().picture) : []);
        const { selection, select } = editor.getState();
        if (selection.ids.some((id) => hidden.has(id))) select([]);
        lookAtGroups(groupIds, closed);
        set({ framing: closed ? {} : { ids: groupIds } });
      },
      show(ids) {
        openGroupsOf(ids);
        set({ framing: { ids } });
      },
      arrange: () => arrangeAll("Arrange"),
      findAreas() {
        set({ view: { ...get().view, closed: undefined } });
        return arrangeAll("Find subject areas", withSubjectAreas);
      },
      typeOn(typing) {
        set({ typing });
        if (placer.attend(typing?.boxId)) refresh();
      },
      aim(at) {
        placer.target = at;
      },
      favour: (window) => routing.favour(window),
      drag(ids, by) {
        const { picture, rects } = placer.living;
        const moved = movingWith(ids, picture).flatMap((id): [Id, Rect][] => {
          const rect = rects.get(id);
          return rect ? [[id, { ...rect, x: snap(rect.x + by.x), y: snap(rect.y + by.y) }]] : [];
        });
        set({ dragged: new Map(moved) });
      },
      drop() {
        placer.drop(get().dragged);
        set({ dragged: BLANK.rects });
      },
    };
  });
}
