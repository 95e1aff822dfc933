import type { Id } from "../../../../../design/id";
import { singular } from "../../../../../design/inflection";
import type { Compilation } from "../../../../../schema/compile";
import { keyColumnOf } from "../../../../../schema/rule";
import { nameKey, type QualifiedName, qualifiedName, type Table } from "../../../../../schema/schema";
import type { Ground } from "./ground";

/** A column that holds another table's key, with or without a foreign key. */
export interface Link {
  table: QualifiedName;
  column: string;
  target: QualifiedName;
  key: string;
  /** The model that the design has it point at. */
  targetId?: Id;
  /** The other half of a polymorphic pair. */
  types?: { column: string; storesSubclass: boolean };
  /** It is one of the several columns of a foreign key. */
  isPartial?: true;
}

/** Those of a design's associations. */
export function designLinks({ lineage, tableOf, referencesOf, pairOf, joinTableOf }: Compilation): Link[] {
  const links: Link[] = [];
  const add = (table: Table, columns: Named[], keys: Named[], targetId: Id, types?: Link["types"]): void => {
    const target = tableOf(targetId);
    for (const [place, { name: column }] of columns.entries()) {
      const key = keys[place]?.name;
      if (!target || key === undefined) continue;
      const ends = { table: qualifiedName(table), target: qualifiedName(target) };
      links.push({ ...ends, column, key, targetId, types, ...(columns.length > 1 && { isPartial: true }) });
    }
  };
  for (const base of lineage.models) {
    const table = lineage.baseOf(base) === base && tableOf(base.id);
    if (!table) continue;
    for (const model of [...lineage.ancestorsOf(base), base, ...lineage.descendantsOf(base)]) {
      for (const association of model.associations) {
        const join = association.kind === "manyToMany" && joinTableOf(base.id, association.id);
        if (join) {
          add(join.table, join.owner.columns, join.owner.keyColumns, lineage.baseOf(model) ? model.id : base.id);
          add(join.table, join.target.columns, join.target.keyColumns, association.targetId);
        }
        if (association.kind !== "belongsTo" && association.kind !== "polymorphic") continue;
        const pair = association.kind === "polymorphic" && pairOf(base.id, association);
        const types = pair ? { column: pair.type.name, storesSubclass: association.stores === "subclass" } : undefined;
        for (const { columns, targetColumns, targetId } of referencesOf(base.id, association))
          add(table, columns, targetColumns, targetId, types);
      }
    }
  }
  return links;
}

interface Named {
  name: string;
}

export function foreignKeyLinks(table: Table): Link[] {
  return table.constraints.flatMap((rule) =>
    rule.kind === "foreignKey"
      ? rule.columns.map((column, place) => ({
          table: qualifiedName(table),
          column,
          target: rule.target,
          key: rule.targetColumns[place] ?? "",
          ...(rule.columns.length > 1 && { isPartial: true as const }),
        }))
      : [],
  );
}

/** The links that a table of the database has: by its foreign keys, by the journal, and else by Rails' names. */
export function liveLinks(ground: Ground, live: Table): Link[] {
  const { alignment } = ground.facts;
  const links = foreignKeyLinks(live);
  const bound = new Map(
    ground.bindingsOf(live)?.links?.map(([column, target]) => [ground.aligned(live, column), alignment.table(target)]),
  );
  for (const { name: column } of live.columns) {
    if (links.some((link) => link.column === column)) continue;
    const named = bound.get(column);
    const target = named
      ? ground.live(named)
      : column.endsWith("_id") && alignment.schema.tables.find(({ name }) => `${singular(name)}_id` === column);
    const key = target && keyColumnOf(target);
    if (key) links.push({ table: qualifiedName(live), column, target: qualifiedName(target), key: key.name });
  }
  return links;
}

export function isSameTable(one: QualifiedName, other: QualifiedName): boolean {
  return nameKey(one) === nameKey(other);
}

/** The first of each column. */
export function distinct<One extends Pick<Link, "table" | "column">>(links: One[]): One[] {
  return links.filter(
    (link, place) =>
      links.findIndex(({ table, column }) => column === link.column && isSameTable(table, link.table)) === place,
  );
}
