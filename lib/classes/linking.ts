// Running classes go the way of an export: to a design, its tables, and the definitions that the record runtime takes.
import { derivedId } from "../design/id";
import { classDefinitions } from "../export/drizzle/classes/definition";
import { MemberNames } from "../export/drizzle/classes/member-names";
import { ColumnTypes } from "../export/drizzle/column-types";
import type { Data } from "../export/drizzle/data";
import { Names } from "../export/drizzle/names";
import { designOf, type ReadDesign } from "../import/models/design";
import type { ModelDefinition } from "../model/definition";
import { addModels } from "../model/registering";
import { modelOfClass } from "../model/registry";
import { compilation } from "../schema/compile";
import { takeDialect } from "../schema/conversion/take";
import { modelDialect } from "./connecting";
import { type AnyClass, letDeclarationsPass, makerOf } from "./inspecting";
import type { ModelSet } from "./model-sets";
import { drizzleTable } from "./tables";

/** Gives all the classes of the set their tables and accessors. It is done again when one joins, which may add columns. */
export function link(set: ModelSet): void {
  const declarations = set.declarations();
  const { dialect } = declarations.settings;
  const read = designOf({ ...declarations, settings: dialect ? { dialect } : {} });
  const design = takeDialect(read.design, modelDialect(read.design.dialect));
  const names = new Names(design, compilation(design), propertiesOf(read));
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
