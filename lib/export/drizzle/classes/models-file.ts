import type { Model } from "../../../design/model";
import { storedValueOf } from "../../../design/naming";
import { primaryKeyOf, type Table } from "../../../schema/schema";
import { docComment } from "../../typescript/comment";
import { generic, importLine, interfaceOf, lines, type Property, sourceText } from "../../typescript/declaration";
import { array, call, chain, type Expression, entriesOf, tallObject, text, texts } from "../../typescript/expression";
import { propertyKey } from "../../typescript/identifier";
import { INDENT } from "../../typescript/line";
import { print } from "../../typescript/print";
import { valueType } from "../column-types";
import { GENERATED } from "../header";
import { lineOf } from "../model-columns";
import { associationMembers } from "./association-members";
import { type ClassContext, columnMembers, timestampsOf, virtualMembers } from "./field-members";
import type { Member } from "./member";

const HEADER = `${GENERATED} Your own methods go in custom.ts.
// biome-ignore-all lint/suspicious/noUnsafeDeclarationMerging: registerModels defines what the interfaces declare.`;

const RUNTIME_TYPES = ["ModelDefinition", "NestedRecord", "ReadMany", "ReadOne", "RecordTypes", "ToMany", "ToOne"];

/** All classes are in one file, so that a family is whole whichever of them is imported. */
export function modelsFile(context: ClassContext): string {
  const { names, memberNames } = context;
  const { models } = memberNames;
  if (models.length === 0) return sourceText(GENERATED, "export {};");
  const members = new Map(models.map((model) => [model, membersOf(context, model)]));
  const body = models.flatMap((model) => {
    const parent = names.compiled.lineage.parentOf(model);
    return classBlocks(context, model, members.get(model) ?? [], (parent && members.get(parent)) ?? []);
  });
  const code = body.join("\n").replace(/^\s*(\/\*\*|\*).*$/gm, "");
  const imported = (name: string): boolean => new RegExp(`[ (<]${name}[<. ]`).test(code);
  const labels = names.compiled.schema.enums.map((type) => names.ofEnum(type).type);
  const used = new Set(
    [...members.values()].flat().flatMap(({ property }) => property.types.map((type) => type.replace("[]", ""))),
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

/** With the inherited ones. An abstract model has those of its own that come out the same in all its tables. */
export function membersOf(context: ClassContext, model: Model): Member[] {
  const { compiled } = context.names;
  const table = compiled.tableOf(model.id);
  if (table)
    return [
      ...columnMembers(context, model, table),
      ...virtualMembers(context, model),
      ...associationMembers(context, model, table),
    ];
  const lenderIds = lineOf(compiled, model).map(({ id }) => id);
  const bases = compiled.lineage.descendantsOf(model).filter((kind) => compiled.lineage.baseOf(kind) === kind);
  const [first = [], ...rest] = bases.map((base) =>
    membersOf(context, base).filter(({ lenderId }) => lenderId && lenderIds.includes(lenderId)),
  );
  return rest.reduce((common, others) => common.filter(isAmong(others)), first);
}

function isAmong(members: Member[]): (member: Member) => boolean {
  const known = new Set(members.map((member) => JSON.stringify(member)));
  return (member) => known.size > 0 && known.has(JSON.stringify(member));
}

function classBlocks(context: ClassContext, model: Model, members: Member[], inherited: Member[]): string[] {
  const { names } = context;
  const { lineage, tableOf, typeColumnOf } = names.compiled;
  const [name, table, parent] = [names.ofClass(model), tableOf(model.id), lineage.parentOf(model)];
  const isInherited = isAmong(inherited);
  const own = members.filter((member) => !isInherited(member));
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
      print(
        "static override definition: ModelDefinition = ",
        definitionOf(context, model, own, inherited),
        ";",
        INDENT,
      ),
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
  const args = [`rowTypes.${name}Row`, `${name}Input`, keyType, ...family].map((arg) => [arg]);
  return { key: "$types", readonly: true, types: [generic("readonly $types:", "RecordTypes", args)] };
}

function definitionOf({ names }: ClassContext, model: Model, own: Member[], inherited: Member[]): Expression {
  const { lineage, tableOf, typeColumnOf } = names.compiled;
  const table = lineage.isSubclass(model) ? undefined : tableOf(model.id);
  const keyOf = (column: { name: string } | undefined): string | undefined =>
    table && column && text(names.ofColumn(table, column.name));
  const key = table && primaryKeyOf(table)?.columns.map((column) => names.ofColumn(table, column));
  const timestamps = table && timestampsOf(table);
  const columns = own.filter(({ kind, key }) => kind === "column" && !inherited.some((member) => member.key === key));
  const section = (members: Member[]): Expression | false => {
    const entries = members.flatMap(({ key, definition }) => (definition ? [{ key, value: definition }] : []));
    return entries.length > 0 && tallObject(entries);
  };
  return tallObject(
    entriesOf({
      name: text(names.ofClass(model)),
      stored: !model.abstract && text(storedValueOf(model)),
      table: table && `schemaTables.${names.ofTable(table)}`,
      key: key && texts(key),
      typeColumn: keyOf(typeColumnOf(model.id)),
      createdAt: keyOf(timestamps?.createdAt),
      updatedAt: keyOf(timestamps?.updatedAt),
      columns: columns.length > 0 && texts(columns.map((member) => member.key)),
      fields: section(own.filter(({ kind }) => kind !== "association")),
      associations: section(own.filter(({ kind }) => kind === "association")),
    }),
  );
}
