import type { Model } from "../../../design/model";
import { storedValueOf } from "../../../design/naming";
import { primaryKeyOf } from "../../../schema/schema";
import type { DataObject } from "../data";
import { lineOf } from "../model-columns";
import { associationMembers } from "./association-members";
import { type ClassContext, columnMembers, timestampsOf, virtualMembers } from "./field-members";
import type { Member } from "./member";

/** What a class adds to its parent. */
export interface ClassDefinition {
  model: Model;
  own: Member[];
  /** The model's `ModelDefinition`. */
  definition: DataObject;
}

/** Each parent before its children. */
export function classDefinitions(context: ClassContext): ClassDefinition[] {
  const members = new Map(context.memberNames.models.map((model) => [model, membersOf(context, model)]));
  return [...members].map(([model, all]) => {
    const parent = context.names.compiled.lineage.parentOf(model);
    const inherited = (parent && members.get(parent)) ?? [];
    const isInherited = isAmong(inherited);
    const own = all.filter((member) => !isInherited(member));
    return { model, own, definition: definitionOf(context, model, own, inherited) };
  });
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

function definitionOf({ names, types }: ClassContext, model: Model, own: Member[], inherited: Member[]): DataObject {
  const { lineage, tableOf, typeColumnOf } = names.compiled;
  const table = lineage.isSubclass(model) ? undefined : tableOf(model.id);
  const keyOf = (column: { name: string } | undefined): string | undefined =>
    table && column && names.ofColumn(table, column.name);
  const timestamps = table && timestampsOf(types, table);
  const columns = own.filter(({ kind, key }) => kind === "column" && !inherited.some((member) => member.key === key));
  const section = (members: Member[]): DataObject | undefined => {
    const entries = members.flatMap(({ key, definition }) => (definition ? [[key, definition]] : []));
    return entries.length > 0 ? Object.fromEntries(entries) : undefined;
  };
  return {
    name: names.ofClass(model),
    stored: model.abstract ? undefined : storedValueOf(model),
    table: table && { $table: names.ofTable(table) },
    key: table && primaryKeyOf(table)?.columns.map((column) => names.ofColumn(table, column)),
    typeColumn: keyOf(typeColumnOf(model.id)),
    createdAt: keyOf(timestamps?.createdAt),
    updatedAt: keyOf(timestamps?.updatedAt),
    columns: columns.length > 0 ? columns.map((member) => member.key) : undefined,
    fields: section(own.filter(({ kind }) => kind !== "association")),
    associations: section(own.filter(({ kind }) => kind === "association")),
  };
}
