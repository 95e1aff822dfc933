import type { QualifiedName } from "../../schema/schema";
import type { DataRecord } from "../data-record";

/** An origin's id, and the name or stored value that it has in the database. */
export type Binding = [id: string, name: string];

export interface TableBindings extends QualifiedName {
  id: string;
  columns: Binding[];
  rules: Binding[];
  /** By the id of a type column. */
  stored: [columnId: string, values: Binding[]][];
  family?: BoundFamily;
  /** The columns that point at a table without a foreign key. */
  links?: [column: string, target: QualifiedName][];
}

/** The models whose rows a table holds, its own first. */
export interface BoundFamily {
  models: [id: string, name: string, storedAs?: string][];
  typeColumn?: string;
}

export interface EnumBindings extends QualifiedName {
  id: string;
  labels: Binding[];
}

export interface DefinitionBinding {
  /** Its `definitionKey`. */
  key: string;
  /** A digest of the design's SQL together with what the server made of it. While both stand, they are known to be the same. */
  spelling?: string;
}

/** What the journal knows of the design last applied: which object in the database each id stands for. */
export interface Bindings {
  tables: TableBindings[];
  enums: EnumBindings[];
  definitions: DefinitionBinding[];
  /** The roles, owners and closed objects that the design spoke for. */
  claims?: string[];
  /** The schema that the URL chose for the design, in place of `public`. */
  home?: string;
  data?: DataRecord;
}

export function noBindings(): Bindings {
  return { tables: [], enums: [], definitions: [] };
}

/** The ids of the models, fields and associations that have a name. */
export function boundIds({ tables }: Bindings): string[] {
  const ids = tables.flatMap(({ id, columns, rules, stored }) => [
    id,
    ...[...columns, ...rules, ...stored.flatMap(([, values]) => values)].map(([boundId]) => boundId),
  ]);
  // A derived id starts with that of its owner.
  return [...new Set(ids.map((id) => id.replace(/\..*/s, "")))];
}
