import type { ReferenceRow, RowSet } from "../../design/data";
import type { Model } from "../../design/model";
import { storedValueOf } from "../../design/naming";
import type { Compilation } from "../compile";
import { rulesOf, uniqueColumnsOf } from "../rule";
import type { Column, Table } from "../schema";

/** The reference rows of all the models of one table. Without a key that every row gives, `set.key` is empty. */
export interface TableRows {
  table: Table;
  set: RowSet;
  /** For each row of `set`, where the design has it and which columns it gives. */
  sources: { model: Model; row: ReferenceRow; given: Map<Column, string | null> }[];
}

export function referenceRowsOf(compiled: Compilation): TableRows[] {
  const byTable = new Map<Table, TableRows["sources"]>();
  for (const model of compiled.lineage.models) {
    const table = model.rows?.length ? compiled.tableOf(model.id) : undefined;
    if (!table) continue;
    const sources = (model.rows ?? []).map((row) => ({ model, row, given: givenIn(compiled, model, row) }));
    // A row that has just been added to the grid says nothing yet.
    byTable.set(table, [...(byTable.get(table) ?? []), ...sources.filter(({ given }) => given.size > 0)]);
  }
  return [...byTable].flatMap(([table, sources]) =>
    sources.length > 0 ? { table, sources, set: setOf(compiled, table, sources) } : [],
  );
}

/** The columns that a model's reference rows can give, with the ids that their values go by. */
export function referenceColumnsOf(compiled: Compilation, model: Model): { id: string; column: Column }[] {
  const { lineage } = compiled;
  const line = new Set([model, ...lineage.ancestorsOf(model)].map(({ id }) => id));
  const fields = [model, ...lineage.ancestorsOf(model)].flatMap((one) => one.fields);
  return (compiled.tableOf(model.id)?.columns ?? []).flatMap((column) => {
    if (column.generation?.kind === "expression" || column === compiled.typeColumnOf(model.id)) return [];
    // Siblings' fields of one name share a column, which has the origin of just one of them.
    const own = fields.find(({ id }) => compiled.columnOf(model.id, id) === column)?.id;
    const id = own ?? (line.has(column.origin?.modelId ?? "") ? column.origin?.id : undefined);
    return id === undefined ? [] : { id, column };
  });
}

/** The plain value that a row gets where it gives none. Nothing where the database works it out. */
export function plainDefaultOf(
  { lineage, columnOf }: Compilation,
  model: Model,
  column: Column,
): string | null | undefined {
  if (column.default === undefined) return column.generation ? undefined : null;
  const base = lineage.baseOf(model) ?? model;
  const family = [model, ...lineage.ancestorsOf(model), ...lineage.descendantsOf(base)];
  const given = family.flatMap(({ fields }) => fields).find(({ id }) => columnOf(model.id, id) === column)?.default;
  return given?.kind === "value" ? given.value : undefined;
}

export function keyValuesOf({ key, columns, rows }: RowSet): (string | null)[][] {
  return rows.map((row) => key.map((name) => row[columns.indexOf(name)] ?? null));
}

function givenIn(compiled: Compilation, model: Model, { values }: ReferenceRow): Map<Column, string | null> {
  return new Map(
    Object.entries(values).flatMap(([id, value]): [Column, string | null][] => {
      const column = compiled.columnOf(model.id, id);
      return column && column.generation?.kind !== "expression" ? [[column, value]] : [];
    }),
  );
}

function setOf(compiled: Compilation, table: Table, sources: TableRows["sources"]): RowSet {
  const typeColumn = compiled.typeColumnOf(table.origin?.id ?? "");
  const columns = table.columns.filter((one) => one === typeColumn || sources.some(({ given }) => given.has(one)));
  const isAlwaysGiven = (name: string): boolean => {
    const column = columns.find((one) => one.name === name);
    return !!column && (column === typeColumn || sources.every(({ given }) => typeof given.get(column) === "string"));
  };
  const rules = rulesOf(table).toSorted(
    (one, other) => Number(other.kind === "primaryKey") - Number(one.kind === "primaryKey"),
  );
  const valueIn = ({ model, given }: TableRows["sources"][number], column: Column): string | null => {
    if (column === typeColumn) return storedValueOf(model);
    return (given.has(column) ? given.get(column) : plainDefaultOf(compiled, model, column)) ?? null;
  };
  return {
    key: rules.map(uniqueColumnsOf).find((names) => names?.every(isAlwaysGiven)) ?? [],
    columns: columns.map(({ name }) => name),
    rows: sources.map((source) => columns.map((column) => valueIn(source, column))),
  };
}
