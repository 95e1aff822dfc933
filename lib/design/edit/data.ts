import { type ReferenceRow, targetOf } from "../data";
import type { Design } from "../design";
import { type ColumnId, type Id, newId } from "../id";
import { unusedName } from "./names";
import { assign, assignById, removeWhere, reorder, revise, reviseModel } from "./revise";

/** It runs after the others. */
export function addDataStep(design: Design, id: Id, name = "Step", sql = ""): Design {
  const steps = design.dataSteps ?? [];
  const taken = new Set(steps.flatMap((step) => (step.kind === "sql" ? step.name : [])));
  return { ...design, dataSteps: [...steps, { kind: "sql", id, name: unusedName(name, taken), sql }] };
}

export function renameDataStep(design: Design, id: Id, name: string): Design {
  return revise(design, ({ dataSteps }) =>
    assignById(
      dataSteps?.filter((step) => step.kind === "sql"),
      id,
      { name },
    ),
  );
}

/** A fill or a conversion that is still one of the design's answers changes there too. */
export function rewriteDataStep(design: Design, id: Id, sql: string): Design {
  return revise(design, ({ dataSteps, answers }) => {
    const step = dataSteps?.find((one) => one.id === id);
    if (!step) return;
    const answer = step.kind === "sql" ? undefined : answers[targetOf(step).column?.columnId ?? ""];
    if (step.kind === "fill" && answer?.fill === step.sql) answer.fill = sql;
    if (step.kind === "conversion" && answer?.conversion?.expression === step.sql) answer.conversion.expression = sql;
    step.sql = sql;
  });
}

export function moveDataStep(design: Design, id: Id, place: number): Design {
  return revise(design, ({ dataSteps = [] }) => reorder(dataSteps, id, place));
}

/** A fill or a conversion is withdrawn with it. */
export function removeDataStep(design: Design, id: Id): Design {
  return revise(design, (draft) => {
    const { dataSteps = [], answers } = draft;
    const step = dataSteps.find((one) => one.id === id);
    const columnId = (step && step.kind !== "sql" && targetOf(step).column?.columnId) || "";
    const answer = Object.hasOwn(answers, columnId) ? answers[columnId] : undefined;
    if (step?.kind === "fill" && answer?.fill === step.sql) delete answer.fill;
    if (step?.kind === "conversion" && answer?.conversion?.expression === step.sql) delete answer.conversion;
    if (answer && Object.keys(answer).length === 0) delete answers[columnId];
    removeWhere(dataSteps, (one) => one.id === id);
    if (dataSteps.length === 0) assign(draft, { dataSteps: undefined });
  });
}

/** Undefined takes the value out, which leaves it to the column's default. */
export type Cell = string | null | undefined;

/** Writes a block of cells, from the row at `place` down. It adds the rows that are missing. */
export function writeCells(design: Design, modelId: Id, place: number, columnIds: ColumnId[], block: Cell[][]): Design {
  return reviseModel(design, modelId, (model) => {
    const rows = model.rows ?? [];
    const start = Math.min(place, rows.length);
    for (const [down, cells] of block.entries()) {
      const row: ReferenceRow = rows[start + down] ?? { id: newId(), values: {} };
      for (const [across, cell] of cells.slice(0, columnIds.length).entries())
        assign(row.values, { [columnIds[across] as string]: cell });
      if (start + down >= rows.length && Object.keys(row.values).length > 0) rows.push(row);
    }
    if (rows.length > 0) model.rows = rows;
  });
}

export function removeRows(design: Design, modelId: Id, rowIds: readonly Id[]): Design {
  return reviseModel(design, modelId, (model) => {
    removeWhere(model.rows ?? [], ({ id }) => rowIds.includes(id));
    if (model.rows?.length === 0) assign(model, { rows: undefined });
  });
}
