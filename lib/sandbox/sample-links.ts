import type { BelongsTo, Polymorphic } from "../design/association";
import { dialectOf } from "../design/dialect";
import type { Model } from "../design/model";
import { storedValueOf } from "../design/naming";
import type { Compilation } from "../schema/compile";
import { nameKey, type QualifiedName, type Table } from "../schema/schema";
import { QUOTE } from "../sql/dialect";

/** Columns that take their values from a row of another table. */
export interface Link {
  columns: string[];
  target: QualifiedName;
  targetColumns: string[];
  /** Narrows the target's rows to a subclass. */
  where?: string;
  /** The type column of a polymorphic pair, with its value. */
  type?: [column: string, value: string];
}

export function kindsIn({ lineage, tableOf }: Compilation, table: Table): Model[] {
  const base = lineage.model(table.origin?.id);
  return base && tableOf(base.id) === table ? lineage.kindsOf(base) : [];
}

/** For each association that a row of this kind holds, the links to choose from. */
export function choicesOf(compiled: Compilation, kind: Model): Link[][] {
  return [kind, ...compiled.lineage.ancestorsOf(kind)]
    .flatMap(({ associations }) => associations)
    .filter((association) => association.kind === "belongsTo" || association.kind === "polymorphic")
    .map((association) => linksOf(compiled, kind, association));
}

function linksOf(compiled: Compilation, kind: Model, association: BelongsTo | Polymorphic): Link[] {
  const { lineage } = compiled;
  const quote = QUOTE[dialectOf(compiled.schema)];
  const pair = association.kind === "polymorphic" ? compiled.pairOf(kind.id, association) : undefined;
  const storesSubclass = association.kind === "polymorphic" && association.stores === "subclass";
  return compiled.referencesOf(kind.id, association).flatMap(({ targetId, columns, targetColumns }) => {
    const [model, target] = [lineage.model(targetId), compiled.tableOf(targetId)];
    if (!model || !target) return [];
    const typeColumn = compiled.typeColumnOf(targetId);
    const wanted = storesSubclass ? [model] : lineage.kindsOf(model);
    const stored = wanted.map((other) => quote.text(storedValueOf(other))).join(", ");
    const isNarrow = typeColumn && wanted.length > 0 && (storesSubclass || lineage.isSubclass(model));
    return {
      columns: columns.map(({ name }) => name),
      target,
      targetColumns: targetColumns.map(({ name }) => name),
      where: isNarrow ? `${quote.name(typeColumn.name)} IN (${stored})` : undefined,
      type: pair && [pair.type.name, storedValueOf(storesSubclass ? model : (lineage.baseOf(model) ?? model))],
    };
  });
}

export function keysOf(table: Table): Link[] {
  return table.constraints.filter((constraint) => constraint.kind === "foreignKey");
}

export function parentsFirst(compiled: Compilation): Table[] {
  const waiting = new Map(compiled.schema.tables.map((table) => [nameKey(table), table]));
  const visit = (name: QualifiedName): Table[] => {
    const table = waiting.get(nameKey(name));
    if (!table) return [];
    waiting.delete(nameKey(name));
    const links = [...keysOf(table), ...kindsIn(compiled, table).flatMap((kind) => choicesOf(compiled, kind).flat())];
    return [...links.flatMap(({ target }) => visit(target)), table];
  };
  return compiled.schema.tables.flatMap(visit);
}
