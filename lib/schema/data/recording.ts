import { type AnswerStep, type DataStep, type SqlStep, targetOf, type Waypoint } from "../../design/data";
import type { Design } from "../../design/design";
import { shortHash } from "../../design/naming";
import { isSame, shareUnchanged } from "../../design/same";
import { namesIn, takesWholeRows } from "../../sql/data-statements";
import { cachedCompilation } from "../compile/cache";
import { answerFor, answerSteps, hasTarget, isRequired, latestLike, withoutUnread } from "./answer-steps";
import { schemaAt, stepFaults } from "./faults";
import { Waypoints } from "./waypoint";

/**
 * Completes an edit: a data step, fill or conversion that it wrote gets the tables of this moment for its waypoint. So
 * does one that had none, before the edit changes those tables.
 */
export function withWaypoints(before: Design, after: Design): Design {
  const isIdle = (["answers", "dataSteps", "models", "enums"] as const).every((part) => before[part] === after[part]);
  const hasNone = ({ answers, dataSteps }: Design): boolean => !dataSteps?.length && Object.keys(answers).length === 0;
  if (isIdle || (hasNone(before) && hasNone(after))) return after;
  const recorder = new Recorder(before, after);
  const steps = recorder.withAnswers(
    (after.dataSteps ?? []).map((step) => (step.kind === "sql" ? recorder.step(step) : step)),
  );
  const { dataSteps: _replaced, ...rest } = after;
  return shareUnchanged(after, steps.length > 0 ? { ...rest, dataSteps: steps } : rest);
}

class Recorder {
  private readonly old: Waypoints;
  private readonly next: Waypoints;

  constructor(
    private readonly before: Design,
    private readonly after: Design,
  ) {
    this.old = new Waypoints(before, cachedCompilation(before));
    this.next = new Waypoints(after, cachedCompilation(after));
  }

  step(step: SqlStep): SqlStep {
    const { before, old, next } = this;
    const was = before.dataSteps?.find(({ id }) => id === step.id);
    if (was?.sql === step.sql && !step.waypoint) {
      const waypoint = old.of(step.sql);
      return next.fits({ ...step, waypoint }) ? step : { ...step, waypoint };
    }
    if (!step.waypoint) return { ...step, waypoint: next.of(step.sql) };
    const isWritten = was !== undefined && was.sql !== step.sql;
    return isWritten || this.lacksSomething(step)
      ? { ...step, waypoint: joined(step.waypoint, next.of(step.sql), step.sql, isWritten) }
      : step;
  }

  withAnswers(given: DataStep[]): DataStep[] {
    const { before, after, old, next } = this;
    const had = answerSteps(before, cachedCompilation(before), old);
    const has = answerSteps(after, cachedCompilation(after), next);
    const unrecorded = had.filter((step) => !latestLike(before.dataSteps ?? [], step) && !next.fits(step));
    let steps = [...unrecorded.filter((step) => !latestLike(given, step)), ...given];
    for (const step of has) {
      const [was, recorded] = [latestLike(had, step), latestLike(steps, step)];
      const isRequiredAgain = was && !isRequired(was) && isRequired(step);
      const isNew = was?.sql !== step.sql || fromOf(was) !== fromOf(step);
      const isRecorded = recorded?.sql === step.sql && fromOf(recorded) === fromOf(step);
      if (!isRequiredAgain && (!isNew || isRecorded)) continue;
      // A conversion from another type is a later one. Any other answer corrects the last.
      const isCorrection = !isRequiredAgain && recorded && fromOf(recorded) === fromOf(step);
      steps = steps.filter((one) => !isCorrection || one !== recorded);
      const isTaken = steps.some(({ id }) => id === step.id);
      steps.push(isTaken ? { ...step, id: `a${shortHash(steps.map(({ id }) => id).join())}` } : step);
    }
    const { schema } = cachedCompilation(after);
    const withdrawn = had.flatMap((step) => {
      const isThere = answerFor(after, targetOf(step).column?.columnId)[step.kind] !== undefined;
      return isThere || !hasTarget(schema, step) ? [] : (latestLike(steps, step) ?? []);
    });
    return withoutUnread(
      steps.filter((step) => !withdrawn.some((one) => one === step)),
      schema,
    );
  }

  /** A step may be written before the field that it names is drawn. */
  private lacksSomething({ sql, waypoint }: SqlStep): boolean {
    const { before } = this;
    return stepFaults(before, schemaAt(cachedCompilation(before).schema, waypoint), sql).length > 0;
  }
}

function fromOf(step: AnswerStep | undefined): string | undefined {
  return step?.kind === "conversion" ? step.from : undefined;
}

/**
 * Today's waypoint, with what the SQL still names of the earlier one, such as a column that has since been deleted.
 * Where both have a part under one name, today's counts if the SQL `isWritten` today.
 */
function joined(earlier: Waypoint, today: Waypoint, sql: string, isWritten: boolean): Waypoint {
  const names = namesIn(sql);
  const merged = <Part extends { name: string }>(
    [old, fresh]: [Part[], Part[]],
    idOf: (part: Part) => string | undefined,
    isNamed: (part: Part) => boolean,
    both = (was: Part, is: Part): Part => (isWritten && was.name === is.name ? is : was),
  ): Part[] => {
    const kept = old.filter(isNamed);
    const twinOf = (part: Part, others: Part[]): Part | undefined =>
      others.find((other) => idOf(other) === idOf(part)) ?? others.find(({ name }) => name === part.name);
    return [
      ...kept.map((was) => {
        const is = twinOf(was, fresh);
        return is ? both(was, is) : was;
      }),
      ...fresh.filter((is) => !twinOf(is, kept)),
    ];
  };
  const tables = merged(
    [earlier.tables, today.tables],
    ({ tableId }) => tableId,
    ({ name }) => names.has(name),
    (was, is) => {
      if (was.tableId !== is.tableId) return was;
      const table = isWritten && was.name === is.name ? is : was;
      const isNeeded = ({ name }: { name: string }): boolean => !isWritten || names.has(name) || takesWholeRows(sql);
      return { ...table, columns: merged([was.columns, is.columns], ({ columnId }) => columnId, isNeeded) };
    },
  );
  const enums = merged(
    [earlier.enums ?? [], today.enums ?? []],
    ({ enumId }) => enumId,
    () => true,
  );
  const whole = { tables, ...(enums.length > 0 && { enums }) };
  return isSame(whole, earlier) ? earlier : whole;
}
