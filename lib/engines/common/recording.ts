import { serializeDesign } from "../../design/file";
import type { Schema } from "../../schema/schema";
import type { ApplyOptions } from "../../upgrade/plan";
import { sourceDigest } from "../../upgrade/source-digest";
import type { Entry } from "./journal/entry";
import { createJournal, insertEntry, JOURNAL, updateEntry } from "./journal/journal";
import { undoOf } from "./journal/undo";
import { type Step, stepsOf } from "./plan/change";
import type { Unit } from "./plan/engine-sql";
import { workOf } from "./plan/work";
import type { Preview } from "./preview/preview";
import { inOrderOfUnits } from "./preview/report";
import type { Session } from "./session";

/** One unit with its copies, and the steps that are done after it. */
export interface Batch {
  unit: Unit;
  statements: string[];
  finishes: Step[];
  /** Takes the unit off the record again, once it is known to have changed nothing. */
  retraction(): string[];
}

/** All the statements of a run: its units, with the copies of kept data and the writes to the journal around them. */
export class Recording {
  private readonly order: Step[];

  constructor(
    private readonly session: Session,
    private readonly seen: Preview,
    private readonly options: ApplyOptions,
  ) {
    this.order = inOrderOfUnits(seen.units);
  }

  /** Where statements commit one by one, the entry is there before the first. */
  opening(): string[] {
    const { sql } = this.session;
    const creation = this.seen.journal.tables.has(JOURNAL) ? [] : [createJournal(sql)];
    return sql.isAtomic ? creation : [...creation, insertEntry(sql, this.entry("unfinished", 0), 0)];
  }

  *batches(): Generator<Batch> {
    const { sql } = this.session;
    const { units, copies, entryId } = this.seen;
    const tableOf = ({ change }: Step): string | undefined => ("table" in change ? change.table.name : undefined);
    const [firstUnits, lastUnits] = [new Map<string | undefined, Unit>(), new Map<string | undefined | Step, Unit>()];
    for (const unit of units)
      for (const step of unit.steps) {
        if (!firstUnits.has(tableOf(step))) firstUnits.set(tableOf(step), unit);
        lastUnits.set(tableOf(step), unit).set(step, unit);
      }
    let stepsDone = 0;
    for (const unit of units) {
      const finishes = unit.steps.filter((step) => lastUnits.get(step) === unit);
      stepsDone += finishes.length;
      const isOnRecord = finishes.every(({ change }) => change.kind === "createTable");
      const progress = (): string =>
        updateEntry(sql, entryId, { stepsDone, ...(!isOnRecord && this.recordOf(stepsDone)) });
      // The server finishes a statement whose client has died, so a revert has to know of it beforehand.
      const isAhead = !sql.isAtomic && !isOnRecord && !unit.isTransactional && canBeUndoneUnrun(unit);
      const [from, to] = [stepsDone - finishes.length, stepsDone];
      const undoAt = (count: number): string[] =>
        isAhead ? [updateEntry(sql, entryId, { undo: this.recordOf(count).undo })] : [];
      const statements = [
        ...copies.flatMap(({ kept, before }) => (firstUnits.get(kept.table) === unit ? before : [])),
        ...undoAt(to),
        ...(unit.isTransactional ? ["START TRANSACTION"] : []),
        ...unit.statements,
        ...(sql.isAtomic ? [] : [progress()]),
        ...(unit.isTransactional ? ["COMMIT"] : []),
        ...copies.flatMap(({ kept, after }) => (lastUnits.get(kept.table) === unit ? after : [])),
      ];
      yield { unit, statements, finishes, retraction: () => undoAt(from) };
    }
  }

  /** `inspected` is the database after the last unit, where it has been read. */
  closing(inspected?: Schema): string[] {
    const { sql } = this.session;
    const { reverts, restores } = this.seen.intent;
    const entry = this.entry("applied", this.order.length, inspected);
    return [
      sql.isAtomic ? insertEntry(sql, entry, this.order.length) : updateEntry(sql, entry.id, entry),
      ...(reverts ? [updateEntry(sql, reverts.id, { state: "reverted" })] : []),
      ...(restores ? [updateEntry(sql, restores.id, { state: "applied" })] : []),
    ];
  }

  private entry(state: Entry["state"], stepsDone: number, inspected?: Schema): Entry {
    const { entryId, intent, plan } = this.seen;
    const { design, reverts, name } = intent;
    const [{ user }, { by }] = [this.session.server, this.options];
    return {
      id: entryId,
      kind: reverts ? "revert" : "upgrade",
      state,
      appliedAt: new Date().toISOString().replace(/\.\d+/, ""),
      by: [...new Set([by, user])].filter(Boolean).join(" as ") || "unknown",
      designName: name,
      source: design && sourceDigest(design),
      undoes: reverts?.id,
      steps: plan.steps.filter(({ held }) => !held).map(({ summary, sql }) => ({ summary, sql })),
      ...this.recordOf(stepsDone, inspected),
      design: design && JSON.stringify(JSON.parse(serializeDesign(design))),
    };
  }

  /** New tables are on record from the start, so that making many does not write the whole entry for each. */
  private recordOf(stepsDone: number, inspected?: Schema): Pick<Entry, "bindings" | "undo"> {
    const { goal, steps, copies, intent } = this.seen;
    const done = new Set(this.order.filter(({ change }, place) => place < stepsDone || change.kind === "createTable"));
    const pending = steps.filter((step) => !done.has(step));
    const work = workOf(
      this.session.sql,
      goal,
      steps.filter((step) => done.has(step)),
    );
    return {
      bindings: intent.bindingsAfter(pending, inspected),
      undo: { ...undoOf(work, copies, pending, inspected), only: this.options.only },
    };
  }
}

/** A revert sees from the schema whether a change was made. It cannot tell that of swapped names, or of rows that were moved. */
function canBeUndoneUnrun({ steps }: Unit): boolean {
  const renames = stepsOf(steps, "renameTable", "renameColumn").map(({ change }) => change);
  const taken = renames.map((change) => (change.kind === "renameTable" ? change.table : change.column).name);
  return (
    !renames.some(({ from }) => taken.includes(from)) &&
    !stepsOf(steps, "updateRows").some(({ change }) => change.purpose === "move")
  );
}
