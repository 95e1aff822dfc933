import type { Adoption } from "../../../design/adoption";
import type { Design } from "../../../design/design";
import type { Field } from "../../../design/field";
import type { ColumnId } from "../../../design/id";
import type { Model } from "../../../design/model";
import type { ModelClass, ModelClasses } from "../models/classes";
import type { Declaration } from "../models/declarations";
import type { ModelsByClass } from "../models/families";
import type { App } from "../ruby/app";
import type { TableDraft } from "./draft";

/** A family's table while its models are being filled. */
export interface Table {
  draft: TableDraft;
  base: Model;
  declarations: Map<ModelClass, Declaration[]>;
  key: string[];
  /** By column name. Siblings that share a column have an id each. */
  columnIds: Map<string, ColumnId[]>;
  /** The fields that no other table has. */
  fields: Map<string, Field[]>;
  /** The indexes that associations and inheritance ask for. `maker` makes its own, unless told not to. */
  implied: { columns: string[]; maker?: { index?: boolean } }[];
}

export interface Context {
  app: App;
  design: Design;
  classes: ModelClasses;
  models: ModelsByClass;
  /** By name. */
  tables: Map<string, Table>;
  /** By the name of a polymorphic association: the classes that read it with `as:`. */
  readers: Map<string, Set<ModelClass>>;
  /** The associations that make their own columns. */
  made: Set<Declaration>;
}

export function addColumnId(table: Table, column: string, id: ColumnId): void {
  table.columnIds.set(column, [...(table.columnIds.get(column) ?? []), id]);
}

export function adopt({ design }: Context, id: string, adoption: Adoption): void {
  design.adopt ??= {};
  design.adopt[id] = { ...design.adopt[id], ...adoption };
}
