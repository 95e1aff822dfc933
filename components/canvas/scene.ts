import { createStore, type StoreApi } from "zustand/vanilla";
import type { EditorStore } from "@/components/editor/store";
import type { Design, Position } from "@/lib/design/design";
import { diagramOf, moveBoxes, sheetOf } from "@/lib/design/edit/sheets";
import { messageOf } from "@/lib/design/error";
import type { Id } from "@/lib/design/id";
import { draw, neighbourhoodOf } from "@/lib/layout/draw";
import { makeRoom, placeMissing } from "@/lib/layout/free-space";
import { type Rect, snap } from "@/lib/layout/geometry";
import { type Detail, type Picture, rectsOf } from "@/lib/layout/picture";
import { type Line, Router } from "@/lib/layout/routing/router";
import { arrangeInWorker } from "./arrangement";

/** How this tab looks at the design. None of it is saved with the design. */
export interface View {
  diagramId?: Id;
  /** Left out, detail follows the zoom. */
  detail?: Detail;
  physical?: boolean;
  /** Only the models within `depth` links of these, drawn close together for as long as it lasts. */
  focus?: { modelIds: Id[]; depth: number };
}

export interface SceneState {
  view: View;
  picture: Picture;
  rects: ReadonlyMap<Id, Rect>;
  lines: Line[];
  /** The boxes that are being dragged, where they are now. */
  dragged: ReadonlyMap<Id, Rect>;
  isArranging: boolean;
  failure?: string;
  /** Goes up whenever the whole picture should be brought into view. */
  fits: number;

  /** Keeps the scene in step with the editor until the returned function is called. */
  start(): () => void;
  look(changes: Partial<View>): void;
  arrange(): Promise<void>;
  /** Where the next box without a position should land. */
  aim(at: Position): void;
  drag(ids: Id[], by: Position): void;
  drop(): void;
}

export type SceneStore = StoreApi<SceneState>;

/** In milliseconds. Lines are routed in slices between frames, after a first one that is enough for a small picture. */
const ROUTING = { first: 8, small: 120, slice: 6, publish: 1500 };
const NOTHING: ReadonlyMap<Id, Rect> = new Map();

/** The picture of a design, with each box placed and each line routed. */
export function createScene(editor: EditorStore): SceneStore {
  const router = new Router();
  let focusPositions: Record<Id, Position> = {};
  let target: Position = { x: 0, y: 0 };
  let drawnFrom: unknown[] = [];
  let routing: ReturnType<typeof setTimeout> | undefined;
  let arrangements = 0;

  return createStore<SceneState>((set, get) => {
    const focusIdsOf = (design: Design, { focus }: View): Id[] | undefined =>
      focus && neighbourhoodOf(design, focus.modelIds, focus.depth);

    function pictureOf(design: Design): Picture {
      const { view, picture } = get();
      const { notes, groups } = sheetOf(design, view.diagramId);
      const sources = [
        view,
        design.models,
        design.enums,
        design.layout.unfoldedIds,
        notes,
        groups,
        diagramOf(design, view.diagramId)?.modelIds,
      ];
      if (sources.every((source, place) => source === drawnFrom[place])) return picture;
      drawnFrom = sources;
      return draw(design, { ...view, focusIds: focusIdsOf(design, view) }, picture);
    }

    function refresh(): void {
      const { design } = editor.getState();
      const { view, isArranging, failure } = get();
      const picture = pictureOf(design);
      const rects = rectsOf(
        picture,
        view.focus ? focusPositions : sheetOf(design, view.diagramId).positions,
        get().rects,
      );
      const missing = picture.boxes.size - rects.size;
      if (missing > 0 && !isArranging) {
        set({ picture });
        // An arrangement places no join table, so among tables it is of use only when nothing has a place.
        const isMostlyNew = missing > 2 * rects.size + 1 && (!view.physical || rects.size === 0);
        if (isMostlyNew && !failure) void arrangeAll(false);
        else {
          // This changes the design, which brings us here again.
          place(placeMissing(picture, rects, target), false);
          return;
        }
      }
      router.update(picture, rects);
      router.work(picture.links.length < 200 ? ROUTING.small : ROUTING.first);
      set({ picture, rects, lines: router.lines });
      routeOn(performance.now());
    }

    function routeOn(published: number): void {
      clearTimeout(routing);
      if (router.isDone) return;
      routing = setTimeout(() => {
        router.work(ROUTING.slice);
        const isDue = router.isDone || performance.now() - published > ROUTING.publish;
        if (isDue) set({ lines: router.lines });
        routeOn(isDue ? performance.now() : published);
      }, ROUTING.slice);
    }

    /** With a label, it is a step of undo of its own. */
    function place(positions: Record<Id, Position>, label: string | false, keepsOthers = true): void {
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

    async function arrangeAll(isAsked: boolean): Promise<void> {
      const { design } = editor.getState();
      const { view } = get();
      const ticket = ++arrangements;
      set({ isArranging: true, failure: undefined });
      try {
        // Positions serve every detail and the tables' view, so they are made for models at their full size.
        const isFull = !view.physical && (view.detail ?? "all") === "all";
        const full = isFull
          ? get().picture
          : draw(design, { diagramId: view.diagramId, focusIds: focusIdsOf(design, view) });
        const positions = await arrangeInWorker(full);
        if (ticket === arrangements) place(positions, isAsked && "Arrange", false);
      } catch (error) {
        set({ failure: `The diagram could not be arranged. ${messageOf(error)}` });
      }
      if (ticket !== arrangements) return;
      set({ isArranging: false });
      refresh();
      set({ fits: get().fits + 1 });
    }

    return {
      view: {},
      picture: { boxes: new Map(), links: [], areas: [] },
      rects: NOTHING,
      lines: [],
      dragged: NOTHING,
      isArranging: false,
      fits: 0,

      start() {
        const unsubscribe = editor.subscribe(({ design, past, future }, previous) => {
          if (design === previous.design) return;
          const {
            view: { diagramId, detail, physical },
            rects,
          } = get();
          if (diagramId !== undefined && !diagramOf(design, diagramId)) get().look({ diagramId: undefined });
          else refresh();
          const isAllNew = rects.size > 1 && ![...rects.keys()].some((id) => get().rects.has(id));
          if (isAllNew) set({ fits: get().fits + 1 });
          // Only this tab's own edits push boxes aside: an undo or another tab's edit brings its own positions.
          const isOwnEdit = past.at(-1)?.before === previous.design && future.length === 0;
          const pushed = isOwnEdit && !physical && (detail ?? "all") === "all" ? makeRoom(rects, get().rects) : {};
          if (Object.keys(pushed).length > 0) place(pushed, false);
        });
        refresh();
        set({ fits: get().fits + 1 });
        return () => {
          unsubscribe();
          clearTimeout(routing);
        };
      },
      look(changes) {
        const isElsewhere = "diagramId" in changes || "focus" in changes;
        if (isElsewhere) {
          focusPositions = {};
          arrangements += 1;
        }
        set({
          view: { ...get().view, ...(isElsewhere && { focus: undefined }), ...changes },
          ...(isElsewhere && { isArranging: false }),
        });
        refresh();
        if (isElsewhere) set({ fits: get().fits + 1 });
      },
      arrange: () => arrangeAll(true),
      aim(at) {
        target = at;
      },
      drag(ids, by) {
        const moved = ids.flatMap((id): [Id, Rect][] => {
          const rect = get().rects.get(id);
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
