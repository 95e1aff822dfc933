import { createStore, type StoreApi } from "zustand/vanilla";
import type { EditorStore } from "@/components/editor/store";
import type { Design, Position } from "@/lib/design/design";
import { diagramOf, moveBoxes, sheetOf } from "@/lib/design/edit/sheets";
import { messageOf } from "@/lib/design/error";
import type { Id } from "@/lib/design/id";
import { draw } from "@/lib/layout/draw";
import { makeRoom, placeMissing } from "@/lib/layout/free-space";
import { boundsOf, contains, type Rect, snap } from "@/lib/layout/geometry";
import { areaRect } from "@/lib/layout/picture";
import type { Line } from "@/lib/layout/routing/lines";
import { placeUnfolded, unfoldedFamilies } from "@/lib/layout/unfolding";
import { Drawing, type Placement, type View, viewpointOf } from "./drawing";
import { arrangeInWorker } from "./workers/arrangement";
import { Routing } from "./workers/routing";

export interface SceneState extends Placement {
  view: View;
  lines: readonly Line[];
  /** The boxes that are being dragged, where they are now. */
  dragged: ReadonlyMap<Id, Rect>;
  isArranging: boolean;
  failure?: string;
  /** The last request to bring the picture, or a part of it, into view. Each is a new object. */
  framing?: { part?: Rect };

  /** Keeps the scene in step with the editor until the returned function is called. */
  start(): () => void;
  look(changes: Partial<View>): void;
  arrange(): Promise<void>;
  /** Where the next box without a position should land. */
  aim(at: Position): void;
  /** The part of the picture whose lines are to be routed first. */
  favour(window: Rect): void;
  /** The id of a group stands for its models, and for the hubs and notes on it. */
  drag(ids: Id[], by: Position): void;
  drop(): void;
}

export type SceneStore = StoreApi<SceneState>;

const NOTHING: ReadonlyMap<Id, Rect> = new Map();
const BLANK: Placement = { picture: { boxes: new Map(), links: [], areas: [] }, rects: NOTHING };

/** The picture of a design, with each box placed and each line routed. */
export function createScene(editor: EditorStore): SceneStore {
  const drawing = new Drawing();
  /** Without the ghosts, which are never arranged, moved or saved. */
  let living = BLANK;
  let focusPositions: Record<Id, Position> = {};
  let target: Position = { x: 0, y: 0 };
  let arrangements = 0;

  return createStore<SceneState>((set, get) => {
    const routing = new Routing((lines) => set({ lines }));

    function refresh(): void {
      const { design } = editor.getState();
      const { view } = get();
      const before = living;
      living = drawing.placementOf(
        design,
        view,
        view.focus ? focusPositions : sheetOf(design, view.diagramId).positions,
      );
      const positions = missingPositions(before);
      // Placing changes the design, which brings us here again.
      if (positions) {
        place(positions);
        return;
      }
      const whole = drawing.withGhosts(living, editor.getState(), view);
      set({ ...whole, lines: routing.update(whole.picture, whole.rects) });
    }

    /** Where most boxes lack a position, it gives none and starts an arrangement. */
    function missingPositions(before: Placement): Record<Id, Position> | undefined {
      const { view, isArranging, failure } = get();
      const { picture, rects } = living;
      const missing = picture.boxes.size - rects.size;
      if (missing === 0 || isArranging) return undefined;
      const unfolded = placeUnfolded(picture, rects, unfoldedFamilies(before.picture, picture));
      // An arrangement places no join table, so among tables it is of use only when nothing has a place.
      const isMostlyNew = missing > 2 * rects.size + 1 && (!view.physical || rects.size === 0);
      if (unfolded || !isMostlyNew || failure) return unfolded ?? placeMissing(picture, rects, target);
      void arrangeAll();
      return undefined;
    }

    /** Only this tab's own edits move other boxes or the camera: an undo or another tab's edit brings its own positions. */
    function completeEdit(before: Placement): void {
      const { physical, detail = "all" } = get().view;
      const families = unfoldedFamilies(before.picture, living.picture);
      const grows = !physical && detail === "all" && families.length === 0;
      const moved = grows
        ? makeRoom(before.rects, living.rects)
        : placeUnfolded(living.picture, living.rects, families);
      if (moved && Object.keys(moved).length > 0) place(moved);
      const areas = families.flatMap((family) => areaRect(family, living.rects) ?? []);
      if (areas.length > 0) set({ framing: { part: boundsOf(areas) } });
    }

    /** With a label, it is a step of undo of its own. */
    function place(positions: Record<Id, Position>, label?: string, keepsOthers = true): void {
      const { focus, diagramId } = get().view;
      if (focus) {
        focusPositions = { ...focusPositions, ...positions };
        refresh();
        return;
      }
      const move = (design: Design): Design => moveBoxes(design, diagramId, positions, keepsOthers);
      if (label) editor.getState().edit(label, move);
      else editor.getState().amend(move);
    }

    async function arrangeAll(label?: string): Promise<void> {
      const { design } = editor.getState();
      const { view } = get();
      const ticket = ++arrangements;
      set({ isArranging: true, failure: undefined });
      try {
        // Positions serve every detail and the tables' view, so they are made for models at their full size.
        const isFull = !view.physical && (view.detail ?? "all") === "all";
        const full = isFull
          ? living.picture
          : draw(design, viewpointOf(design, { ...view, physical: false, detail: "all" }));
        const positions = await arrangeInWorker(full);
        if (ticket === arrangements) place(positions, label, false);
      } catch (error) {
        set({ failure: `The diagram could not be arranged. ${messageOf(error)}` });
      }
      if (ticket !== arrangements) return;
      set({ isArranging: false });
      refresh();
      set({ framing: {} });
    }

    return {
      ...BLANK,
      view: {},
      lines: [],
      dragged: NOTHING,
      isArranging: false,

      start() {
        const unsubscribe = editor.subscribe(({ design, marks, past, future }, previous) => {
          if (design === previous.design) {
            if (marks !== previous.marks) refresh();
            return;
          }
          const [before, { diagramId }] = [living, get().view];
          if (diagramId !== undefined && !diagramOf(design, diagramId)) get().look({ diagramId: undefined });
          else refresh();
          const isAllNew = before.rects.size > 1 && ![...before.rects.keys()].some((id) => living.rects.has(id));
          if (isAllNew) set({ framing: {} });
          if (past.at(-1)?.before === previous.design && future.length === 0) completeEdit(before);
        });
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
          focusPositions = {};
          living = BLANK;
          arrangements += 1;
        }
        set({
          view: { ...get().view, ...(isElsewhere && { focus: undefined }), ...changes },
          ...(isElsewhere && { isArranging: false }),
        });
        refresh();
        if (isElsewhere) set({ framing: {} });
      },
      arrange: () => arrangeAll("Arrange"),
      aim(at) {
        target = at;
      },
      favour: (window) => routing.favour(window),
      drag(ids, by) {
        const moved = withGroupContents(ids, living).flatMap((id): [Id, Rect][] => {
          const rect = living.rects.get(id);
          return rect ? [[id, { ...rect, x: snap(rect.x + by.x), y: snap(rect.y + by.y) }]] : [];
        });
        set({ dragged: new Map(moved) });
      },
      drop() {
        place(Object.fromEntries([...get().dragged].map(([id, { x, y }]) => [id, { x, y }])), "Move");
        set({ dragged: NOTHING });
      },
    };
  });
}

function withGroupContents(ids: Id[], { picture, rects }: Placement): Id[] {
  const groups = picture.areas.filter(({ id, colour }) => colour !== "family" && ids.includes(id));
  const contents = groups.flatMap((group) => {
    const ground = areaRect(group, rects);
    const guests = [...rects].filter(
      ([id, rect]) => ground && contains(ground, rect) && picture.boxes.get(id)?.kind !== "model",
    );
    return [...group.boxIds, ...guests.map(([id]) => id)];
  });
  return [...ids, ...contents];
}
