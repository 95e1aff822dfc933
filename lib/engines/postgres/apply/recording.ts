import type { Schema } from "../../../schema/schema";
import { sparse } from "../../../schema/sparse";
import type { Bindings } from "../../../upgrade/match/bindings";
import { sourceDigest } from "../../../upgrade/source-digest";
import { insertEntry, journalCreation, markReverted, type NewEntry, updateEntry } from "../journal/journal";
import { dropKeptExcept } from "../journal/kept/names";
import { FIT_JOURNAL_TO_PUBLICATIONS } from "../journal/privacy";
import { undoOf } from "../journal/undo";
import { rowsUndoOf } from "../journal/undo-rows";
import type { Step } from "../plan/steps/step";
import type { Part } from "../plan/touched/part";
import type { Preview } from "../preview/preview";
import { type Unit, unitsOf } from "./units";

/** A run's units, and the journal as it should stand with each. A script and an apply share it. */
export class Recording {
  readonly units: Unit[];
  private readonly first: Unit | undefined;
  /** The entry that was last written out, and the one before it, which has committed. */
  private latest?: { unit: Unit; entry: NewEntry };
  private stored?: NewEntry;

  constructor(
    private readonly preview: Preview,
    private readonly by?: string,
  ) {
    this.units = unitsOf(preview);
    this.first = this.units.find(({ isRecorded }) => isRecorded);
  }

  /** Whether no unit before this one has written the journal. */
  precedesEntry(unit: Unit): boolean {
    return this.units.indexOf(unit) <= this.units.indexOf(this.first ?? unit);
  }

  /** What comes before any step that keeps something. */
  opening(unit: Unit): string[] {
    return unit === this.first && this.preview.journal.mayWrite ? journalCreation(this.preview.journal) : [];
  }

  bindings(unit: Unit, after?: Schema): Bindings {
    return this.preview.intent.bindingsAfter(this.preview.planned, this.stepsUpTo(unit, "finishes"), after);
  }

  /** The statements that end a unit. `after` is the database then, where it has been inspected. */
  closing(unit: Unit, after?: Schema): string[] {
    const { journal, intent, entryId } = this.preview;
    if (!journal.mayWrite || !unit.isRecorded) return [];
    const [isFirst, isLast] = [unit === this.first, unit === this.units.at(-1)];
    const entry = this.entryAt(unit, after);
    // A unit may be tried again, and then follows the same one as before.
    if (this.latest && this.latest.unit !== unit) this.stored = this.latest.entry;
    this.latest = { unit, entry };
    const { stored } = this;
    return [
      FIT_JOURNAL_TO_PUBLICATIONS,
      isFirst && !intent.resumes ? insertEntry(entry) : updateEntry(entry, stored),
      ...(isLast && intent.reverts ? [markReverted(intent.reverts.id)] : []),
      // A copy that was made ahead of a step which never ran.
      ...(isLast && intent.resumes ? [dropKeptExcept(entryId, entry.undo.kept)] : []),
    ];
  }

  /** The entry as it stands once all has run. */
  lastEntry(): NewEntry {
    return { ...this.entryAt(this.units.at(-1) as Unit, undefined), design: this.design() };
  }

  private design(): string | undefined {
    const { design, restores, stop, follows } = this.preview.intent;
    return stop ? follows?.design : (restores?.design ?? (design && JSON.stringify(design)));
  }

  /** What a stop has changed is no change by hand, though the design in its entry lacks it. */
  private passed(): Part[] {
    const { intent, planned, start } = this.preview;
    if (!intent.stop) return [];
    const parts = planned.steps.flatMap((step) => start.touches.meantBy(step));
    return [...(intent.follows?.undo.pending ?? []), ...parts, ...parts.flatMap((part) => start.was(part) ?? [])];
  }

  private entryAt(unit: Unit, after: Schema | undefined): NewEntry {
    const { intent, plan, start, copies, entryId, settings, only, expansion, planned } = this.preview;
    const { design, resumes, reverts, restores } = intent;
    const [begun, done] = [this.stepsUpTo(unit, "begins"), this.stepsUpTo(unit, "finishes")];
    const ids = new Set([...done].map(({ id }) => id));
    const kept = [...copies].flatMap(([step, copy]) => (begun.has(step) ? copy.kept : []));
    const aim = restores
      ? { pending: restores.undo.pending, only: restores.undo.only, source: restores.undo.source }
      : { only, source: design && sourceDigest(design) };
    const undo = undoOf(start, { begun, done });
    return {
      id: entryId,
      kind: reverts && !restores ? "revert" : "upgrade",
      state: unit === this.units.at(-1) && !intent.stop ? "applied" : "unfinished",
      by: this.by,
      designName: intent.name,
      steps: [
        ...(resumes?.steps ?? []),
        ...plan.steps.filter(({ id }) => ids.has(id)).map(({ summary, sql }) => ({ summary, sql })),
      ],
      bindings: this.bindings(unit, after),
      undo: {
        ...undo,
        pending: [...(undo.pending ?? []), ...(expansion?.eased ?? []), ...this.passed()],
        ...sparse({ rows: rowsUndoOf(start, [...done], this.preview.keeps) }),
        bridges: resumes ? resumes.undo.bridges : planned.original.bridges,
        expanded: restores ? restores.undo.expanded : expansion?.answered,
        ...aim,
        kept: [...(resumes?.undo.kept ?? []), ...kept],
        settings,
        runs: (resumes?.undo.runs ?? 0) + 1,
        undoes: reverts?.id,
      },
      design: unit === this.first ? this.design() : undefined,
    };
  }

  private stepsUpTo(unit: Unit, list: "begins" | "finishes"): Set<Step> {
    return new Set(this.units.slice(0, this.units.indexOf(unit) + 1).flatMap((one) => one[list]));
  }
}
