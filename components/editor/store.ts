import { createStore, type StoreApi } from "zustand/vanilla";
import type { Choice } from "@/components/ui";
import type { Design, Position } from "@/lib/design/design";
import type { Edit } from "@/lib/design/edit/revise";
import type { Id } from "@/lib/design/id";
import { type Conflict, reconcile } from "@/lib/design/merge/conflict";
import { mergeByValue } from "@/lib/design/merge/values";
import { itemIdOf, type Place } from "@/lib/design/place";
import { shareUnchanged } from "@/lib/design/same";
import { followedEdit, outcomeOf } from "@/lib/schema/consequences";
import { followRenames } from "@/lib/schema/renames";
import type { Subject } from "@/lib/upgrade/plan";

const UNDO_STEPS = 200;

export interface Selection {
  /** Models, enums, definitions and notes. */
  ids: Id[];
  /** A field, association, index or constraint of the one selected model, a column that it derives, or an enum's label. */
  memberId?: Id;
}

/** What the editor is asking of the user: one dialog, menu or field at a time. */
export type Prompt =
  | { kind: "palette" | "shortcuts" | "addField" | "inspect" }
  /** A part that `isNew` has only a placeholder for a name, which no database ever had. */
  | { kind: "rename"; id: Id; isNew?: boolean }
  | { kind: "delete"; ids: Id[] }
  /** An edit that waits, since it would lose or change more than it is about. */
  | { kind: "confirm"; label: string; consequences: string[]; proceed(): void }
  /** A step of a command, such as the target of a new association. */
  | { kind: "choose"; label: string; choices: Choice[] }
  /** A refactoring that needs a form: which fields go into a new model, or which values an enum or subclasses are made of. */
  | { kind: "extract"; modelId: Id; fieldId?: Id }
  | { kind: "values"; into: "enum" | "subclasses"; modelId: Id; fieldId: Id }
  | { kind: "rows"; modelId: Id }
  | { kind: "dataSteps"; stepId?: Id }
  | { kind: "notice"; text: string }
  | { kind: "connect"; fromId: Id; toId: Id; at: Position }
  | { kind: "menu"; menu: "selection" | "canvas"; at: Position };

/** Where a change shows on the canvas, and whether it undoes one that was made by hand. */
export interface Mark extends Subject {
  undoesHandChange?: boolean;
}

interface HistoryStep {
  label: string;
  before: Design;
  after: Design;
  selection: Selection;
  typing?: string;
}

export interface EditorState {
  /** Never changed in place. Parts that an edit left alone are the same objects as before. */
  design: Design;
  selection: Selection;
  /** What a plan would change, as shown on the canvas. */
  marks: Mark[];
  /** The earlier version that the marks compare the design with, if they are not a plan's. */
  compared?: Design;
  /** The last request to bring a place into view. Each is a new object. */
  revealed?: Place;
  prompt?: Prompt;
  past: HistoryStep[];
  future: HistoryStep[];
  /** What the last undo or redo left as it was, since it has been changed elsewhere. */
  obstacles: Conflict[];

  /**
   * Makes one step of undo, with all that follows from the edit. If it has consequences it asks first.
   * Edits in a row with the same `typing` key are one step, and never ask: each starts again from the design before the
   * first, so the names passed on the way leave no trace.
   */
  edit(label: string, edit: Edit, typing?: string): void;
  /** As `edit`, for one whose consequences the user has seen. */
  commit(label: string, edit: Edit): void;
  /** Notes how to finish an edit that waits for a pause in the typing. */
  defer(finish: () => void): void;
  /** Finishes it now, before the design is merged or saved or the page is left. */
  settle(): void;
  /** Puts another design in its place as one step of undo, as it is: an import, a restored version. */
  replace(label: string, design: Design): void;
  /** Takes a design from outside, such as another tab's edit, with no step of undo. */
  receive(design: Design): void;
  /** Completes the last step of undo, as when the box of a new model gets its place. */
  amend(edit: Edit): void;
  undo(): void;
  redo(): void;
  select(ids: Id[], memberId?: Id): void;
  /** Selects the place and brings it into view. */
  reveal(place: Place): void;
  setMarks(marks: Mark[], compared?: Design): void;
  ask(prompt: Prompt | undefined): void;
}

export type EditorStore = StoreApi<EditorState>;

export function createEditorStore(initial: Design): EditorStore {
  return createStore<EditorState>((set, get) => {
    const record = (step: HistoryStep, earlier: HistoryStep[]): void =>
      set({ design: step.after, past: [...earlier.slice(1 - UNDO_STEPS), step], future: [] });

    /** Takes back only the step's own changes, so that what came from outside since then stays. */
    const travel = (from: Design, to: Design): Pick<EditorState, "design" | "obstacles"> => {
      if (get().design === from) return { design: to, obstacles: [] };
      const { design, conflicts } = reconcile(from, to, get().design, followRenames);
      return { design: shareUnchanged(get().design, design), obstacles: conflicts };
    };
    let deferred: (() => void) | undefined;

    return {
      design: initial,
      selection: { ids: [] },
      marks: [],
      past: [],
      future: [],
      obstacles: [],

      edit(label, edit, typing) {
        const { design, past, selection } = get();
        const last = past.at(-1);
        const continues = typing !== undefined && last?.typing === typing && last.after === design;
        const before = continues ? last.before : design;
        const { design: after, consequences } =
          typing === undefined
            ? outcomeOf(before, edit(before))
            : { design: followedEdit(before, edit(before)), consequences: [] };
        if (consequences.length > 0) {
          const texts = [...new Set(consequences.map(({ text }) => text))];
          set({ prompt: { kind: "confirm", label, consequences: texts, proceed: () => get().commit(label, edit) } });
          return;
        }
        const earlier = continues ? past.slice(0, -1) : past;
        if (after !== before) record({ label, before, after, selection, typing }, earlier);
        else if (continues) set({ design: before, past: earlier });
      },
      commit(label, edit) {
        const { design, replace } = get();
        replace(label, outcomeOf(design, edit(design)).design);
      },
      defer(finish) {
        deferred = finish;
      },
      settle: () => deferred?.(),
      replace(label, next) {
        const { design, past, selection } = get();
        const after = shareUnchanged(design, next);
        if (after !== design) record({ label, before: design, after, selection }, past);
      },
      receive(next) {
        const { design, past } = get();
        const [after, last] = [shareUnchanged(design, next), past.at(-1)];
        // Typing goes on as one step, which now starts from the others' edits.
        const start = last?.typing !== undefined && last.after === design && mergeByValue(design, after, last.before);
        const goesOn = last && start && start.conflicts.length === 0;
        set({ design: after, past: goesOn ? [...past.slice(0, -1), { ...last, before: start.design, after }] : past });
      },
      amend(edit) {
        const { design, past } = get();
        const [after, last] = [edit(design), past.at(-1)];
        set({ design: after, past: last?.after === design ? [...past.slice(0, -1), { ...last, after }] : past });
      },
      undo() {
        const { past, future } = get();
        const step = past.at(-1);
        if (!step) return;
        set({
          ...travel(step.after, step.before),
          selection: step.selection,
          past: past.slice(0, -1),
          future: [...future, step],
        });
      },
      redo() {
        const { past, future } = get();
        const step = future.at(-1);
        if (step) set({ ...travel(step.before, step.after), past: [...past, step], future: future.slice(0, -1) });
      },
      select: (ids, memberId) => set({ selection: { ids, memberId } }),
      reveal(place) {
        const id = itemIdOf(place);
        set({ selection: { ids: id === undefined ? [] : [id], memberId: place.memberId }, revealed: { ...place } });
      },
      setMarks: (marks, compared) => set({ marks, compared }),
      ask: (prompt) => set({ prompt }),
    };
  });
}
