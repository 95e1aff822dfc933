import type { ObjectClass } from "../design/access";
import { classOfKind } from "./access";
import type { Access, Column, EnumType, Schema, SchemaDefinition, Table } from "./schema";

interface Place {
  /** For a column's sequence, its table. */
  part: Table | EnumType | SchemaDefinition;
  on: ObjectClass | undefined;
}

/** The schema with other access on each table, sequence, enum and definition that has any. */
export function mapAccess(schema: Schema, change: (access: Access, place: Place) => Access | undefined): Schema {
  const changed = <Part extends Place["part"]>(part: Part, on: Place["on"]): Part =>
    part.access ? { ...part, access: change(part.access, { part, on }) } : part;
  const changedColumn = (part: Table, column: Column): Column => {
    const { generation } = column;
    if (!part.access || !generation || generation.kind === "expression") return column;
    const given = change({ ...generation.sequence.access, owner: part.access.owner }, { part, on: "sequences" });
    const access = given?.granted || given?.revoked ? { ...given, owner: undefined } : undefined;
    return { ...column, generation: { ...generation, sequence: { ...generation.sequence, access } } };
  };
  return {
    ...schema,
    tables: schema.tables.map((table) => ({
      ...changed(table, "tables"),
      columns: table.columns.map((column) => changedColumn(table, column)),
    })),
    enums: schema.enums.map((type) => changed(type, "types")),
    definitions: schema.definitions.map((definition) => changed(definition, classOfKind(definition.kind))),
  };
}
