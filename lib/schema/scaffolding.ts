import type { Rule } from "./rule";
import type { QualifiedName, SchemaDefinition } from "./schema";

/** What an upgrade has put up for a while. Only an inspection has it, and gives the rest of the schema as it would be without. */
export interface Scaffolding {
  bridges?: Bridge[];
  shadows?: ShadowedTable[];
}

/** A view that keeps the old names of a table and its columns working, between the halves of an upgrade. */
export interface Bridge {
  view: QualifiedName;
  table: QualifiedName;
  columns: [shown: string, own: string][];
}

/** What an interrupted low-lock change of type has left on one table. */
export interface ShadowedTable {
  table: QualifiedName;
  columns: string[];
  rules: Rule[];
  /** The trigger that keeps those columns in step, and then its function. */
  definitions: SchemaDefinition[];
}
