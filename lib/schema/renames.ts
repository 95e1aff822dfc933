import type { Definition } from "../design/definition";
import type { Design } from "../design/design";
import type { Field } from "../design/field";
import { commonType, parseType } from "../design/field-type";
import type { Model } from "../design/model";
import { isSame, shareUnchanged } from "../design/same";
import type { Compilation } from "./compile";
import { cachedCompilation } from "./compile/cache";
import { keyOf, sourceOf } from "./references/catalog";
import { holderIdOf, holderTableOf, mapModelSql } from "./references/model-sql";
import { Renaming } from "./references/renaming";
import { mapValues, rewriteDefinitionSql, rewriteSql } from "./references/rewrite";
import { writtenSchema } from "./references/written-names";

/**
 * Completes an edit: records in `formerNames` each name in the database that it changed, and rewrites all that
 * holds such a name as text: checks, indexes, defaults, validations, and the SQL of views, policies, triggers and functions.
 */
export function followRenames(before: Design, after: Design): Design {
  if (before.models === after.models && before.enums === after.enums && before.definitions === after.definitions)
    return after;
  const old = cachedCompilation(before);
  const next = cachedCompilation(after);
  const inDatabase = new Renaming(old.schema, next.schema);
  const formerNames = new Map(inDatabase.former.length > 0 ? Object.entries(after.formerNames) : []);
  for (const { id, from, to } of inDatabase.former)
    formerNames.set(id, [...(formerNames.get(id) ?? []).filter((name) => name !== from && name !== to), from]);
  const noted = formerNames.size > 0 ? { ...after, formerNames: Object.fromEntries(formerNames) } : after;
  const [from, to] = [writtenSchema(before, old.schema), writtenSchema(noted, next.schema)];
  const renaming = from === old.schema && to === next.schema ? inDatabase : new Renaming(from, to);
  if (!renaming.matters) return noted;
  return shareUnchanged(noted, {
    ...noted,
    models: after.models.map((model) => renameInModel(model, old, renaming)),
    definitions: after.definitions.map((definition) => renameInDefinition(definition, renaming)),
  });
}

function renameInModel(model: Model, old: Compilation, renaming: Renaming): Model {
  const holderId = holderIdOf(old, model.id);
  const table = holderTableOf(old, renaming.before.schema, model.id);
  const around = table ? [sourceOf(table)] : [];
  const rewritten = mapModelSql(model, ({ sql, role }) => rewriteSql(sql, renaming, role === "default" ? [] : around));
  const fields = rewritten.fields.map((field) => {
    const hasOwnType = field.type.kind === "sql" && !commonType(field.type.name);
    if (!hasOwnType && field.default?.kind !== "value" && !field.validations) return field;
    const column = old.columnOf(holderId, field.id);
    return renameInField(field, renaming, (value) => (column ? renaming.valueNow(column, value) : value));
  });
  const rows = model.rows?.map(({ id, values }) => {
    const entries = Object.entries(values).map(([columnId, value]) => {
      const column = old.columnOf(holderId, columnId);
      if (!column || value === null) return [columnId, value];
      const valueNow = (one: string): string => renaming.valueNow(column, one);
      return [columnId, column.type.endsWith("[]") ? mapValues(value, valueNow) : valueNow(value)];
    });
    return { id, values: Object.fromEntries(entries) };
  });
  return isSame([fields, rows], [rewritten.fields, model.rows])
    ? rewritten
    : { ...rewritten, fields, ...(rows && { rows }) };
}

function renameInField(field: Field, renaming: Renaming, valueNow: (value: string) => string): Field {
  const { type, default: given, validations } = field;
  const name = type.kind === "sql" && renaming.types.size > 0 ? renameTypes(type.name, renaming) : undefined;
  return {
    ...field,
    ...(type.kind === "sql" && name && name !== type.name && { type: { ...type, ...parseType(name) } }),
    ...(given?.kind === "value" && { default: { ...given, value: mapValues(given.value, valueNow) } }),
    ...(validations && {
      validations: validations.map((rule) =>
        rule.kind === "inclusion" ? { ...rule, values: rule.values.map(valueNow) } : rule,
      ),
    }),
  };
}

function renameInDefinition(definition: Definition, renaming: Renaming): Definition {
  const { schema, on, arguments: types } = definition;
  const table = on === undefined ? undefined : renaming.relations.get(keyOf({ schema, name: on }));
  const { schema: _schema, ...unplaced } = definition;
  const isPublic = (table?.schema ?? "public") === "public";
  return {
    ...(table ? { ...unplaced, on: table.name, ...(!isPublic && { schema: table.schema }) } : definition),
    ...(types && renaming.types.size > 0 && { arguments: renameTypes(types, renaming) }),
    sql: rewriteDefinitionSql(definition, renaming),
  };
}

/** A list of types is no statement, so it is read as the arguments of a function. */
function renameTypes(types: string, renaming: Renaming): string {
  const head = "CREATE FUNCTION f(";
  return rewriteSql(`${head}${types})`, renaming).slice(head.length, -1);
}
