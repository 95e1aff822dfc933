import { type AnswerStep, type DataStep, targetOf, type Waypoint } from "../../design/data";
import type { Design } from "../../design/design";
import type { Compilation } from "../../schema/compile";
import { answerFor, hasTarget, latestLike } from "../../schema/data/answer-steps";
import type { Waypoints } from "../../schema/data/waypoint";
import { displayName, type Origin, qualifiedName } from "../../schema/schema";
import { entryOf } from "../answer";

/** A step with a waypoint, in which every part has an id. */
export type KnownStep = DataStep & { waypoint: Waypoint };

/**
 * The design's steps, made whole where files were written by hand. `answers` are its fills and conversions as they are
 * now: one that no step records comes first, and a step that records another text than theirs is out of date.
 */
export function knownSteps(
  design: Design,
  compiled: Compilation,
  waypoints: Waypoints,
  answers: AnswerStep[],
): KnownStep[] {
  const listed = (design.dataSteps ?? []).map((step) => ({
    ...step,
    waypoint: step.waypoint ? withIds(design, compiled, step.waypoint) : waypoints.of(step.sql),
  }));
  const isOutOfDate = (step: KnownStep): boolean => {
    if (step.kind === "sql" || latestLike(listed, step) !== step) return false;
    const columnId = targetOf(step).column?.columnId;
    const { fill, conversion } = answerFor(design, columnId);
    if (!hasTarget(compiled.schema, step)) return false;
    if (step.kind === "fill") return fill !== step.sql;
    return conversion?.from === step.from && conversion.expression !== step.sql;
  };
  const steps = listed.filter((step) => !isOutOfDate(step) && (step.kind !== "sql" || step.sql.trim() !== ""));
  return [...answers.filter((answer) => latestLike(steps, answer)?.sql !== answer.sql), ...steps];
}

function withIds({ formerNames }: Design, { schema }: Compilation, { tables, enums }: Waypoint): Waypoint {
  const find = <Part extends { origin?: Origin }>(
    parts: Part[] = [],
    id: string | undefined,
    name: string,
    nameOf: (part: Part) => string,
  ): Part | undefined =>
    id === undefined
      ? (parts.find(({ origin }) => entryOf(formerNames, origin?.id)?.includes(name)) ??
        parts.find((part) => nameOf(part) === name))
      : parts.find(({ origin }) => origin?.id === id);
  const idOf = (id: string | undefined, part: { origin?: Origin } | undefined, path: string): string =>
    id ?? part?.origin?.id ?? `gone ${path}`;
  const nameOf = ({ name }: { name: string }): string => name;
  return {
    tables: tables.map((was) => {
      const table = find(schema.tables, was.tableId, displayName(qualifiedName(was)), displayName);
      const columns = was.columns.map((had) => {
        const column = find(table?.columns, had.columnId, had.name, nameOf);
        return { ...had, columnId: idOf(had.columnId, column, `${was.name}.${had.name}`) };
      });
      return { ...was, tableId: idOf(was.tableId, table, was.name), columns };
    }),
    enums: enums?.map((was) => {
      const type = find(schema.enums, was.enumId, displayName(qualifiedName(was)), displayName);
      const labels = was.labels.map((had) => {
        const label = find(type?.labels, had.labelId, had.name, nameOf);
        return { ...had, labelId: idOf(had.labelId, label, `${was.name}.${had.name}`) };
      });
      return { ...was, enumId: idOf(was.enumId, type, was.name), labels };
    }),
  };
}
