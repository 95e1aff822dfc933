import type { Definition } from "../../design/definition";
import { type Design, type DesignEnum, emptyDesign } from "../../design/design";
import { newId } from "../../design/id";
import { type EnumType, nameKey, type Schema, type SchemaDefinition, type Table } from "../../schema/schema";
import { sparse } from "../../schema/sparse";
import type { OnProgress } from "../imported";
import { counting } from "../progress";
import { withAccessOf } from "./access";
import { addAssociations } from "./associations";
import { typeReader } from "./fields";
import { type Adopted, adoptTable } from "./model";
import { modelNames } from "./names";
import { withStatedAccess } from "./stated-access";

/** The design that compiles to this very schema: one model for each table, adopting its columns, keys and indexes and adding none. */
export function designOf(schema: Schema, name: string, onProgress?: OnProgress): Design {
  const enums = schema.enums.map(enumOf);
  const readType = typeReader(enums);
  const names = modelNames(schema.tables);
  const tables = new Map(schema.tables.map((table) => [nameKey(table), table]));
  const all = new Map<string, Adopted>();
  const adopt = (table: Table): Adopted => {
    const known = all.get(nameKey(table));
    if (known) return known;
    const parents = (table.inherits ?? []).flatMap((parent) => tables.get(nameKey(parent)) ?? []).map(adopt);
    const adopted = adoptTable(table, names.get(table) ?? table.name, parents, readType);
    all.set(nameKey(table), adopted);
    return adopted;
  };
  const models = Array.from(counting(schema.tables, "Making models", onProgress), (table) => adopt(table).model);
  onProgress?.({ stage: "Making associations" });
  addAssociations(all);
  const definitions = schema.definitions.filter(({ implied }) => !implied).map(definitionOf);
  return withAccessOf({ ...emptyDesign(name), models, enums, definitions }, withStatedAccess(schema));
}

function enumOf({ schema, name, labels, comment, external }: EnumType): DesignEnum {
  return {
    id: newId(),
    name,
    labels: labels.map((label) => ({ id: newId(), name: label.name })),
    ...sparse({ schema: schema !== "public" && schema, comment, external }),
  };
}

function definitionOf(definition: SchemaDefinition): Definition {
  const { kind, schema, name, on, arguments: given, sql, comment, details, external } = definition;
  return { id: newId(), kind, name, sql, ...sparse({ schema, on, arguments: given, comment, details, external }) };
}
