import { type AnswerStep, type DataStep, targetOf } from "../../design/data";
import type { Answer, Design } from "../../design/design";
import { derivedId } from "../../design/id";
import { shortHash } from "../../design/naming";
import { own } from "../../design/same";
import type { Compilation } from "../compile";
import type { Schema } from "../schema";
import type { Waypoints } from "./waypoint";

/** Each fill and conversion in the design's `answers`, as a data step with the design's tables for its waypoint. */
export function answerSteps(design: Design, { schema }: Compilation, waypoints: Waypoints): AnswerStep[] {
  if (Object.keys(design.answers).length === 0) return [];
  const steps = schema.tables.flatMap((table) =>
    table.columns.flatMap((column): AnswerStep[] => {
      const columnId = column.origin?.id ?? "";
      const { fill, conversion } = answerFor(design, columnId);
      const idOf = (...about: string[]): string => `a${shortHash([table.name, column.name, ...about].join(" "))}`;
      const check = table.constraints.find(({ origin }) => origin?.id === derivedId(columnId, "check"));
      const where = check?.kind === "check" ? `NOT (${check.expression})` : undefined;
      const found: AnswerStep[] = [];
      if (conversion) {
        const { from, to, expression: sql } = conversion;
        // The type may have changed again since.
        const converted = to === column.type ? column : { ...column, type: to, default: undefined };
        const waypoint = waypoints.of(sql, { table, column: converted });
        found.push({ kind: "conversion", id: idOf(from, sql), sql, waypoint, from });
      }
      if (fill !== undefined) {
        const waypoint = waypoints.of(`${fill} ${where ?? ""}`, { table, column });
        found.push({ kind: "fill", id: idOf(fill), sql: fill, waypoint, ...(where && { where }) });
      }
      return found;
    }),
  );
  return steps.toSorted((one, other) => Number(one.kind === "fill") - Number(other.kind === "fill"));
}

/** The latest of these steps that is of the same kind, and for the same column. */
export function latestLike(steps: readonly DataStep[], like: AnswerStep): AnswerStep | undefined {
  const columnId = targetOf(like).column?.columnId;
  return steps.findLast(
    (step): step is AnswerStep => step.kind === like.kind && targetOf(step).column?.columnId === columnId,
  );
}

export function answerFor({ answers }: Design, columnId = ""): Answer {
  return own(answers, columnId) ?? {};
}

/** Whether it is the fill of a column that its table, or a subclass, requires. */
export function isRequired(step: AnswerStep): boolean {
  return step.kind === "fill" && (step.where !== undefined || targetOf(step).column?.notNull === true);
}

/** Whether the step names the column that the answer is for. */
export function reads({ waypoint }: DataStep, answer: AnswerStep): boolean {
  const id = targetOf(answer).column?.columnId;
  return waypoint?.tables.some(({ columns }) => columns.some(({ columnId }) => columnId === id)) ?? false;
}

/** A column without an id may be there under another name. */
export function hasTarget({ tables }: Schema, step: AnswerStep): boolean {
  const id = targetOf(step).column?.columnId;
  return id === undefined || tables.some(({ columns }) => columns.some(({ origin }) => origin?.id === id));
}

/** An answer for a column that is gone matters only as long as a later step reads that column. */
export function withoutUnread<Step extends DataStep>(steps: Step[], schema: Schema): Step[] {
  const kept: Step[] = [];
  for (const step of steps.toReversed())
    if (step.kind === "sql" || hasTarget(schema, step) || kept.some((later) => reads(later, step))) kept.unshift(step);
  return kept;
}
