import type { Model } from "../../../design/model";
import { storedValueOf } from "../../../design/naming";
import { primaryKeyOf, type Table } from "../../../schema/schema";
import { docComment } from "../../typescript/comment";
import { generic, importLine, interfaceOf, lines, type Property, sourceText } from "../../typescript/declaration";
import { array, call, chain, type Expression, entriesOf, tallObject, text } from "../../typescript/expression";
import { propertyKey } from "../../typescript/identifier";
import { INDENT } from "../../typescript/line";
import { print } from "../../typescript/print";
import { valueType } from "../column-types";
import { type Data, type DataObject, dataEntries } from "../data";
import { GENERATED } from "../header";
import { columnsOfModel } from "../model-columns";
import { type ClassDefinition, classDefinitions } from "./definition";
import type { ClassContext } from "./field-members";

const HEADER = `${GENERATED} Your own methods go in custom.ts.
// biome-ignore-all lint/suspicious/noUnsafeDeclarationMerging: registerModels defines what the interfaces declare.`;

const RUNTIME_TYPES = ["ModelDefinition", "NestedRecord", "ReadMany", "ReadOne", "RecordTypes", "ToMany", "ToOne"];

/** All classes are in one file, so that a family is whole whichever of them is imported. */
export function modelsFile(context: ClassContext): string {
  const { names, memberNames } = context;
  const { models } = memberNames;
  if (models.length === 0) return sourceText(GENERATED, "export {};");
  const classes = classDefinitions(context);
  const body = classes.flatMap((each) => classBlocks(context, each));
  const code = body.join("\n").replace(/^\s*(\/\*\*|\*).*$/gm, "");
  const imported = (name: string): boolean => new RegExp(`[ (<]${name}[<. ]`).test(code);
  const labels = names.compiled.schema.enums.map((type) => names.ofEnum(type).type);
  const used = new Set(
    classes.flatMap(({ own }) => own).flatMap(({ property }) => property.types.map((type) => type.replace("[]", ""))),
  );
  const runtime = [
    "BaseRecord",
    "customize",
    "registerModels",
    ...RUNTIME_TYPES.filter(imported).map((name) => `type ${name}`),
  ];
  const imports = lines(
    'import * as custom from "./custom";',
    imported("rowTypes") && 'import type * as rowTypes from "./rows";',
    importLine(
      labels.filter((label) => used.has(label)),
      "./rows",
      "import type ",
    ),
    importLine(runtime, "./runtime"),
    imported("schemaTables") && 'import * as schemaTables from "./schema";',
  );
  const registration = chain(call("registerModels", "custom", array(models.map((model) => names.ofClass(model)))));
  return sourceText(HEADER, imports, ...body, print("", registration, ";"));
}

function classBlocks(context: ClassContext, { model, own, definition }: ClassDefinition): string[] {
  const { names } = context;
  const { lineage, tableOf, typeColumnOf } = names.compiled;
  const [name, table, parent] = [names.ofClass(model), tableOf(model.id), lineage.parentOf(model)];
  const properties = [...own.map(({ property }) => property), ...(table ? [typesProperty(context, model, table)] : [])];
  const inputHead = `export interface ${name}Input${parent ? ` extends ${names.ofClass(parent)}Input` : ""}`;
  const kinds = lineage
    .kindsOf(model)
    .map((kind) => ({ key: propertyKey(storedValueOf(kind)), types: [names.ofClass(kind)] }));
  const finalHead = `export ${model.abstract ? "abstract " : ""}class ${name} extends `;
  const customized = chain(call("customize", `${name}Base`, "custom", text(`extend${name}`)));
  return [
    interfaceOf(`export interface ${name}Base`, properties),
    interfaceOf(
      inputHead,
      own.flatMap(({ input }) => input ?? []),
    ),
    ...(lineage.baseOf(model) === model && typeColumnOf(model.id)
      ? [interfaceOf(`export interface ${name}Kinds`, kinds)]
      : []),
    lines(
      `export class ${name}Base extends ${parent ? names.ofClass(parent) : "BaseRecord"} {`,
      print("static override definition: ModelDefinition = ", definitionExpression(definition), ";", INDENT),
      "}",
    ),
    lines(...docComment(model.comment), print(finalHead, customized, " {}")),
  ];
}

function typesProperty({ names, types }: ClassContext, model: Model, table: Table): Property {
  const { lineage, typeColumnOf } = names.compiled;
  const name = names.ofClass(model);
  const key = (primaryKeyOf(table)?.columns ?? []).flatMap(
    (each) => table.columns.find((column) => column.name === each) ?? [],
  );
  const [only] = key;
  const parts = key.map((column) => `${names.ofColumn(table, column)}: ${valueType(types.of(table, column))}`);
  const keyType = !only ? "never" : key.length === 1 ? valueType(types.of(table, only)) : `{ ${parts.join("; ")} }`;
  const typeColumn = typeColumnOf(model.id);
  const family = typeColumn
    ? [`${names.ofClass(lineage.baseOf(model) ?? model)}Kinds`, text(names.ofColumn(table, typeColumn))]
    : [];
  const hidden = columnsOfModel(names.compiled, model).flatMap(({ column, field }) =>
    field?.hidden ? text(names.ofColumn(table, column)) : [],
  );
  const given = [
    `rowTypes.${name}Row`,
    `${name}Input`,
    keyType,
    ...(typeColumn || hidden.length === 0 ? family : ["unknown", "never"]),
  ];
  const args = [...given.map((arg) => [arg]), ...(hidden.length > 0 ? [hidden] : [])];
  return { key: "$types", readonly: true, types: [generic("readonly $types:", "RecordTypes", args)] };
}

/** A line for each entry, and for each field and association. */
function definitionExpression({ fields, associations, ...rest }: DataObject): Expression {
  const section = (data: Data | undefined): Expression | false =>
    data !== undefined && tallObject(dataEntries(data as DataObject));
  return tallObject([
    ...dataEntries(rest),
    ...entriesOf({ fields: section(fields), associations: section(associations) }),
  ]);
}
