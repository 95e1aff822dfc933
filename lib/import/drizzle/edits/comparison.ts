import type { Design } from "../../../design/design";
import { shortHash } from "../../../design/naming";
import { ColumnTypes } from "../../../export/drizzle/column-types";
import { Names } from "../../../export/drizzle/names";
import { schemaFile } from "../../../export/drizzle/schema-file";
import type { Compilation } from "../../../schema/compile";
import { nameKey, type QualifiedName, type Schema, type Table } from "../../../schema/schema";
import { readCode } from "../schema";

/** A design beside the code that it has to agree with. */
export interface Comparison {
  design: Design;
  compiled: Compilation;
  /** What the design's own export declares. */
  has: Schema;
  /** What the user's code declares. */
  wants: Schema;
}

/** One way in which the code differs from the design, with the edit that takes it over or prepares for that. */
export interface Difference {
  /** For a message: `the column pets.name`. */
  subject: string;
  edit(design: Design): Design;
}

/** A table that both sides have. `real` is the compiled one, whose parts know their origins. */
export interface SharedTable {
  has: Table;
  wants: Table;
  real: Table;
}

/** A design as its export reads back. Comparing in these terms leaves alone all that Drizzle has no words for. */
export function projection(design: Design): { has: Schema; compiled: Compilation } {
  const names = new Names(design);
  const text = schemaFile(names, new ColumnTypes(names));
  return { has: readCode([{ path: "schema.ts", text }], 0, names.dialect).schema, compiled: names.compiled };
}

export function byName<Part extends QualifiedName>(parts: Part[]): Map<string, Part> {
  return new Map(parts.map((part) => [nameKey(part), part]));
}

export function sharedTables({ has, wants, compiled }: Comparison): SharedTable[] {
  const [wanted, compiledTables] = [byName(wants.tables), byName(compiled.schema.tables)];
  return has.tables.flatMap((table) => {
    const [other, real] = [wanted.get(nameKey(table)), compiledTables.get(nameKey(table))];
    return other && real ? [{ has: table, wants: other, real }] : [];
  });
}

/** The same code gives the same ids each time, so that the journal recognises what it added. */
export function stableId(...parts: string[]): string {
  return `code-${shortHash(parts.join("\0"))}${shortHash(parts.toReversed().join("\n"))}`;
}

export function columnIdsOf(real: Table, names: string[]): string[] {
  return names.flatMap((name) => real.columns.find((column) => column.name === name)?.origin?.id ?? []);
}
