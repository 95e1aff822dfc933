import type { Origin } from "../../../../schema/schema";
import type { Undone, WayOut } from "../../../../upgrade/plan";
import type { Change } from "./change";

/** One change, in its place among the others. It is frozen: what a probe learns comes back as an `Amendment`. */
export interface Step {
  /** The same in every plan that has this change. */
  readonly id: string;
  readonly change: Readonly<Change>;
  /** One line, in the model's words. */
  readonly summary: string;
  readonly origin?: Origin;
  readonly destructive: boolean;
  readonly undoes?: Undone;
  readonly role?: Role;
  /** A condition that no row met in the preview. It is tested again under the table's lock. */
  readonly mustStayFalse?: string;
  /** Its values stay equal but are written differently, so a copy is kept for a revert though it needs no approval. */
  readonly keepsCopy?: true;
  /** These run first. While one is held, so is this step. */
  readonly needs: readonly Step[];
  /** These run with it or not at all, in any order. */
  readonly partners: readonly Step[];
}

/**
 * - `lift` and `putBack` are the halves of something unchanged that stands in the way of another step.
 * - `old` and `new` are the halves of a replacement.
 * - `leftover` clears what an interrupted low-lock upgrade left.
 */
export type Role = "lift" | "putBack" | "old" | "new" | "leftover";

/** What only the server or the rows can tell of a step. */
export interface Amendment {
  /** It would touch no row, so it is left out. */
  isIdle?: boolean;
  destructive?: boolean;
  undoes?: Undone;
  mustStayFalse?: string;
  keepsCopy?: true;
  /** The same change, with what was learned. */
  change?: Change;
}

/** A change that cannot be made, whatever the rows hold. One that belongs to a step counts only when the step is to run. */
export interface Obstacle {
  message: string;
  stepId?: string;
  origin?: Origin;
  wayOut?: WayOut;
}

type Unlinked = Omit<Step, "needs" | "partners"> & {
  needs: Iterable<{ id: string }>;
  partners: Iterable<{ id: string }>;
};

/** The one place where steps are made. They keep their order, and lose their links to any that is not among them. */
export function freezeSteps(given: readonly Unlinked[]): readonly Step[] {
  const made = given.map((from) => {
    const step = { ...from, change: Object.freeze(from.change), needs: [] as Step[], partners: [] as Step[] };
    return { from, step };
  });
  const byId = new Map(made.map(({ step }) => [step.id, step]));
  for (const { from, step } of made) {
    for (const links of ["needs", "partners"] as const) {
      step[links].push(...new Set([...from[links]].flatMap(({ id }) => byId.get(id) ?? [])));
      Object.freeze(step[links]);
    }
  }
  return Object.freeze(made.map(({ step }) => Object.freeze(step)));
}

/** The final steps, from the planned ones and their amendments by id. Those that needed an idle step need what it needed. */
export function amend(steps: readonly Step[], amendments: ReadonlyMap<string, Amendment>): readonly Step[] {
  const isIdle = ({ id }: Step): boolean => amendments.get(id)?.isIdle === true;
  const needsOf = ({ needs }: Step): Step[] => needs.flatMap((need) => (isIdle(need) ? needsOf(need) : need));
  return freezeSteps(
    steps.flatMap((step) => {
      const {
        change = step.change,
        destructive = false,
        undoes,
        mustStayFalse,
        keepsCopy,
      } = amendments.get(step.id) ?? {};
      if (isIdle(step)) return [];
      return {
        ...step,
        change,
        destructive: step.destructive || destructive,
        undoes,
        mustStayFalse,
        keepsCopy,
        needs: needsOf(step),
      };
    }),
  );
}
