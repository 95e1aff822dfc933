import { storedValueOf } from "../../../../../design/naming";
import type { Compilation } from "../../../../../schema/compile";
import { nameKey, type QualifiedName } from "../../../../../schema/schema";
import type { Bindings, BoundFamily, TableBindings } from "../../../../../upgrade/match/bindings";
import type { Alignment } from "../../live/alignment";
import { designLinks, foreignKeyLinks } from "./links";

/**
 * Adds what a later refactoring is recognised by. A table in `waiting` still has rows to give away, so the journal goes
 * on knowing what it knew of that.
 */
export function withModels(
  after: Bindings,
  compiled: Compilation,
  { before, alignment, waiting }: { before: Bindings; alignment: Alignment; waiting: QualifiedName[] },
): Bindings {
  const { lineage, tableOf, typeColumnOf, schema } = compiled;
  const keyed = new Set(
    schema.tables.flatMap(foreignKeyLinks).map(({ table, column }) => `${nameKey(table)}\0${column}`),
  );
  const links = new Map<string, NonNullable<TableBindings["links"]>>();
  for (const { table, column, target, types, isPartial } of designLinks(compiled))
    if (!types && !isPartial && !keyed.has(`${nameKey(table)}\0${column}`))
      links.set(nameKey(table), [...(links.get(nameKey(table)) ?? []), [column, target]]);
  const familyOf = (id: string): BoundFamily | undefined => {
    const base = lineage.model(id);
    // A design that was read from SQL does not know whether a table holds a family.
    if (!base || !tableOf(id) || (compiled.context.design.exact && !typeColumnOf(id))) return undefined;
    return {
      typeColumn: typeColumnOf(id)?.name,
      models: [base, ...lineage.descendantsOf(base)].map((model) =>
        storedValueOf(model) === model.name ? [model.id, model.name] : [model.id, model.name, storedValueOf(model)],
      ),
    };
  };
  const keys = new Set(waiting.map(nameKey));
  const held = before.tables.filter((table) => keys.has(nameKey(alignment.table(table))));
  const isFor = (old: TableBindings, table: TableBindings): boolean =>
    nameKey(old) === nameKey(table) || nameKey(alignment.table(old)) === nameKey(table);
  const staying = new Set(held.flatMap(({ family }) => family?.models.slice(1).map(([, name]) => name) ?? []));
  for (const old of held)
    if (!after.tables.some((table) => isFor(old, table))) staying.add(old.family?.models[0]?.[1] ?? "");
  const tables = after.tables.map((table): TableBindings => {
    const old = held.find((one) => isFor(one, table));
    if (old) {
      const ids = new Set(table.columns.map(([id]) => id));
      const columns = [...table.columns, ...old.columns.filter(([id]) => !ids.has(id))];
      return { ...table, columns, stored: old.stored, family: old.family, links: old.links };
    }
    const family = familyOf(table.id);
    const models = family?.models.filter(([, name], place) => place === 0 || !staying.has(name));
    return {
      ...table,
      family: family && models ? { ...family, models } : table.family,
      links: links.get(nameKey(table)) ?? table.links,
    };
  });
  return { ...after, tables: [...tables, ...held.filter((old) => !tables.some((table) => isFor(old, table)))] };
}
