// Running classes go the way of an export: to a design, its tables, and the definitions that the record runtime takes.
import { sql } from "drizzle-orm";
import * as pg from "drizzle-orm/pg-core";
import { derivedId } from "../design/id";
import { classDefinitions } from "../export/drizzle/classes/definition";
import { MemberNames } from "../export/drizzle/classes/member-names";
import { literalOf } from "../export/drizzle/column";
import { type ColumnType, ColumnTypes } from "../export/drizzle/column-types";
import type { Data } from "../export/drizzle/data";
import { Names } from "../export/drizzle/names";
import { designOf, type ReadDesign } from "../import/models/design";
import type { ModelDefinition } from "../model/definition";
import { addModels } from "../model/registering";
import { modelOfClass } from "../model/registry";
import { compilation } from "../schema/compile";
import type { Column, Table } from "../schema/schema";
import { type AnyClass, letDeclarationsPass, makerOf } from "./inspecting";
import type { ModelSet } from "./model-sets";

/** Gives all the classes of the set their tables and accessors. It is done again when one joins, which may add columns. */
export function link(set: ModelSet): void {
  const read = designOf({ ...set.declarations(), settings: {} });
  const names = new Names(read.design, compilation(read.design), propertiesOf(read));
  const types = new ColumnTypes(names);
  const tables = new Map(
    names.compiled.schema.tables.map((table) => [names.ofTable(table), drizzleTable(names, types, table)]),
  );
  const live = (data: Data | undefined): unknown => {
    if (typeof data !== "object" || data === null) return data;
    if (Array.isArray(data)) return data.map(live);
    if ("$class" in data) return () => set.classes.get(String(data.$class));
    if ("$classes" in data) return () => (data.$classes as string[]).map((name) => set.classes.get(name));
    if ("$table" in data) return tables.get(String(data.$table));
    if ("$pattern" in data) return new RegExp(String(data.$pattern), String(data.$flags));
    return Object.fromEntries(
      Object.entries(data).flatMap(([key, value]) => (value === undefined ? [] : [[key, live(value)]])),
    );
  };
  const classes = classDefinitions({ names, types, memberNames: new MemberNames(names) }).map(
    ({ model, own, definition }) => {
      const Class = set.classes.get(names.ofClass(model)) as AnyClass;
      return {
        Class: Object.assign(Class, { definition: live(definition) as ModelDefinition }),
        own,
        make: makerOf(Class),
      };
    },
  );
  addModels(classes.map(({ Class }) => Class));
  for (const { Class, own, make } of classes) {
    modelOfClass(Class).make = make;
    letDeclarationsPass(
      Class.prototype,
      own.map(({ key }) => key),
    );
  }
}

/** With those of derived columns, which are the same whatever the column is called: `id`, and `ownerId` for `owner`. */
function propertiesOf({ design, names }: ReadDesign): Map<string, string> {
  const properties = new Map(names);
  for (const { id, fields, associations } of design.models) {
    const derived = associations.flatMap((link): [string, string][] => [
      [derivedId(link.id, "key"), `${names.get(link.id)}Id`],
      [derivedId(link.id, "type"), `${names.get(link.id)}Type`],
    ]);
    for (const [columnId, property] of [
      ...derived,
      [derivedId(id, "key"), "id"],
      [derivedId(id, "type"), "type"],
    ] as const)
      if (![...fields, ...associations].some((member) => names.get(member.id) === property))
        properties.set(columnId, property);
  }
  return properties;
}

/** Without its keys and indexes, which only an upgrade needs. */
function drizzleTable(names: Names, types: ColumnTypes, table: Table): pg.PgTable {
  const columns = Object.fromEntries(
    table.columns.map((column) => [names.ofColumn(table, column), drizzleColumn(column, types.of(table, column))]),
  );
  return table.schema === "public"
    ? pg.pgTable(table.name, columns)
    : pg.pgSchema(table.schema).table(table.name, columns);
}

function drizzleColumn(column: Column, type: ColumnType): never {
  const { name, generation, notNull } = column;
  const item = builderOf(column, type)(name, type.options);
  const built = type.array ? item.array() : item;
  if (notNull) built.notNull();
  if (type.defaultFn) built.$defaultFn(() => (type.defaultFn === "now" ? new Date() : crypto.randomUUID()) as never);
  if (generation?.kind === "expression") built.generatedAlwaysAs(sql.raw(generation.expression));
  else if (generation?.kind === "identity")
    Reflect.get(built, generation.always ? "generatedAlwaysAsIdentity" : "generatedByDefaultAsIdentity").call(built);
  else if (generation || column.default !== undefined) {
    const literal = literalOf(column.default ?? "", type);
    built.default(literal === undefined ? sql`default` : literal.startsWith("'") ? sql`default` : JSON.parse(literal));
  }
  return built as never;
}

function builderOf(
  column: Column,
  type: ColumnType,
): (name: string, options?: object) => ReturnType<typeof pg.text> & { array(): never } {
  if (type.enum) return pg.pgEnum(type.enum.name, type.enum.labels.map(({ name }) => name) as [string]) as never;
  if (!type.custom) return Reflect.get(pg, type.builder);
  const sqlType = type.array ? column.type.replace(/(\[\d*\])+$/, "") : column.type;
  return pg.customType({ dataType: () => sqlType }) as never;
}
