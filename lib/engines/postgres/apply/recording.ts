import type { Schema } from "../../../schema/schema";
import type { Bindings } from "../../../upgrade/match/bindings";
import { type Entry, insertEntry, journalCreation, markReverted, updateEntry } from "../journal/journal";
import { type Keeping, planKeeping } from "../journal/kept";
import { undoOf } from "../journal/undo";
import type { Batch } from "../plan/schedule";
import { guardStatements } from "../plan/statements/guard";
import type { Stage } from "../plan/statements/online";
import { statementsOf } from "../plan/statements/statements";
import type { Step } from "../plan/steps/step";
import type { Preview } from "../preview/preview";

/** All the SQL of a run: the steps with their guards and kept copies, and the journal. A script and an apply share it. */
export class Recording {
  readonly steps: Step[];
  private readonly keepings: Map<Step, Keeping>;

  constructor(
    private readonly preview: Preview,
    private readonly by?: string,
  ) {
    this.steps = preview.batches.flatMap((batch) => batch.steps);
    this.keepings = planKeeping(preview.planned, this.steps, preview.journal.lastId + 1);
  }

  /** What comes before any step that keeps something. */
  opening(): string[] {
    return this.preview.journal.mayWrite ? journalCreation(this.preview.journal) : [];
  }

  statementsOf(step: Step): string[] {
    const { before = [], after = [] } = this.keepingOf(step) ?? {};
    return [...guardStatements(step), ...before, ...statementsOf(step.change), ...after];
  }

  stagesOf({ steps, stages }: Extract<Batch, { kind: "staged" }>): Stage[] {
    const [keeping] = steps.flatMap((step) => this.keepingOf(step) ?? []);
    return keeping ? [{ statements: keeping.before }, ...stages, { statements: keeping.after }] : stages;
  }

  bindings(done: ReadonlySet<Step>, after?: Schema): Bindings {
    return this.preview.intent.bindingsAfter(this.preview.planned, done, after);
  }

  /** Brings the journal in line with the steps that are done. `isFirst` tells that it has no entry for this run yet. */
  entry(
    done: ReadonlySet<Step>,
    { isFirst, isLast, after }: { isFirst: boolean; isLast: boolean; after?: Schema },
  ): string[] {
    const { journal, intent, plan, planned } = this.preview;
    if (!journal.mayWrite) return [];
    const ids = new Set([...done].map(({ id }) => id));
    const entry: Entry = {
      id: journal.lastId + 1,
      kind: intent.reverts === undefined ? "upgrade" : "revert",
      state: isLast ? "applied" : "unfinished",
      by: this.by,
      designName: intent.name,
      steps: plan.steps.filter(({ id }) => ids.has(id)).map(({ summary, sql }) => ({ summary, sql })),
      bindings: this.bindings(done, after),
      undo: undoOf(
        planned,
        this.steps,
        [...this.keepings.values()].map(({ kept }) => kept),
      ),
      design: intent.design,
    };
    return [
      isFirst ? insertEntry(entry) : updateEntry(entry),
      ...(isLast && intent.reverts !== undefined ? [markReverted(intent.reverts)] : []),
    ];
  }

  private keepingOf(step: Step): Keeping | undefined {
    return this.preview.keeps ? this.keepings.get(step) : undefined;
  }
}
