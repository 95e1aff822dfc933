import type { Polymorphic } from "../../design/association";
import type { Model } from "../../design/model";
import { storedValueOf } from "../../design/naming";
import type { Column, Table } from "../../schema/schema";
import { docComment } from "../typescript/comment";
import { interfaceOf, lines, type Property, sourceText, union } from "../typescript/declaration";
import { text } from "../typescript/expression";
import { camelName, pascalName, Scope } from "../typescript/identifier";
import { fits } from "../typescript/line";
import { type ColumnType, type ColumnTypes, typesOf, valueType } from "./column-types";
import { GENERATED } from "./header";
import { columnsOfModel } from "./model-columns";
import type { Names } from "./names";

export function rowsFile(names: Names, types: ColumnTypes): string {
  const { lineage, schema, tableOf, typeColumnOf } = names.compiled;
  const labels = schema.enums
    .filter((type) => type.labels.length > 0)
    .map((type) => names.ofEnum(type))
    .map(({ variable, type }) => `export type ${type} = (typeof schemaTables.${variable}.enumValues)[number];`);
  const inferred = (name: string, table: Table, kind: "Select" | "Insert"): string => {
    const [head, type] = [`export type ${name} =`, `typeof schemaTables.${names.ofTable(table)}.$infer${kind};`];
    return fits(`${head} ${type}`) ? `${head} ${type}` : `${head}\n  ${type}`;
  };
  const models = lineage.models.flatMap((model) => {
    const table = tableOf(model.id);
    if (!table) return [];
    const name = names.ofClass(model);
    const insert = lineage.isSubclass(model) ? undefined : inferred(`New${name}Row`, table, "Insert");
    const rows = typeColumnOf(model.id)
      ? [...familyRows(names, types, model, table), insert]
      : [lines(inferred(`${name}Row`, table, "Select"), insert)];
    const links = [model, ...(lineage.isSubclass(model) ? [] : lineage.ancestorsOf(model))]
      .flatMap((owner) => owner.associations)
      .flatMap((link) =>
        link.kind === "polymorphic" ? (polymorphicRows(names, types, model, table, link) ?? []) : [],
      );
    return [...rows, ...links];
  });
  const joins = schema.tables.flatMap((table) => {
    const name = names.ofJoinRow(table);
    return name ? [inferred(name, table, "Select")] : [];
  });
  const isEmpty = labels.length + schema.tables.length === 0;
  const start = isEmpty ? "export {};" : 'import type * as schemaTables from "./schema";';
  return sourceText(GENERATED, start, lines(...labels), ...models, lines(...joins));
}

/** An interface for the model's own rows, and with subclasses a union that the type column tells apart. */
function familyRows(names: Names, types: ColumnTypes, model: Model, table: Table): string[] {
  const { lineage, typeColumnOf } = names.compiled;
  const name = names.ofClass(model);
  const children = lineage.childrenOf(model).map((child) => `${names.ofClass(child)}Row`);
  if (model.abstract) return [union(`export type ${name}Row =`, children)];
  const properties = columnsOfModel(names.compiled, model).map(({ column, required }): Property => {
    const [key, type] = [names.ofColumn(table, column), types.of(table, column)];
    if (column !== typeColumnOf(model.id)) return { key, types: typesOf(type, required) };
    // A row with no type is one of the base model, as in ActiveRecord.
    return { key, types: [storedLiteral(model, type), ...(required || lineage.isSubclass(model) ? [] : ["null"])] };
  });
  if (children.length === 0) return [interfaceOf(`export interface ${name}Row`, properties)];
  return [
    lines(
      ...docComment(`A row of ${name} or of one of its subclasses.`),
      union(`export type ${name}Row =`, [`Plain${name}Row`, ...children]),
    ),
    interfaceOf(`export interface Plain${name}Row`, properties),
  ];
}

function storedLiteral(model: Model, type: ColumnType): string {
  const stored = storedValueOf(model);
  return type.value === "number" && /^-?(0|[1-9]\d*)$/.test(stored) ? stored : text(stored);
}

function polymorphicRows(
  names: Names,
  types: ColumnTypes,
  model: Model,
  table: Table,
  link: Polymorphic,
): string | undefined {
  const { lineage, pairOf, referencesOf } = names.compiled;
  const [pair, references] = [pairOf(model.id, link), referencesOf(model.id, link)];
  if (references.length === 0) return undefined;
  const all = pair ? [pair.type, pair.id] : references.flatMap((reference) => reference.columns);
  const key = new Scope(all.map((column) => names.ofColumn(table, column))).claim([camelName(link.name)]);
  const variant = (typeOf: (column: Column) => string, row: string): string => {
    const properties = [
      ...all.map((column) => `${names.ofColumn(table, column)}: ${typeOf(column)}`),
      `${key}: ${row}`,
    ];
    const line = `{ ${properties.join("; ")} }`;
    return fits(`  | ${line};`) ? line : lines("{", ...properties.map((property) => `      ${property};`), "    }");
  };
  const variants = references.flatMap(({ targetId, columns }) => {
    const [target, base] = [lineage.model(targetId), lineage.model(names.compiled.tableOf(targetId)?.origin?.modelId)];
    if (!target || !base) return [];
    const typeOf = (column: Column): string => {
      const type = types.of(table, column);
      if (column !== pair?.type) return columns.includes(column) ? valueType(type) : "null";
      return [...new Set([base, ...lineage.kindsOf(target)].map((kind) => storedLiteral(kind, type)))].join(" | ");
    };
    return [variant(typeOf, `${names.ofClass(target)}Row`)];
  });
  const mayBeEmpty = !link.required && !all.every((column) => column.notNull);
  const name = names.scope.claim([names.ofClass(model) + pascalName(link.name)]);
  return lines(
    ...docComment(`The columns of ${model.name}.${link.name}, with the row that they point at.`),
    union(`export type ${name} =`, mayBeEmpty ? [...variants, variant(() => "null", "null")] : variants),
  );
}
