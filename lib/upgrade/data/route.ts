import { type AnswerStep, nameStep, type ShapeColumn, type ShapeTable, targetOf } from "../../design/data";
import type { Design } from "../../design/design";
import type { Compilation } from "../../schema/compile";
import { answerSteps, isRequired, latestLike, reads, withoutUnread } from "../../schema/data/answer-steps";
import { schemaAt, stepFaults } from "../../schema/data/faults";
import { Waypoints } from "../../schema/data/waypoint";
import type { Column, Schema, Table } from "../../schema/schema";
import { mayAddRows, writtenNames } from "../../sql/data-statements";
import { entryOf } from "../answer";
import type { Assignment } from "../choices";
import { type DataRecord, digestOf, noData, recordOf, type StepRecord } from "../data-record";
import type { Bindings } from "../match/bindings";
import { type Identity, identify } from "./identity";
import { type KnownStep, knownSteps } from "./known-steps";

const NO_JOURNAL = "This database has tables but no journal, so nothing tells whether it has run here by other means.";

export function needsRoute({ dataSteps = [], answers }: Design): boolean {
  return dataSteps.length + Object.keys(answers).length > 0;
}

/** The data steps, fills and conversions that one database is still to have, and how it gets them. It is pure. */
export class Route {
  /** In the order in which they run. */
  readonly due: KnownStep[];
  /** The first of them, where it has to run on the tables of its waypoint. The route is then worked out again. */
  readonly stop: KnownStep | undefined;
  /** The first of them whose tables the design has changed since. */
  readonly outgrown: KnownStep | undefined;
  readonly identity: Identity;
  /** The database has none of the design's tables. */
  readonly isNew: boolean;
  readonly notes: string[] = [];
  private readonly steps: KnownStep[];
  private readonly answersNow: AnswerStep[];
  private readonly waypoints: Waypoints;
  private readonly record: DataRecord;

  constructor(
    private readonly design: Design,
    private readonly compiled: Compilation,
    live: Schema,
    private readonly bindings: Bindings,
    chosen: Assignment[],
    /** Whether a refactoring takes the values of this column of the database elsewhere, which it does before any step runs. */
    private readonly isCarried = (_table: Table, _column: Column): boolean => false,
  ) {
    this.record = bindings.data ?? noData();
    this.waypoints = new Waypoints(design, compiled);
    this.answersNow = answerSteps(design, compiled, this.waypoints);
    this.steps = knownSteps(design, compiled, this.waypoints, this.answersNow);
    const formerNames = (id: string): string[] => entryOf(design.formerNames, id) ?? [];
    const waypoints = this.steps.map(({ waypoint }) => waypoint);
    this.identity = identify(live, compiled.schema, waypoints, { chosen, bindings, formerNames });
    const external = new Set(compiled.schema.tables.flatMap(({ external, origin }) => (external && origin?.id) || []));
    this.isNew = [...this.identity.tables.keys()].every((id) => external.has(id));
    this.due = withoutUnread(this.withWork(), compiled.schema);
    const isRecorded = (step: KnownStep): boolean =>
      step.kind === "sql" || !this.answersNow.includes(step) || this.showsItsAge(step);
    this.outgrown = this.due.find((step) => isRecorded(step) && !this.isCurrent(step));
    const isOrdered = this.due.some(
      (step, place) => isRecorded(step) && this.due.slice(place + 1).some((later) => mustPrecede(step, later)),
    );
    this.stop = this.outgrown || isOrdered ? this.due[0] : undefined;
  }

  /** Why a step may have run before, which makes it wait for approval. */
  doubtAbout(step: KnownStep): string | undefined {
    if (step.kind !== "sql" || this.isNew) return undefined;
    const hasNoJournal = this.bindings.tables.length === 0 && !this.bindings.data;
    return recordOf(this.record, step, this.steps)?.doubt ?? (hasNoJournal ? NO_JOURNAL : undefined);
  }

  /** The design's answers, without those that have had their turn and no longer fit its tables. */
  answers(): Design["answers"] {
    const spent = this.answersNow.filter((now) => {
      const step = latestLike(this.steps, now);
      return step && step !== now && !this.due.includes(step) && !this.fits(step);
    });
    if (spent.length === 0) return this.design.answers;
    const answers = { ...this.design.answers };
    for (const step of spent) {
      const id = targetOf(step).column?.columnId ?? "";
      answers[id] = { ...answers[id], [step.kind]: undefined };
    }
    return answers;
  }

  /** What the journal should know once the due steps that `hasRun` have. Those with no work here count as had, up to a stop. */
  stepsAfter(hasRun: (step: KnownStep) => boolean): StepRecord[] {
    const reached = this.stop ? this.steps.slice(0, this.steps.indexOf(this.stop)) : this.steps;
    const records = new Set(this.record.steps);
    for (const step of this.steps.filter(
      (one) => one.kind === "sql" || one === this.stop || !this.answersNow.includes(one),
    )) {
      const known = recordOf(this.record, step, this.steps);
      const isHad = this.due.includes(step) ? hasRun(step) : reached.includes(step) || this.hasHad(step);
      const doubt = isHad ? undefined : this.doubtAbout(step);
      if (!isHad && doubt === undefined) continue;
      if (known) records.delete(known);
      const digest = known && this.hasHad(step) ? known.digest : digestOf(step);
      records.add({ id: step.id, ...(step.kind === "sql" && { name: step.name }), digest, ...(doubt && { doubt }) });
    }
    return [...records];
  }

  /** The column of a fill or conversion, as the database has it. */
  liveTargetOf(step: AnswerStep): Column | undefined {
    const { table, column } = targetOf(step);
    return this.identity.tables.get(table?.tableId ?? "")?.members.get(column?.columnId ?? "");
  }

  private hasHad(step: KnownStep): boolean {
    const known = recordOf(this.record, step, this.steps);
    return known !== undefined && known.doubt === undefined;
  }

  private withWork(): KnownStep[] {
    const due: KnownStep[] = [];
    for (const [place, step] of this.steps.entries()) {
      const mayHaveRows = ({ tableId = "", rows }: ShapeTable): boolean =>
        this.identity.tables.has(tableId) ||
        // A refactoring may bring rows into a table that is still to be made.
        (step.kind === "sql" && (rows !== undefined || !this.isNew)) ||
        due.some(({ kind, sql }) => kind === "sql" && mayAddRows(sql));
      if (this.hasHad(step)) this.noteEdit(step);
      else if (step.kind === "sql") {
        if (this.hasRowsToMend(step, mayHaveRows)) due.push(step);
      } else if (step.waypoint.tables.slice(0, 1).some(mayHaveRows) && !this.showsAsDone(step, place)) due.push(step);
    }
    return due;
  }

  private noteEdit(step: KnownStep): void {
    if (step.kind === "sql" && recordOf(this.record, step, this.steps)?.digest !== digestOf(step))
      this.notes.push(
        `The data step “${step.name}” has been edited since it ran here, and does not run again. To change these rows, add a new step.`,
      );
  }

  private hasRowsToMend(step: KnownStep, mayHaveRows: (table: ShapeTable) => boolean): boolean {
    const { sql, waypoint } = step;
    const [fault] = this.isNew ? stepFaults(this.design, schemaAt(this.compiled.schema, waypoint), sql) : [];
    if (fault) {
      this.notes.push(`This database is new, so it goes without ${nameStep(step)}, which ${fault.words}.`);
      return false;
    }
    const isEmpty = (name: string): boolean =>
      waypoint.tables.some((table) => table.name === name && !mayHaveRows(table));
    return mayAddRows(sql) || ![...(writtenNames(sql) ?? [])].every(isEmpty);
  }

  /** A database may have had an answer before the design recorded it, or by a migration file. */
  private showsAsDone(step: AnswerStep, place: number): boolean {
    const [live, { column }] = [this.liveTargetOf(step), targetOf(step)];
    if (step.kind === "fill") return live !== undefined && (live.notNull === true || !isRequired(step));
    // What a new column held before its conversion is known only if that was nothing.
    if (!live) return column?.notNull === true || column?.default !== undefined;
    const later = [
      ...this.steps.slice(place).flatMap(({ waypoint }) => waypoint.tables.flatMap(({ columns }) => columns)),
      ...this.compiled.schema.tables.flatMap(({ columns }) =>
        columns.map(({ origin, type }) => ({ columnId: origin?.id, type })),
      ),
    ];
    return (
      live.type !== step.from && later.some(({ columnId, type }) => columnId === column?.columnId && type === live.type)
    );
  }

  /** Whether a plan that leads straight to the design has this step, on the tables that it was written for. */
  private isCurrent(step: KnownStep): boolean {
    if (!this.fits(step)) return false;
    if (step.kind === "sql") return true;
    const [now, live] = [latestLike(this.answersNow, step), this.liveTargetOf(step)];
    if (now?.sql !== step.sql) return false;
    if (step.kind === "conversion") return live?.type === step.from;
    return now.kind === "fill" && now.where === step.where && (isRequired(now) || !live);
  }

  /** An answer that was written by hand has no waypoint. It is from an earlier release if it has a type or a name that neither side has. */
  private showsItsAge({ waypoint }: AnswerStep): boolean {
    return waypoint.tables.some(({ tableId = "", columns }) =>
      columns.some(({ columnId = "", name, type }) => {
        const now = this.compiled.schema.tables
          .flatMap((table) => table.columns)
          .find(({ origin }) => origin?.id === columnId);
        const both = [now, this.identity.tables.get(tableId)?.members.get(columnId)];
        return both.every((one) => one?.name !== name) || both.every((one) => one?.type !== type);
      }),
    );
  }

  private fits(step: KnownStep): boolean {
    return this.waypoints.fits(step, (table: ShapeTable, { columnId = "", name, type }: ShapeColumn) => {
      const found = this.identity.tables.get(table.tableId ?? "");
      const live = found?.members.get(columnId);
      if (!found || live?.name !== name || live.type !== type || this.isCarried(found.live, live)) return false;
      return this.compiled.tableOf(table.tableId ?? "") !== undefined || found.live.name === table.name;
    });
  }
}

/** One plan has its fills and conversions in no order, and then its data steps. This tells where that would not do. */
function mustPrecede(step: KnownStep, later: KnownStep): boolean {
  if (later.kind === "sql") return false;
  if (step.kind !== "sql") return reads(later, step) || reads(step, later);
  const ids = new Set(step.waypoint.tables.map(({ tableId }) => tableId));
  return !writtenNames(step.sql) || later.waypoint.tables.some(({ tableId }) => ids.has(tableId));
}
