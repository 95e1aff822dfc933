import type { BelongsTo, Polymorphic } from "../../../design/association";
import { type ColumnId, derivedId, newId } from "../../../design/id";
import type { Model } from "../../../design/model";
import { sparse } from "../../../schema/sparse";
import { lineOf, type ModelClass } from "../models/classes";
import { type Declaration, isPolymorphic } from "../models/declarations";
import { isTruthy, type Options, textOf, textsOf } from "../ruby/value";
import { actionsOf, deferrableOf } from "../tables/foreign-key";
import { addField } from "./fields";
import { addColumnId, adopt, type Context, type Table } from "./table";
import { havePlainKeys, targetOf } from "./target";

/** Before fields are made: a subclass has the declared columns that its associations use. */
export function shareLinkColumns(_context: Context, { draft, declarations }: Table): void {
  for (const [member, list] of declarations) {
    for (const { macro, foreignKey, foreignType } of list) {
      const columns = macro === "belongs_to" ? [...foreignKey, ...(foreignType ? [foreignType] : [])] : [];
      for (const column of columns) if (draft.definition.columns.has(column)) draft.share(column, member);
    }
  }
}

/** Makes the columns, indexes and foreign keys of a table's `belongs_to` and `references`. */
export function addLinks(context: Context, table: Table): void {
  const wanted = wantedForeignKeys(table);
  const declared = new Set(table.columnIds.keys());
  const makers = new Map<string, ModelClass[]>();
  for (const [member, declarations] of table.declarations) {
    for (const declaration of declarations.filter(({ macro }) => macro === "belongs_to")) {
      const owner = context.models.get(member) ?? table.base;
      const columns = [...declaration.foreignKey, ...(declaration.foreignType ? [declaration.foreignType] : [])];
      const [first = ""] = columns;
      const isShared = (column: string): boolean =>
        declared.has(column) ||
        (makers.get(column) ?? []).some(
          (maker) => lineOf(member).includes(maker) || context.models.get(maker) === owner,
        );
      const made = columns.some(isShared) ? undefined : derive(context, table, owner, declaration);
      if (!made)
        for (const column of columns.filter((name) => !isShared(name)))
          addBareColumn(context, table, member, column, declaration);
      for (const column of columns) makers.set(column, [...(makers.get(column) ?? []), member]);
      if (table.draft.suppressed.has(declaration.name)) Object.assign(made ?? {}, { index: false });
      else table.implied.push({ columns, maker: made });
      const link = made ?? (wanted.has(first) ? adoptColumn(context, table, owner, declaration) : undefined);
      if (link) {
        owner.associations.push(link);
        context.made.add(declaration);
      }
      if (link?.kind === "belongsTo" && wanted.has(first)) {
        addForeignKey(link, wanted.get(first) ?? new Map());
        wanted.delete(first);
      }
      for (const id of table.columnIds.get(first) ?? []) adopt(context, id, { foreignKeys: true });
    }
  }
  addReferences(context, table, wanted);
}

/** The options of each foreign key that is asked for, by column. */
function wantedForeignKeys({ draft: { definition } }: Table): Map<string, Options> {
  const fromIndexes = definition.indexes.filter(({ options }) => isTruthy(options.get("foreign")));
  const fromReferences = definition.rules.filter(({ kind }) => kind === "foreign_key");
  return new Map([
    ...fromIndexes.map(({ columns, options }) => [columns.join(), options] as const),
    ...fromReferences.map(({ options }) => [textOf(options.get("column")) ?? "", options] as const),
  ]);
}

/** An association that makes its own columns, where they are what a design would derive. */
function derive(
  context: Context,
  table: Table,
  owner: Model,
  declaration: Declaration,
): BelongsTo | Polymorphic | undefined {
  const { name, foreignKey, foreignType } = declaration;
  const [column = "", ...more] = foreignKey;
  const id = newId();
  const claim = (part: "key" | "type", columnName: string, typeFrom?: ColumnId): void => {
    addColumnId(table, columnName, derivedId(id, part));
    adopt(context, derivedId(id, part), { column: true, ...sparse({ typeFrom }) });
  };
  const isRedeclared = [...table.declarations.keys()].some(
    (member) =>
      lineOf(declaration.declarer).includes(member) &&
      context.models.get(member)?.associations.some((other) => other.name === name),
  );
  if (more.length > 0 || isRedeclared || owner.associations.some((other) => other.name === name)) return undefined;
  if (isPolymorphic(declaration)) {
    if (column !== `${name}_id` || foreignType !== `${name}_type` || !havePlainKeys(context, declaration))
      return undefined;
    claim("key", column);
    claim("type", foreignType);
    return { kind: "polymorphic", id, name, targetIds: [] };
  }
  const target = targetOf(context, declaration.target, textsOf(declaration.options.get("primary_key")));
  if (!target) return undefined;
  claim("key", column, target.columnId);
  return {
    kind: "belongsTo",
    id,
    name,
    ...target.pointer,
    ...sparse({ column: column !== `${name}_id` && column }),
    foreignKey: false,
  };
}

function adoptColumn(context: Context, table: Table, owner: Model, declaration: Declaration): BelongsTo | undefined {
  const target = targetOf(context, declaration.target, textsOf(declaration.options.get("primary_key")));
  const [column = ""] = declaration.foreignKey;
  const columnId = owner.fields.find((field) => field.name === column)?.id ?? table.columnIds.get(column)?.[0];
  if (!target || !columnId || declaration.foreignKey.length > 1) return undefined;
  return {
    kind: "belongsTo",
    id: newId(),
    name: declaration.name,
    ...target.pointer,
    columnIds: [columnId],
    index: false,
  };
}

/** The gem makes the column even where the association leads to a class that we lack. */
function addBareColumn(
  context: Context,
  table: Table,
  member: ModelClass,
  name: string,
  declaration: Declaration,
): void {
  const { definition } = table.draft;
  const isMade = definition.columns.has(name);
  definition.addColumn(name, name === declaration.foreignType ? "string" : "bigint", new Map(), declaration.site);
  if (isMade) table.draft.owners.delete(name);
  table.draft.own(member);
  const column = definition.columns.get(name);
  if (column) addField(context, table, column);
  for (const id of table.columnIds.get(name) ?? []) adopt(context, id, { column: true });
}

function addForeignKey(link: BelongsTo, options: Options): void {
  const { onDelete, onUpdate } = actionsOf(options);
  delete link.foreignKey;
  Object.assign(link, sparse({ onDelete, foreignKey: sparse({ onUpdate, deferrable: deferrableOf(options) }) }));
}

/** A `references` column takes the type of its target's key. One with a foreign key but no `belongs_to` gets an association. */
function addReferences(context: Context, table: Table, wanted: Map<string, Options>): void {
  const { app, classes } = context;
  const { definition, family } = table.draft;
  const declarations = [...table.declarations.values()].flat().filter(({ macro }) => macro === "belongs_to");
  for (const { name, railsType, options } of definition.columns.values()) {
    const stem = name.replace(/_id$/, "");
    const declaration = declarations.find(({ foreignKey }) => foreignKey.join() === name);
    const toTable = context.tables.get(textOf(wanted.get(name)?.get("to_table")) ?? "")?.draft.family.base;
    const byName = isTruthy(options.get("polymorphic"))
      ? undefined
      : classes.find([app.inflector.camelize(stem)], family.base);
    const target = targetOf(context, declaration ? declaration.target : (toTable ?? byName));
    const ids = table.columnIds.get(name) ?? [];
    if (railsType === "references" && !options.has("limit") && !options.has("type")) {
      const isBare = !options.has("null") && !options.has("default");
      for (const id of ids) adopt(context, id, sparse({ column: isBare, size: !isBare, typeFrom: target?.columnId }));
      for (const field of table.fields.get(name) ?? []) field.type = target?.type ?? field.type;
    }
    const foreignKey = wanted.get(name);
    if (!foreignKey || !target || declaration) continue;
    const link: BelongsTo = {
      kind: "belongsTo",
      id: newId(),
      name: stem,
      ...target.pointer,
      columnIds: ids.slice(0, 1),
      index: false,
    };
    addForeignKey(link, foreignKey);
    table.base.associations.push(link);
    wanted.delete(name);
  }
  for (const [column, options] of wanted) {
    const site =
      [...definition.indexes, ...definition.rules].find((spec) => spec.options === options)?.site ?? family.base.site;
    app.report.gap(
      site,
      `No foreign key is made on ${column}: no belongs_to leads from just this column to one of the models.`,
    );
  }
}
