import type { BelongsTo } from "../../design/association";
import type { Design } from "../../design/design";
import { readerOf } from "../../design/edit/associations";
import { assign } from "../../design/edit/revise";
import { newId } from "../../design/id";
import { underscore } from "../../design/inflection";
import type { Model } from "../../design/model";
import { cutName, defaultTableName } from "../../design/naming";
import { isSame } from "../../design/same";
import { type ForeignKey, nameKey, type QualifiedName, type Schema, type Table } from "../../schema/schema";
import { designOf } from "../database/design";
import { Names } from "../database/names";
import { mappedName, textOf } from "./blocks";
import type { Block } from "./parse";
import type { End, Join, Link } from "./relations";

export interface Reading {
  tables: Map<Block, Table>;
  links: Link[];
  joins: Join[];
}

/** The design of `schema`, with the names and relations of the Prisma schema. A relation needs no foreign key there. */
export function designAsPrisma(schema: Schema, name: string, { tables, links, joins }: Reading): Design {
  const real = new Map(
    schema.tables.map((table) => [nameKey(table), { ...table, constraints: [...table.constraints] }]),
  );
  const keyLike = (table: QualifiedName, key: ForeignKey): ForeignKey | undefined => {
    const isLike = (other: ForeignKey): boolean => isSame([other.columns, other.target], [key.columns, key.target]);
    const alike = foreignKeysOf(real.get(nameKey(table))).filter(isLike);
    return alike.find((other) => other.name === key.name) ?? alike[0];
  };
  const relations = [
    ...links.map(({ near, key }) => ({ table: near.table, key })),
    ...joins.flatMap(({ table }) => foreignKeysOf(table).map((key) => ({ table, key }))),
  ];
  // Each gets a foreign key for the moment, so that it becomes an association.
  const keyless = relations.filter(({ table, key }) => !keyLike(table, key));
  for (const { table, key } of keyless) real.get(nameKey(table))?.constraints.push(key);
  const design = designOf({ ...schema, tables: [...real.values()] }, name);
  const models = new Map([...real.keys()].map((key, place) => [key, design.models[place]]));
  const modelOf = (table: QualifiedName): Model | undefined => models.get(nameKey(table));
  const linkOf = (table: QualifiedName, key: ForeignKey): BelongsTo | undefined => {
    const place = foreignKeysOf(real.get(nameKey(table))).indexOf(keyLike(table, key) ?? key);
    return modelOf(table)?.associations.filter((link) => link.kind === "belongsTo")[place];
  };

  for (const { table, key } of keyless) assign(linkOf(table, key) ?? {}, { foreignKey: false, onDelete: undefined });
  const blocks = new Map([...tables].map(([block, table]) => [nameKey(table), block]));
  const names = new Names([...tables.keys()].map((block) => block.name));
  for (const table of real.values()) {
    const model = modelOf(table);
    if (model) nameModel(model, table, blocks.get(nameKey(table)), names);
  }
  for (const { near, far, key } of links) {
    const link = linkOf(near.table, key);
    if (link) link.name = underscore(near.field.name);
    const reader = far && link && readerOf(modelOf(far.table), link.id);
    if (reader)
      assign(reader, { name: underscore(far.field.name), kind: far.field.arity === "list" ? "hasMany" : "hasOne" });
  }
  for (const { table, ends } of joins) {
    const [a, b] = foreignKeysOf(table).map((key) => linkOf(table, key));
    if (!a || !b) continue;
    joinThrough(modelOf(ends[0].table), ends[0], a, b);
    joinThrough(modelOf(ends[1].table), ends[1], b, a);
  }
  return design;
}

function foreignKeysOf(table: Table | undefined): ForeignKey[] {
  return table?.constraints.filter((rule) => rule.kind === "foreignKey") ?? [];
}

/** A join table has no block. */
function nameModel(model: Model, table: Table, block: Block | undefined, names: Names): void {
  const name = block?.name ?? names.take(model.name, `${model.name}Link`);
  assign(model, { name, table: defaultTableName(name) === table.name ? undefined : table.name });
  const properties = new Map(block?.entries.map((entry) => [cutName(mappedName(entry)), entry.name]));
  for (const field of model.fields) {
    const property = properties.get(field.name) ?? field.name;
    if (property !== field.name && underscore(property) !== underscore(field.name))
      assign(field, { name: underscore(property), column: field.name });
  }
}

function joinThrough(model: Model | undefined, { field }: End, near: BelongsTo, far: BelongsTo): void {
  const reader = readerOf(model, near.id);
  if (!model || !reader) return;
  const name = underscore(field.name);
  reader.name = `${name}_links`;
  far.name = near.targetId === far.targetId ? `${name}_record` : underscore(textOf(field.value) ?? name);
  model.associations.push({
    kind: "hasManyThrough",
    id: newId(),
    name,
    targetId: far.targetId,
    throughId: reader.id,
    sourceId: far.id,
  });
}
