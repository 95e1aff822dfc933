import type { BelongsTo } from "../../design/association";
import type { Design } from "../../design/design";
import { readerOf } from "../../design/edit/associations";
import { assign } from "../../design/edit/revise";
import { newId } from "../../design/id";
import { underscore } from "../../design/inflection";
import type { Model } from "../../design/model";
import { cutName, defaultTableName } from "../../design/naming";
import type { Table } from "../../schema/schema";
import { Names } from "../database/names";
import { mappedName, textOf } from "./blocks";
import type { Block } from "./parse";
import type { End, Join, Link } from "./relations";

export interface Reading {
  tables: Map<Block, Table>;
  links: Link[];
  joins: Join[];
  /** False under `relationMode = "prisma"`. */
  hasForeignKeys: boolean;
}

/** Gives a design made from the tables the names that the Prisma schema has. `models` has the model of each table. */
export function nameAsPrisma(
  design: Design,
  models: Map<Table, Model>,
  { tables, links, joins, hasForeignKeys }: Reading,
): void {
  const modelNames = new Names([...tables.keys()].map(({ name }) => name));
  for (const [block, table] of tables) {
    const model = models.get(table);
    if (!model) continue;
    rename(model, table, block.name);
    const properties = new Map(block.entries.map((entry) => [cutName(mappedName(entry)), underscore(entry.name)]));
    for (const field of model.fields) {
      const name = properties.get(field.name) ?? field.name;
      if (name !== underscore(field.name)) assign(field, { name, column: field.name });
    }
  }
  const linkOver = (table: Table, key: Table["constraints"][number]): BelongsTo | undefined => {
    const place = table.constraints.filter(({ kind }) => kind === "foreignKey").indexOf(key);
    return models.get(table)?.associations.filter((link) => link.kind === "belongsTo")[place];
  };
  for (const { near, far, key } of links) {
    const link = linkOver(near.table, key);
    if (link) link.name = underscore(near.field.name);
    const reader = far && link && readerOf(models.get(far.table), link.id);
    if (reader)
      assign(reader, { name: underscore(far.field.name), kind: far.field.arity === "list" ? "hasMany" : "hasOne" });
  }
  for (const { table, ends } of joins) {
    const model = models.get(table);
    const [a, b] = model?.associations.filter((link) => link.kind === "belongsTo") ?? [];
    if (!model || !a || !b) continue;
    rename(model, table, modelNames.take(model.name, `${model.name}Link`));
    joinThrough(models, ends[0], a, b);
    joinThrough(models, ends[1], b, a);
    // Before version 6, Prisma gave the table a unique index in place of a key. Whichever the database has stays.
    design.adopt = { ...design.adopt, [model.id]: { table: true } };
  }
  if (hasForeignKeys) return;
  for (const link of design.models.flatMap(({ associations }) => associations))
    if (link.kind === "belongsTo") assign(link, { foreignKey: false, onDelete: undefined });
}

function rename(model: Model, table: Table, name: string): void {
  assign(model, { name, table: defaultTableName(name) === table.name ? undefined : table.name });
}

function joinThrough(models: Map<Table, Model>, { table, field }: End, near: BelongsTo, far: BelongsTo): void {
  const model = models.get(table);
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
