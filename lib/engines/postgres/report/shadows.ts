import { listed } from "../../../design/inflection";
import { displayName } from "../../../schema/schema";
import type { Hazard } from "../../../upgrade/plan";
import type { Planned } from "../plan";
import { strongerOf } from "../plan/locks/modes";
import { isWidening } from "../plan/parts/types";
import { hasUpdateTriggers, preparationsFor } from "../plan/shadow/prepare";
import type { Swap } from "../plan/shadow/shadow";
import { swapLocks, swapStatements } from "../plan/shadow/swap";
import { joinStatements } from "../plan/statements/statements";
import type { Step } from "../plan/steps/step";
import type { Locking } from "./locks";

/** The first step shows all that comes before the swap, too. */
export function swapSql(planned: Planned, swap: Swap): [Step, string][] {
  const before = preparationsFor(planned, swap).flatMap(({ statements }) => statements);
  return [...swapStatements(planned, swap)].map(([step, own], place) => [
    step,
    joinStatements(place === 0 ? [...before, ...own] : own),
  ]);
}

/** What a step locks and does, where it goes through a second column. */
export function shadowLocking(step: Step, swap: Swap, planned: Planned): Locking | undefined {
  const shadow = swap.shadows.find((one) => one.step === step);
  if (!shadow && !swap.twins.some(({ madeBy }) => madeBy === step)) return undefined;
  const locks = swapLocks(planned, swap, step);
  const tables = locks.filter(({ kind }) => kind !== "sequence");
  const lock = tables.map(({ mode }) => mode).reduce(strongerOf);
  const moments = `It takes ${lock} on ${listed(tables.map(({ relation }) => displayName(relation)))} for a few moments.`;
  const stated = {
    lock,
    locks: locks.map(({ relation, mode }) => ({ relation: displayName(relation), mode })),
    stalls: false,
  };
  if (!shadow)
    return {
      ...stated,
      hazards: [{ kind: "scan", message: `It is built beforehand, while reads and writes go on. ${moments}` }],
    };
  const { change } = step;
  const name = displayName(shadow.table);
  const mayRefuse = change.kind === "retype" && (change.source || !isWidening(change.from.type, change.column.type));
  const hazards: (Hazard | false)[] = [
    {
      kind: "scan",
      message: `Fills a second column of ${name} in batches and builds its indexes and keys, while reads and writes go on. Then the two are swapped. ${moments}`,
    },
    hasUpdateTriggers(planned, shadow.table) && {
      kind: "lock",
      message: `The triggers of ${name} do not fire for the batches. To keep them from it, each batch holds up writers for its moment.`,
    },
    !!mayRefuse && {
      kind: "note",
      message: "From the first batch on, a write whose value does not convert is refused.",
    },
    {
      kind: "sideEffect",
      message: `${shadow.column.name} moves to the end of ${name}, which matters to SELECT * and to an INSERT that names no columns.`,
    },
  ];
  return { ...stated, hazards: hazards.filter((hazard) => hazard !== false) };
}
