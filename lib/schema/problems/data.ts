import { nameStep } from "../../design/data";
import { removeDataStep } from "../../design/edit/data";
import { parseType } from "../../design/field-type";
import { dataFault } from "../../sql/data-statements";
import { fragmentFault } from "../../sql/fragment";
import { keyValuesOf, plainDefaultOf, referenceRowsOf, type TableRows } from "../data/reference-rows";
import { catalogOf } from "../references/catalog";
import type { Column } from "../schema";
import { type Report, repeats } from "./report";

export function checkDataSteps(report: Report): void {
  const steps = report.design.dataSteps ?? [];
  for (const step of steps) {
    const subject = nameStep(step).replace(/^t/, "T");
    const fix = { label: "Delete it", edit: (design: Report["design"]) => removeDataStep(design, step.id) };
    const fault = step.kind === "sql" ? dataFault(step.sql) : undefined;
    if (fault) report.error({}, `${subject} ${fault}.`);
    if (step.kind === "sql" && step.name.trim() === "") report.error({}, "A data step has no name. Give it one.");
    if (step.kind !== "sql") report.checkSql({}, subject, step.sql, "expression", fragmentFault, fix);
    if (step.kind === "fill")
      report.checkSql({}, `The condition of ${nameStep(step)}`, step.where, "expression", fragmentFault, fix);
    const columns = step.waypoint?.tables.flatMap((table) => table.columns) ?? [];
    for (const sql of columns.flatMap((column) => [column.type || undefined, column.default, column.computed]))
      report.checkSql({}, `“${sql}” in the waypoint of ${nameStep(step)}`, sql, "piece of SQL", fragmentFault, fix);
  }
  const named = steps.filter((step) => step.kind === "sql");
  for (const [{ name }] of repeats(named, (step) => step.name))
    report.error({}, `Two data steps are named “${name}”. Rename one of them.`);
}

export function checkReferenceRows(report: Report): void {
  for (const model of report.design.models.filter(({ rows }) => rows?.length)) {
    if (model.abstract || report.compiled.tableOf(model.id)?.external)
      report.error(
        { modelId: model.id },
        `${model.name} has reference rows, but no table of its own to keep them in. Delete them.`,
      );
  }
  for (const rows of referenceRowsOf(report.compiled)) {
    const [fault] = faultsIn(report, rows);
    if (fault) report.error({ modelId: fault.modelId }, fault.message);
  }
}

function* faultsIn(
  { compiled }: Report,
  { table, set, sources }: TableRows,
): Generator<{ modelId: string; message: string }> {
  const at = (place: number, words: string): { modelId: string; message: string } => {
    const { model, row } = sources[place] as TableRows["sources"][number];
    return {
      modelId: model.id,
      message: `Reference row ${(model.rows?.indexOf(row) ?? 0) + 1} of ${model.name} ${words}.`,
    };
  };
  if (set.key.length === 0) {
    const { model } = sources[0] as TableRows["sources"][number];
    const message = `The reference rows of ${model.name} have no key to be kept in step by. Give each a value for the primary key, or for a unique field.`;
    yield { modelId: model.id, message };
  }
  const keys = keyValuesOf(set).map((key, place) => ({ key: key.join(", "), text: JSON.stringify(key), place }));
  for (const [{ key, place }] of repeats(keys, ({ text }) => text))
    yield at(place, `has the same key as an earlier one, ${key}. Change or delete one of them`);
  for (const [place, { model, given }] of sources.entries()) {
    for (const column of table.columns) {
      if (column === compiled.typeColumnOf(model.id) || column.generation?.kind === "expression") continue;
      const value = given.has(column) ? given.get(column) : plainDefaultOf(compiled, model, column);
      if (value === undefined && set.columns.includes(column.name))
        yield at(place, `leaves out ${column.name}, which other rows give. Give it in every row, or in none`);
      // A fill may serve a column that no row gives, but not in a new database.
      if (value === null && column.notNull) yield at(place, `has no value for ${column.name}, which is required`);
      const fault = typeof value === "string" && given.has(column) && valueFault(compiled.schema, column, value);
      if (fault) yield at(place, `has “${value}” for ${column.name}, which ${fault}`);
    }
  }
}

/** What shows without a server. The preview has the server read every value. */
function valueFault(schema: Report["compiled"]["schema"], column: Column, value: string): string | undefined {
  const { name, array, limit } = parseType(column.type, schema.dialect);
  if (array) return undefined;
  const labels = catalogOf(schema).enumOf(column)?.labels;
  if (labels?.every((label) => label.name !== value)) return "is none of its labels";
  if (["varchar", "char"].includes(name) && [...value].length > (limit ?? Infinity))
    return `holds at most ${limit} characters`;
  return ["smallint", "integer", "bigint"].includes(name) && !/^\s*[+-]?\d+\s*$/.test(value)
    ? "takes a whole number"
    : undefined;
}
