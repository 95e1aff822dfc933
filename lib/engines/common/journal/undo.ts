import type { Schema, SchemaDefinition, Table } from "../../../schema/schema";
import { namesBetween } from "../plan/alignment";
import { keyOfDefinition, type Step, stepsOf } from "../plan/change";
import type { Work } from "../plan/engine-sql";
import type { Copy } from "./copies";
import type { Undo } from "./entry";

/** What it takes to undo this work. `inspected` is the database after it, where that has been read. */
export function undoOf(work: Work, copies: Copy[], pending: readonly Step[], inspected?: Schema): Undo {
  const { steps, original, aligned, after } = work;
  const ids = new Set(steps.map(({ id }) => id));
  const tables = new Set(steps.flatMap(({ change }) => ("table" in change ? change.table.name : [])));
  const definitions = new Set(
    steps.flatMap(({ change }) => ("definition" in change ? keyOfDefinition(change.definition) : [])),
  );
  const touched = (some: Table[], others: SchemaDefinition[]): Schema =>
    withoutOrigins({
      tables: some.filter(({ name }) => tables.has(name)),
      enums: [],
      definitions: others.filter((one) => definitions.has(keyOfDefinition(one))),
    });
  return {
    names: namesBetween(original, aligned),
    before: touched(aligned.tables, original.definitions),
    after: touched((inspected ?? after).tables, (inspected ?? after).definitions),
    kept: copies.filter((copy) => copy.steps.some(({ id }) => ids.has(id))).map(({ kept }) => kept),
    moves: stepsOf(steps, "updateRows").flatMap(({ change: { table, column, back = [] } }) =>
      back.length > 0 ? { table: table.name, column: column.name, back } : [],
    ),
    restored: stepsOf(steps, "createTable").flatMap(({ change: { table, source } }): Undo["restored"] =>
      source ? [[table.name, source.name]] : [],
    ),
    pending: pending.filter(({ undoes }) => undoes !== "handChange").map(({ id }) => id),
  };
}

function withoutOrigins(schema: Schema): Schema {
  const compiledOnly = new Set(["origin", "storedValues", "labels"]);
  return JSON.parse(JSON.stringify(schema, (key, value) => (compiledOnly.has(key) ? undefined : value)));
}
