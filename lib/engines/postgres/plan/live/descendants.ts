import { nameKey, type QualifiedName, qualifiedName, type Schema } from "../../../../schema/schema";
import { readPartition } from "../parts/partition";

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
