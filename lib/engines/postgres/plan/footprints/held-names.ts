import type { Rule } from "../../../../schema/rule";
import { hasIndex } from "../../../../schema/rule";
import type { QualifiedName, SchemaDefinition, Table } from "../../../../schema/schema";
import { isIndexed } from "../parts/partition";
import { sequenceOf } from "../parts/sequence";
import type { Rename } from "../steps/change";
import { keyOf } from "../steps/keys";

/** The names that an object holds, each in a namespace where no other can have it. */
export function tableNames({ schema, name }: QualifiedName): string[] {
  return [keyOf.relation(schema, name), keyOf.type(schema, name)];
}

/** Those of a table's sequences and of the indexes of these rules. */
export function namesWithin(table: Table, rules: Rule[]): string[] {
  const sequences = table.columns.flatMap((column) => sequenceOf(column)?.name ?? []);
  return [...sequences, ...rules.filter(hasIndex).map((rule) => rule.name)].map((name) =>
    keyOf.relation(table.schema, name),
  );
}

export function ruleNames(table: Table, rule: Rule): string[] {
  return [
    ...(hasIndex(rule) ? [keyOf.relation(table.schema, rule.name)] : []),
    ...(rule.kind === "index" ? [] : [keyOf.constraint(table, rule.name)]),
  ];
}

export function definitionNames(definition: SchemaDefinition): string[] {
  const { kind, schema = "public", name } = definition;
  const hasRows = kind === "view" || kind === "materializedView" || kind === "partition";
  return [
    ...(hasRows || kind === "sequence" || isIndexed(definition) ? [keyOf.relation(schema, name)] : []),
    ...(hasRows || kind === "domain" || kind === "type" ? [keyOf.type(schema, name)] : []),
  ];
}

export function renamedNames({ object, owner }: Rename, { schema, name }: QualifiedName): string[] {
  const within = owner ?? { schema, name };
  return {
    table: tableNames({ schema, name }),
    enum: [keyOf.type(schema, name)],
    sequence: [keyOf.relation(schema, name)],
    index: [keyOf.relation(schema, name)],
    key: [keyOf.relation(schema, name), keyOf.constraint(within, name)],
    constraint: [keyOf.constraint(within, name)],
    column: [keyOf.column(within, name)],
    label: [keyOf.label(within, name)],
  }[object];
}
