import { readHead } from "../../../../design/definition-sql";
import {
  nameKey,
  type QualifiedName,
  qualifiedName,
  type Schema,
  type SchemaDefinition,
} from "../../../../schema/schema";
import { readName } from "../../../../sql/mentions";
import { codeTokens } from "../../../../sql/tokens";

/** A partition's parent, and the text after its name. */
export function readPartition({ sql }: SchemaDefinition): { parent: QualifiedName; tail: string } | undefined {
  const tail = readHead("partition", sql)?.tail ?? "";
  const parent = readName(codeTokens(tail), 2);
  return parent && { parent: qualifiedName(parent), tail: tail.slice(parent.end) };
}

/** Gives the partitions and INHERITS children of a table, at any depth. A change to a column reaches them all. */
export function descendantsIn(schema: Schema): (table: QualifiedName) => QualifiedName[] {
  const children = new Map<string, QualifiedName[]>();
  const add = (parent: QualifiedName | undefined, child: QualifiedName): void => {
    if (!parent) return;
    const siblings = children.get(nameKey(parent)) ?? [];
    children.set(nameKey(parent), siblings);
    siblings.push(child);
  };
  for (const table of schema.tables) for (const parent of table.inherits ?? []) add(parent, table);
  for (const definition of schema.definitions) {
    if (definition.kind === "partition") add(readPartition(definition)?.parent, qualifiedName(definition));
  }
  return (table) => {
    const found = new Set(children.get(nameKey(table)));
    for (const child of found) for (const grandchild of children.get(nameKey(child)) ?? []) found.add(grandchild);
    return [...found];
  };
}
