import { type DefaultPrivileges, qualifiedName } from "../../../schema/schema";
import { Alignment } from "../plan/live/alignment";
import { type Naming, renamedMove } from "../plan/steps/move";
import type { Step } from "../plan/steps/step";
import { rolesOf } from "../plan/touched/change-parts";
import {
  columnPart,
  enumPart,
  memberPart,
  type Part,
  PartSet,
  partKey,
  renamedPart,
  tablePart,
} from "../plan/touched/part";
import type { Touch, Undo } from "./entry";
import { renamesBetween, type StartingPoint } from "./starting-point";

/**
 * What it takes to undo the steps that have begun, together with the runs before this one.
 * `before` covers the whole plan, since a later run may finish it and could no longer tell how things were.
 */
export function undoOf(
  start: StartingPoint,
  { begun, done }: Record<"begun" | "done", ReadonlySet<Step>>,
): Pick<Undo, "before" | "touched" | "defaults" | "pending" | "moves"> {
  const { planned, touches } = start;
  const steps = planned.steps.filter((step) => begun.has(step));
  const own = steps.flatMap((step) =>
    touches.reachedBy(step).map((part, place): Touch => {
      const was = start.was(part);
      const isDrop = step.change.kind === "dropTable" || step.change.kind === "dropColumn";
      return { part, was, ...(was && isDrop && place === 0 && !step.role && { isGone: true }) };
    }),
  );
  const all = [...earlierTouches(start, steps), ...own];
  const gone = new PartSet(all.flatMap(({ part, isGone }) => (isGone ? part : [])));
  const made = new PartSet(all.flatMap(({ part, was }) => (was || part.property || part.member ? [] : part)));
  const matters = ({ part, was }: Touch): boolean => {
    if (part.property === "name") return was !== undefined && !gone.covers(part) && nameIn(part) !== nameIn(was);
    // All else of what was made goes with it.
    return was !== undefined || part.property === "values" || !(part.property || (part.member && made.covers(part)));
  };
  const keyOf = ({ part, was, isGone }: Touch): string => JSON.stringify([partKey(part), was && partKey(was), isGone]);
  const moves = [...(start.earlier?.moves ?? []), ...movesOf(start, steps)];
  return {
    before: start.schemaAround(
      planned.steps.flatMap((step) =>
        touches.reachedBy(step).flatMap((part) => start.was({ object: part.object }) ?? []),
      ),
    ),
    touched: [...new Map(all.filter(matters).map((touch) => [keyOf(touch), touch])).values()],
    defaults: [
      ...steps.flatMap(({ change }) => {
        if (change.kind !== "setAccess" || change.on.kind !== "defaults") return [];
        const { on, creator, schema } = change.on.defaults;
        const was = findDefaults(planned.original.defaultPrivileges, change.on.defaults) ?? { on, creator, schema };
        return { was, roles: rolesOf(change) };
      }),
      ...(start.earlier?.defaults ?? []),
    ],
    ...(moves.length > 0 && { moves }),
    pending: planned.steps.flatMap((step) =>
      done.has(step) || step.undoes === "handChange" ? [] : touches.meantBy(step),
    ),
  };
}

function movesOf(start: StartingPoint, steps: Step[]): NonNullable<Undo["moves"]> {
  const naming: Naming = {
    table: (table) => qualifiedName({ ...table, ...start.was(tablePart(table))?.object }),
    column: (table, name) => start.was(columnPart(table, name))?.member?.name ?? name,
  };
  return steps.flatMap(({ change }) =>
    change.kind === "moveRows" && change.stage === (change.move.kind === "key" ? "keys" : "rows")
      ? { place: start.placeOf(change), move: renamedMove(change.move, naming), isWhole: change.isWhole }
      : [],
  );
}

export function findDefaults(all: DefaultPrivileges[] = [], like: DefaultPrivileges): DefaultPrivileges | undefined {
  return all.find(({ on, creator, schema }) => on === like.on && creator === like.creator && schema === like.schema);
}

function nameIn({ object, member }: Part): string {
  return member?.name ?? partKey({ object });
}

/** In the names that these steps leave. */
function earlierTouches({ planned, touches, earlier }: StartingPoint, steps: Step[]): Touch[] {
  if (!earlier) return [];
  const renamed = steps.flatMap(({ change }): Part[] => {
    if (change.kind !== "rename" || change.purpose === "detour") return [];
    const { object, to, owner = to } = change;
    if (object === "table" || object === "enum") return [object === "table" ? tablePart(to) : enumPart(to)];
    if (object === "label") return [memberPart(enumPart(owner), "labels", to.name)];
    return object === "column" ? [columnPart(owner, to.name)] : [];
  });
  const forward = new Alignment(
    planned.original,
    renamesBetween(renamed.map((part) => [touches.inLiveNames(part), part])),
  );
  return earlier.touched.map((touch) => (touch.isGone ? touch : { ...touch, part: renamedPart(forward, touch.part) }));
}
