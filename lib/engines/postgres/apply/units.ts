import { nameKey, type QualifiedName } from "../../../schema/schema";
import type { LockMode } from "../../../upgrade/plan";
import { storedName } from "../bridge-mark";
import { copyAhead, copyInBatches, copyUnderLock } from "../journal/kept/statements";
import type { PlannedCopy } from "../journal/kept/ways";
import { descendantsIn } from "../plan/live/descendants";
import { locksOf } from "../plan/locks";
import { strongerOf } from "../plan/locks/modes";
import { type Batch, partnerGroups } from "../plan/schedule";
import { preparationsFor } from "../plan/shadow/prepare";
import type { Shadow, Swap } from "../plan/shadow/shadow";
import { swapLocks, swapStatements } from "../plan/shadow/swap";
import { inBatches } from "../plan/statements/batches";
import { guardStatements } from "../plan/statements/guard";
import { seeingEveryRow } from "../plan/statements/row-security";
import type { Stage } from "../plan/statements/stage";
import { statementsOf } from "../plan/statements/statements";
import type { Step } from "../plan/steps/step";
import type { Preview } from "../preview/preview";

/** One transaction of a run, or one statement that cannot be in any. A script and an apply go through the same ones. */
export interface Unit extends Pick<Stage, "isAlone" | "cleanUp"> {
  /** Taken before all else, by the names that the relations have then. Each has the first step that needs it. */
  locks: { relation: QualifiedName; mode: LockMode; step: Step }[];
  parts: { step?: Step; statements: string[] }[];
  /** What it does, where that is no step. */
  note?: string;
  /** Once it has committed, a revert has these steps to undo. */
  begins: Step[];
  finishes: Step[];
  /** It brings the journal up to date. The last unit always does. */
  isRecorded: boolean;
}

/** With the recorded settings, these decide the text of a value. A trigger runs under the writer's, so it has to set them. */
const PRINTING = ["search_path", "IntervalStyle", "extra_float_digits", "bytea_output"];

export function unitsOf(preview: Preview): Unit[] {
  const builder = new UnitBuilder(preview);
  for (const batch of preview.batches) {
    if (batch.kind === "staged") builder.addStaged(batch);
    else if (batch.kind === "swap") builder.addSwap(batch);
    else if (batch.kind === "labels") builder.addTransaction(batch.steps, false);
    else builder.addPlain(batch.steps);
  }
  // The last unit checks the result, which is not to make a swap's lock last longer.
  if (!builder.units.at(-1)?.isRecorded || preview.batches.at(-1)?.kind === "swap") builder.addTransaction([], true);
  return builder.units;
}

class UnitBuilder {
  readonly units: Unit[] = [];
  /** By a table's key before the upgrade, once a unit has renamed it. */
  private readonly renamed = new Map<string, QualifiedName>();
  private readonly handOvers = new Map<Step, string[]>();

  constructor(private readonly preview: Preview) {}

  /** A copy that is made ahead cuts the transaction, since its step has to follow it at once. */
  addPlain(steps: Step[]): void {
    let open: Step[] = [];
    for (const group of partnerGroups(steps)) {
      const ahead = group.filter((step) => this.copyOf(step)?.way === "ahead");
      if (ahead.length > 0 && open.length > 0) {
        this.addTransaction(open, true);
        open = [];
      }
      for (const step of ahead) this.addCopyAhead(step);
      open.push(...group);
    }
    this.addTransaction(open, true);
  }

  /** The journal has an entry before any second column is made, so that a revert can clear them. */
  addSwap({ steps, swap }: Extract<Batch, { kind: "swap" }>): void {
    const { step } = swap.shadows[0] as Shadow;
    this.addTransaction([], true);
    for (const { statements, locks = [], ...stage } of preparationsFor(this.preview.planned, swap))
      this.units.push({
        ...stage,
        locks: locks.map((lock) => ({ ...lock, step })),
        parts: [{ step, statements }],
        begins: [],
        finishes: [],
        isRecorded: false,
      });
    for (const one of steps) if (this.copyOf(one)?.way === "ahead") this.addCopyAhead(one);
    this.addTransaction(steps, true, swap);
  }

  addTransaction(steps: Step[], isRecorded: boolean, swap?: Swap): void {
    const swapping = swap && swapStatements(this.preview.planned, swap);
    this.units.push({
      locks: [...this.locksFor(steps, swap), ...(this.preview.intent.laterLocks ?? [])],
      parts: steps.map((step) => ({ step, statements: this.statementsFor(step, swapping?.get(step)) })),
      cleanUp: [...this.handOvers.values()].flat(),
      begins: steps,
      finishes: steps,
      isRecorded,
    });
    this.handOvers.clear();
    for (const { change } of steps) {
      if (change.kind === "rename" && change.object === "table")
        this.renamed.set(nameKey(change.original ?? change.from), change.to);
      if (change.kind !== "addBridge") continue;
      const { original = change.table } = this.preview.planned.pairs.get(nameKey(change.table)) ?? {};
      this.renamed.set(nameKey(original), storedName(change.bridges, change.table));
    }
  }

  /** The journal knows of the steps before their first stage, and that they are done with their last or just after it. */
  addStaged({ steps, stages: plain }: Extract<Batch, { kind: "staged" }>): void {
    const step = steps.at(-1) as Step;
    const copy = this.copyOf(step);
    const batched = copy &&
      step.change.kind === "updateRows" && { change: step.change, ...copyInBatches(copy, step.change) };
    const stages = batched ? [batched.stage, ...inBatches(batched.change, batched.capture)] : plain;
    const record: Stage = { statements: [], locks: "none" };
    const all = [...(stages[0]?.isAlone ? [record] : []), ...stages, ...(stages.at(-1)?.isAlone ? [record] : [])];
    for (const [place, stage] of all.entries()) {
      const [isFirst, isLast] = [place === 0, place === all.length - 1];
      // One entry can tell both that the step before is done and that this one begins.
      const before = isFirst && stage === record && this.isRecordOnly(this.units.at(-1)) ? this.units.pop() : undefined;
      const absorbed = isFirst ? steps.slice(0, -1).map((one) => ({ step: one, statements: [] })) : [];
      this.units.push({
        ...stage,
        locks: stage.isAlone || stage.locks ? [] : this.locksFor(steps),
        parts: [...(before?.parts ?? []), ...absorbed, { step, statements: stage.statements }],
        begins: isFirst ? steps : [],
        finishes: isLast ? steps : (before?.finishes ?? []),
        isRecorded: isFirst || isLast,
      });
    }
  }

  private isRecordOnly(unit: Unit | undefined): boolean {
    return (
      unit !== undefined && unit.begins.length === 0 && unit.parts.every(({ statements }) => statements.length === 0)
    );
  }

  private addCopyAhead(step: Step): void {
    const { planned, settings } = this.preview;
    const copy = this.copyOf(step) as PlannedCopy;
    const { stages, handOver } = copyAhead(copy, [...new Set([...PRINTING, ...Object.keys(settings)])]);
    // A partition may have left by now.
    const locked = new Set(locksOf(planned, step).map(({ relation }) => nameKey(planned.alignment.table(relation))));
    const below = copy.only ? [] : descendantsIn(planned.alignment.schema)(copy.source);
    const family = [copy.source, ...below.filter((child) => locked.has(nameKey(child)))];
    const earlier = [...this.handOvers.values()].flat();
    for (const [place, { statements, locks: mode, cleanUp = [] }] of stages.entries()) {
      this.units.push({
        locks: mode === undefined || mode === "none" ? [] : family.map((relation) => ({ relation, mode, step })),
        parts: [{ statements }],
        note: place > 0 ? `${copy.kept.summary} are being copied, while writers go on.` : undefined,
        cleanUp: [...earlier, ...cleanUp],
        begins: [],
        finishes: [],
        isRecorded: place === 0,
      });
    }
    this.handOvers.set(step, handOver);
  }

  private statementsFor(step: Step, swapping?: string[]): string[] {
    const { change } = step;
    const copy = this.copyOf(step);
    const column = "column" in change ? change.column.name : undefined;
    const { before = this.handOvers.get(step) ?? [], after = [] } =
      copy?.way === "underLock" ? copyUnderLock(copy, column) : {};
    return seeingEveryRow(this.preview.planned, step, [
      ...(swapping ? [] : guardStatements(step)),
      ...before,
      ...(swapping ?? statementsOf(change)),
      ...after,
    ]);
  }

  private copyOf(step: Step): PlannedCopy | undefined {
    return this.preview.keeps ? this.preview.copies.get(step) : undefined;
  }

  private locksFor(steps: Step[], swap?: Swap): Unit["locks"] {
    const locks = new Map<string, Unit["locks"][number]>();
    for (const step of steps) {
      const { planned } = this.preview;
      for (const { relation, kind, mode } of swap ? swapLocks(planned, swap, step) : locksOf(planned, step)) {
        const [key, had] = [nameKey(relation), locks.get(nameKey(relation))];
        if (kind === "sequence") continue;
        locks.set(key, {
          relation: this.renamed.get(key) ?? relation,
          step,
          ...had,
          mode: strongerOf(mode, had?.mode ?? mode),
        });
      }
    }
    return [...locks.values()];
  }
}
