import { getTableColumns } from "drizzle-orm";
import { nameModels } from "./connection";
import { delegatesOf } from "./customizing";
import type { AssociationDefinition, ModelDefinition } from "./definition";
import { RecordError } from "./errors";
import { handleOf } from "./handle";
import { columnsOfPointer } from "./pointer";
import type { BaseRecord } from "./record";
import {
  type Association,
  type Family,
  familyOf,
  kindOf,
  type Model,
  modelOf,
  modelOfClass,
  models,
  ownPointers,
  type Pointer,
  type Route,
} from "./registry";
import { lend, read, write } from "./state";
import type { RecordClass } from "./types";

type ModelClass = RecordClass & { definition: ModelDefinition };

export function registerModels(custom: object, classes: ModelClass[]): void {
  const names = classes.map(({ definition }) => definition.name);
  const stray = Object.keys(custom).find((name) => /^extend\p{Lu}/u.test(name) && !names.includes(name.slice(6)));
  if (stray) throw new RecordError(`custom.ts exports ${stray}, but no model has that name. Rename or remove it.`);
  nameModels(names.join());
  addModels(classes);
}

/** In a family, a class of the app's own that extends a model is a subclass like the others. Elsewhere it is that model. */
export function adoptSubclass(Class: RecordClass): Model {
  const parent = modelOfClass(Object.getPrototypeOf(Class));
  if (!parent.family?.typeColumn || Class.name === "") {
    models.set(Class, parent);
    return parent;
  }
  const stored: string =
    Object.getOwnPropertyDescriptor(Class, "storedAs")?.value ?? classNameOf(Class, 'static storedAs = "…"');
  addModels([Object.assign(Class, { definition: { name: stored, stored } })]);
  return modelOfClass(Class);
}

/** A minifier gives classes names of a letter or two, which must not reach the database. */
export function classNameOf({ name }: { name: string }, wayOut: string): string {
  if (/^\p{Lu}[\p{L}\d]{2,}$/u.test(name)) return name;
  throw new RecordError(`A model is named "${name}", so a minifier may have renamed it. Name it with ${wayOut}.`);
}

/** Gives the classes their accessors and links them to each other. Parents come before their children. */
export function addModels(classes: ModelClass[]): void {
  const added = classes.map((Class) => ({ model: addModel(Class), definition: Class.definition }));
  for (const { model, definition } of added) {
    model.associations = new Map(model.ancestors[0]?.associations);
    for (const [name, association] of Object.entries(definition.associations ?? {}))
      model.associations.set(name, resolve(name, association));
  }
  for (const { model: holder } of added) {
    for (const pointer of ownPointers(holder)) {
      pointer.shared = sharedColumns(holder, pointer);
      for (const family of new Set(pointer.onDelete ? pointer.routes.map(({ target }) => familyOf(target)) : []))
        family.dependents.push({ holder, pointer });
    }
  }
}

function sharedColumns(holder: Model, pointer: Pointer): string[] {
  const { key, columns: all } = familyOf(holder);
  const others = [...holder.associations.values()].flatMap((other) =>
    other.kind === "pointer" && other !== pointer ? columnsOfPointer(other) : [],
  );
  const signs = [
    (name: string) => others.includes(name),
    (name: string) => key.includes(name),
    (name: string) => all[name]?.notNull === true,
    (name: string, reference?: string) => name === reference,
  ];
  // A sign that all the columns have tells none of them apart.
  return pointer.routes.flatMap(({ columns, references }) => {
    const marked = signs.map((sign) => columns.filter((name, place) => sign(name, references[place])));
    return marked.find((names) => names.length > 0 && names.length < columns.length) ?? [];
  });
}

function addModel(Class: ModelClass): Model {
  const { definition } = Class;
  // The generated class, under the user's, so that theirs can override an accessor and call `super`.
  let generated = Class;
  while (!Object.hasOwn(generated, "definition")) generated = Object.getPrototypeOf(generated);
  const parent = parentOf(generated);
  const model: Model = {
    name: definition.name,
    Class,
    stored: definition.stored,
    ancestors: parent ? [parent, ...parent.ancestors] : [],
    descendants: [],
    family: parent?.family,
    fields: new Map(parent?.fields),
    associations: new Map(),
    delegates: delegatesOf(Class),
  };
  model.family ??= familyFrom(model, definition);
  if (model.stored !== undefined) model.family?.kinds.set(model.stored, model);
  for (const ancestor of model.ancestors) ancestor.descendants.push(model);
  for (const name of new Set([...(definition.columns ?? []), ...Object.keys(definition.fields ?? {})])) {
    model.fields.set(name, { ...definition.fields?.[name], declaredBy: model });
    if (!parent?.fields.has(name)) Object.defineProperty(generated.prototype, name, accessorOf(name, model.family));
  }
  for (const name of Object.keys(definition.associations ?? {})) {
    Object.defineProperty(generated.prototype, name, {
      configurable: true,
      get(this: BaseRecord): unknown {
        return handleOf(this, name);
      },
    });
  }
  if (!parent)
    Object.defineProperty(generated.prototype, Symbol.for("nodejs.util.inspect.custom"), {
      configurable: true,
      value: inspect,
    });
  models.set(Class, model);
  return model;
}

function parentOf(Class: object): Model | undefined {
  const above: object | null = Object.getPrototypeOf(Class);
  return above ? (models.get(above) ?? parentOf(above)) : undefined;
}

/** What `console.log` shows: the fields without the hidden ones, in place of the inner state. */
function inspect(
  this: BaseRecord,
  _depth: number,
  options: object,
  show: (value: unknown, options: object) => string,
): string {
  const { name, fields } = modelOf(this);
  const shown = [...fields].filter(([, field]) => !field.hidden).map(([key]) => [key, read(this, key)]);
  return `${name} ${show(Object.fromEntries(shown), options)}`;
}

function familyFrom(
  base: Model,
  { table, key = [], typeColumn, createdAt, updatedAt }: ModelDefinition,
): Family | undefined {
  return (
    table && {
      base,
      table,
      columns: getTableColumns(table),
      key,
      typeColumn,
      createdAt,
      updatedAt,
      kinds: new Map(),
      dependents: [],
    }
  );
}

function accessorOf(name: string, family: Family | undefined): PropertyDescriptor {
  function get(this: BaseRecord): unknown {
    if (name !== family?.typeColumn) return lend(this, name);
    const stored = read(this, name);
    return this.isNewRecord || kindOf(family, stored) ? modelOf(this).stored : stored;
  }
  function set(this: BaseRecord, value: unknown): void {
    write(this, name, value ?? null);
  }
  const column = family?.columns[name];
  const isReadOnly = name === family?.typeColumn || column?.generated || column?.generatedIdentity?.type === "always";
  return { configurable: true, get, ...(!isReadOnly && { set }) };
}

function resolve(name: string, definition: AssociationDefinition): Association {
  switch (definition.kind) {
    case "belongsTo":
    case "polymorphic":
    case "polymorphicKeys": {
      const pair =
        definition.kind === "polymorphic"
          ? { typeColumn: definition.typeColumn, storesSubclass: definition.stores === "subclass" }
          : undefined;
      const hasForeignKey = !pair && !("foreignKey" in definition);
      const { required = false, onDelete } = definition;
      return {
        kind: "pointer",
        name,
        routes: routesOf(definition),
        required,
        onDelete,
        hasForeignKey,
        shared: [],
        ...pair,
      };
    }
    case "hasOne":
    case "hasMany":
      return {
        ...definition,
        kind: "has",
        name,
        many: definition.kind === "hasMany",
        target: modelOfClass(definition.target()),
      };
    case "hasOneThrough":
    case "hasManyThrough":
      return {
        ...definition,
        kind: "through",
        name,
        many: definition.kind === "hasManyThrough",
        target: modelOfClass(definition.target()),
      };
    case "manyToMany":
      return {
        ...definition,
        kind: "join",
        name,
        many: true,
        target: modelOfClass(definition.target()),
        joinColumns: getTableColumns(definition.table),
        hasForeignKeys: definition.foreignKeys !== false,
      };
  }
}

function routesOf(
  definition: Extract<AssociationDefinition, { kind: "belongsTo" | "polymorphic" | "polymorphicKeys" }>,
): Route[] {
  const route = (Class: RecordClass, columns: string[], references?: string[]): Route => {
    const target = modelOfClass(Class);
    return { target, columns, references: references ?? familyOf(target).key };
  };
  if (definition.kind === "belongsTo") return [route(definition.target(), definition.columns, definition.references)];
  return definition
    .targets()
    .map((Class, place) =>
      route(Class, "idColumn" in definition ? [definition.idColumn] : (definition.columns[place] ?? [])),
    );
}
