import type { Definition } from "../../design/definition";
import { type Design, type DesignEnum, emptyDesign, type Gap } from "../../design/design";
import { dialectOf } from "../../design/dialect";
import { bearingOn } from "../../design/gap";
import { newId } from "../../design/id";
import { type EnumType, nameKey, type Schema, type SchemaDefinition, type Table } from "../../schema/schema";
import { sparse } from "../../schema/sparse";
import type { Inspection } from "../../upgrade/reader";
import type { Imported, OnProgress } from "../imported";
import { counting } from "../progress";
import { withAccessOf } from "./access";
import { addAssociations } from "./associations";
import { fieldReader } from "./fields";
import { type Adopted, adoptTable } from "./model";
import { modelNames, Names } from "./names";
import { withStatedAccess } from "./stated-access";

/** The design that compiles to this very schema: one model for each table, adopting its columns, keys and indexes and adding none. */
export function designOf(schema: Schema, name: string, onProgress?: OnProgress): Design {
  const enums = schema.enums.map((type) => enumOf(type, schema.dialect !== undefined));
  const dialect = dialectOf(schema);
  const names = modelNames(schema.tables);
  const readField = fieldReader({ enums, dialect: schema.dialect }, new Names(names.values()));
  const tables = new Map(schema.tables.map((table) => [nameKey(table), table]));
  const all = new Map<string, Adopted>();
  const adopt = (table: Table): Adopted => {
    const known = all.get(nameKey(table));
    if (known) return known;
    const parents = (table.inherits ?? []).flatMap((parent) => tables.get(nameKey(parent)) ?? []).map(adopt);
    const adopted = adoptTable(table, names.get(table) ?? table.name, parents, readField, dialect);
    all.set(nameKey(table), adopted);
    return adopted;
  };
  const models = Array.from(counting(schema.tables, "Making models", onProgress), (table) => adopt(table).model);
  onProgress?.({ stage: "Making associations" });
  addAssociations(all);
  const definitions = schema.definitions.filter(({ implied }) => !implied).map(definitionOf);
  const design = { ...emptyDesign(name), models, enums, definitions };
  if (schema.dialect) return { ...design, dialect: schema.dialect, gaps: strayKeys(schema.tables, tables) };
  return withAccessOf(design, withStatedAccess(schema));
}

/** SQLite takes a foreign key to a table that is not there, and so does MySQL with its checks off. No association can say that. */
function strayKeys(all: Table[], tables: Map<string, Table>): Gap[] {
  return all.flatMap((table) =>
    table.constraints.flatMap((key) => {
      if (key.kind !== "foreignKey" || tables.has(nameKey(key.target))) return [];
      const text = `${table.name} (${key.columns.join(", ")}) REFERENCES ${key.target.name}`;
      return {
        text,
        reason: `There is no table ${key.target.name} for this foreign key to point at.`,
        ...bearingOn("key", table),
      };
    }),
  );
}

/** As `designOf`, for a database or SQL, which leave nothing unsaid. */
export function importInspection(
  { schema, gaps, appliedIds = [] }: Inspection,
  name: string,
  onProgress?: OnProgress,
): Imported {
  const design = designOf(schema, name, onProgress);
  const skipped = [...gaps, ...design.gaps];
  return { design: { ...design, exact: true, gaps: skipped }, skipped, ...sparse({ appliedIds }) };
}

/** On SQLite and MySQL, only the ids of its labels tell which columns have an enum that a source names. */
function enumOf({ schema, name, labels, comment, external }: EnumType, keepsIds: boolean): DesignEnum {
  return {
    id: newId(),
    name,
    labels: labels.map((label) => ({ id: (keepsIds && label.origin?.id) || newId(), name: label.name })),
    ...sparse({ schema: schema !== "public" && schema, comment, external }),
  };
}

function definitionOf(definition: SchemaDefinition): Definition {
  const { kind, schema, name, on, arguments: given, sql, comment, details, external } = definition;
  return { id: newId(), kind, name, sql, ...sparse({ schema, on, arguments: given, comment, details, external }) };
}
