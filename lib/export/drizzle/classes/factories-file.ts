import type { Field } from "../../../design/field";
import { typeSql } from "../../../design/field-type";
import type { Model } from "../../../design/model";
import type { Table } from "../../../schema/schema";
import { importLine, lines, sourceText } from "../../typescript/declaration";
import { arrow, call, chain, type Entry, tallObject } from "../../typescript/expression";
import { print } from "../../typescript/print";
import { GENERATED } from "../header";
import { columnsOfLink, columnsOfModel, lineOf } from "../model-columns";
import { describe } from "./association-members";
import { membersOf } from "./definition";
import type { ClassContext } from "./field-members";
import { sampleValue } from "./sample-value";

export function factoriesFile(context: ClassContext): string {
  const { names, memberNames } = context;
  const models = memberNames.models.filter((model) => !model.abstract);
  if (models.length === 0) return sourceText(GENERATED, "export {};");
  const blocks = models.flatMap((model) => {
    const table = names.compiled.tableOf(model.id);
    if (!table) return [];
    const { entries: associations, filled } = associationEntries(context, model, table);
    const fields = fieldEntries(context, model, table, filled);
    const usesNumber = fields.some(({ value }) => /\bn\b/.test(String(value).replace(/"(\\.|[^"])*"/g, "")));
    const name = names.ofClass(model);
    const values = arrow(usesNumber ? "(n)" : "()", tallObject(fields));
    const made = chain(call("factory", name, values, associations.length > 0 && tallObject(associations)));
    return [print(`export const ${names.ofFactory(model)}: RecordFactory<${name}> = `, made, ";")];
  });
  const imports = lines(
    importLine(
      models.map((model) => names.ofClass(model)),
      "./models",
    ),
    'import { factory, type RecordFactory } from "./runtime/factory";',
  );
  return sourceText(GENERATED, imports, ...blocks);
}

/** Values for the fields that a new record cannot do without. `filled` are the columns that associations see to. */
function fieldEntries(context: ClassContext, model: Model, table: Table, filled: Set<string>): Entry[] {
  const { names, types, memberNames } = context;
  const inputs = new Map(membersOf(context, model).map(({ key, input }) => [key, input]));
  const isNeeded = (key: string, field: Field | undefined): boolean => {
    const kinds = (field?.validations ?? []).map(({ kind }) => kind);
    const input = inputs.get(key);
    const isLeftBlank = !field?.default || (field.default.kind === "value" && /^\s*$|^{}$/.test(field.default.value));
    return (
      input !== undefined &&
      (!input.optional || kinds.includes("acceptance") || (kinds.includes("presence") && isLeftBlank))
    );
  };
  const columns = columnsOfModel(names.compiled, model).flatMap(({ column, field, required, isLinked }) => {
    const key = names.ofColumn(table, column);
    const isLeftEmpty = isLinked && required && column.default === undefined && !column.generation;
    if (filled.has(column.name) || !(isLeftEmpty || isNeeded(key, field))) return [];
    const type = types.of(table, column);
    // No sample is known to be of a field's own type.
    return [{ key, value: sampleValue(key, column.type, type, field) + (type.typescript ? " as never" : "") }];
  });
  const virtuals = lineOf(names.compiled, model)
    .flatMap(({ fields }) => fields)
    .flatMap((field) => {
      const [key, sqlType] = [memberNames.ofVirtual(field), typeSql(field.type, names.design.enums, names.dialect)];
      return key && isNeeded(key, field)
        ? [{ key, value: sampleValue(key, sqlType, types.ofField(field), field) }]
        : [];
    });
  return [...columns, ...virtuals];
}

function associationEntries(
  context: ClassContext,
  model: Model,
  table: Table,
): { entries: Entry[]; filled: Set<string> } {
  const { names, memberNames } = context;
  const filled = new Set<string>();
  const entries = memberNames.associationsOf(model).flatMap((named) => {
    const { association, key } = named;
    if (association.kind !== "belongsTo" && association.kind !== "polymorphic") return [];
    const described = describe(context, model, table, named);
    const kinds = described?.required
      ? described.targets.flatMap((target) => names.compiled.lineage.kindsOf(target))
      : [];
    const target = kinds.find((kind) => kind !== model) ?? kinds[0];
    if (!target) return [];
    for (const column of columnsOfLink(names.compiled, model, association)) filled.add(column.name);
    return [{ key, value: arrow("()", `${names.ofFactory(target)}.build()`) }];
  });
  return { entries, filled };
}
