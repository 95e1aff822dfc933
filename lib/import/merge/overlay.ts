import type { Design } from "../../design/design";
import { unusedModelName } from "../../design/edit/names";
import { removeParts } from "../../design/edit/removal";
import type { Id } from "../../design/id";
import { Lineage } from "../../design/lineage";
import type { Model } from "../../design/model";
import { tableNameOf } from "../../design/naming";
import { type Compilation, compilation } from "../../schema/compile";
import { type Column, nameKey, type Table } from "../../schema/schema";
import { fieldOf, typeReader } from "../database/fields";
import { idsIn, rekeyed } from "./ids";
import { isSameTable, named } from "./sameness";
import { fitTable, freeMemberName } from "./table-fit";

/** Well above the longest chain of steps that each make way for the next. */
const MOST_ROUNDS = 16;

/**
 * The existing models, changed as little as it takes to make the tables of an import that knows only tables.
 * So subclasses, polymorphic associations, names and validations stay. Gives nothing if they cannot be made to fit.
 */
export function overlay(existing: Design, imported: Design): Design | undefined {
  const next = compilation(imported);
  const wanted = new Map(next.schema.tables.map((table) => [nameKey(table), table]));
  const columns = new ColumnIds([compilation(existing), next]);
  const readType = typeReader(imported.enums);
  let design = withWantedTables({ ...existing, enums: imported.enums }, imported, wanted);
  for (let round = 0; round < MOST_ROUNDS; round += 1) {
    design = columns.followed(design);
    const { schema, lineage } = compilation(design);
    const unfit = schema.tables.flatMap((made) => {
      const table = wanted.get(nameKey(made));
      return table && isSameTable(made, table) ? [] : [{ made, table }];
    });
    if (unfit.length === 0 && schema.tables.length === wanted.size)
      return withNewAssociations(design, existing, imported, columns);
    const removed: Id[] = [];
    for (const { made, table } of unfit) {
      const [base, source] = [lineage.model(made.origin?.id), next.lineage.model(table?.origin?.id)];
      if (!base || !source || !table) return undefined;
      fitTable({
        base,
        family: [base, ...lineage.descendantsOf(base)],
        made,
        wanted: table,
        source,
        fieldFor: (column) =>
          structuredClone(source.fields.find(({ id }) => id === column.origin?.id)) ??
          fieldOf(table.name, column, readType),
        remove: (id) => removed.push(id),
      });
    }
    design = removeParts(design, removed);
  }
  return undefined;
}

/** Without the tables that the import lacks, and with those that only it has. A join table that has changed becomes a model. */
function withWantedTables(existing: Design, imported: Design, wanted: Map<string, Table>): Design {
  const { schema, lineage } = compilation(existing);
  const isGone = (table: Table): boolean => {
    const other = wanted.get(nameKey(table));
    return !other || (table.origin?.memberId !== undefined && !isSameTable(table, other));
  };
  const gone = schema.tables.filter(isGone).flatMap(({ origin }) => {
    const base = lineage.model(origin?.id);
    return base ? [base, ...lineage.descendantsOf(base)].map(({ id }) => id) : (origin?.memberId ?? []);
  });
  const design = structuredClone(removeParts(existing, gone));
  const present = new Set(compilation(design).schema.tables.map(nameKey));
  for (const model of structuredClone(imported.models)) {
    const table = tableNameOf(model);
    if (present.has(nameKey({ schema: model.schema ?? "public", name: table }))) continue;
    const name = unusedModelName(design, model.name);
    design.models.push(name === model.name ? model : { ...model, name, table });
  }
  return design;
}

/** Adds what makes nothing in a table and is new: the other sides of new links, and links without a foreign key. */
function withNewAssociations(design: Design, existing: Design, imported: Design, columns: ColumnIds): Design {
  const [known, present] = [idsIn(existing), idsIn(design)];
  const lineage = new Lineage(design.models);
  const isNew = (id: Id): boolean => !known.has(id);
  for (const source of imported.models) {
    const model = lineage.model(source.id);
    for (const association of source.associations) {
      const isWanted =
        association.kind === "belongsTo"
          ? association.foreignKey === false
          : "inverseId" in association
            ? present.has(association.inverseId) && (isNew(association.inverseId) || isNew(association.targetId))
            : "throughId" in association && isNew(association.sourceId) && present.has(association.sourceId);
      if (!model || present.has(association.id) || !isWanted) continue;
      model.associations.push({
        ...association,
        name: freeMemberName([model, ...lineage.descendantsOf(model)], association.name),
      });
      present.add(association.id);
    }
  }
  return columns.followed(design);
}

/** A column keeps its name through a merge, but may change from a derived one to a field, and so get another id. */
class ColumnIds {
  private readonly places = new Map<string, { table: string; column: Column }>();

  constructor(compilations: Compilation[]) {
    for (const table of compilations.flatMap(({ schema }) => schema.tables))
      for (const column of table.columns)
        if (column.origin && !column.inherited) this.places.set(column.origin.id, { table: nameKey(table), column });
  }

  /** A copy in which the id of a column that nothing makes any more is replaced by the id that the column has now. */
  followed(design: Design): Design {
    const { schema, columnOf } = compilation(design);
    const tables = new Map(schema.tables.map((table) => [nameKey(table), table]));
    const alive = idsIn(design);
    const idOf = (id: string): string => {
      const place = this.places.get(id);
      const table = place && tables.get(place.table);
      if (!table || alive.has(id) || columnOf(table.origin?.id ?? "", id)) return id;
      return named(table.columns, place.column.name)?.origin?.id ?? id;
    };
    const models: Model[] = JSON.parse(JSON.stringify(design.models), (key, held) =>
      /^(include|scopeIds)$|[cC]olumnIds?$/.test(key) ? (Array.isArray(held) ? held.map(idOf) : idOf(held)) : held,
    );
    return rekeyed({ ...design, models }, idOf);
  }
}
