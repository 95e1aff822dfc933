import type { Design } from "../../design/design";
import { unusedModelName } from "../../design/edit/names";
import { removeParts } from "../../design/edit/removal";
import { derivedId, type Id } from "../../design/id";
import { Lineage } from "../../design/lineage";
import type { Model } from "../../design/model";
import { tableNameOf } from "../../design/naming";
import { type Compilation, compilation } from "../../schema/compile";
import type { Rule } from "../../schema/rule";
import { isSameTable, named } from "../../schema/sameness";
import { type Column, nameKey, type Table } from "../../schema/schema";
import { fieldReader } from "../database/fields";
import { idsIn, rekeyed } from "./ids";
import { fitTable, freeMemberName } from "./table-fit";

/** Well above the longest chain of steps that each make way for the next. */
const MOST_ROUNDS = 16;

/**
 * The existing models, changed as little as it takes to make the tables of an import that knows only tables.
 * So subclasses, polymorphic associations, names and validations stay. A table whose models cannot be made to fit
 * is one of `replaced` in the next try, and takes the import's model.
 */
export function overlay(existing: Design, imported: Design, replaced = new Set<string>()): Design {
  const next = compilation(imported);
  const wanted = new Map(next.schema.tables.map((table) => [nameKey(table), table]));
  const columns = new ColumnIds([compilation(existing), next]);
  const readField = fieldReader(imported);
  const kept = new Map([...wanted].filter(([key]) => !replaced.has(key)));
  let design = withWantedTables({ ...existing, enums: imported.enums }, imported, kept);
  for (let round = 0; ; round += 1) {
    design = columns.followed(design);
    const { schema, lineage } = compilation(design);
    const present = new Set(schema.tables.map(nameKey));
    const stuck = [...wanted.keys()].filter((key) => !present.has(key));
    const removed: Id[] = [];
    let isFit = true;
    for (const whole of schema.tables) {
      const table = wanted.get(nameKey(whole));
      const base = lineage.model(whole.origin?.id);
      const family = base ? [base, ...lineage.descendantsOf(base)] : [];
      const made = table ? withoutUnmadeFamily(whole, table, family) : whole;
      if (table && isSameTable(made, table)) continue;
      isFit = false;
      const source = next.lineage.model(table?.origin?.id);
      if (!base || !source || !table || round === MOST_ROUNDS) stuck.push(nameKey(whole));
      else
        fitTable({
          base,
          family,
          made,
          wanted: table,
          source,
          fieldFor: (column) =>
            structuredClone(source.fields.find(({ id }) => id === column.origin?.id)) ?? readField(table.name, column),
          remove: (id) => removed.push(id),
        });
    }
    if (stuck.some((key) => !replaced.has(key))) return overlay(existing, imported, new Set([...replaced, ...stuck]));
    if (stuck.length > 0) return { ...existing, models: imported.models };
    if (isFit) return withNewAssociations(design, existing, imported, columns);
    design = removeParts(design, removed);
  }
}

/** A source that lacks the type column of subclasses that were drawn here is behind the design. What they add is not held against it. */
function withoutUnmadeFamily(made: Table, wanted: Table, [base, ...subclasses]: Model[]): Table {
  const type = base && made.columns.find(({ origin }) => origin?.id === derivedId(base.id, "type"));
  if (!base || !type || named(wanted.columns, type.name)) return made;
  const isDrawn = ({ origin }: Column | Rule): boolean =>
    origin === type.origin ||
    origin?.id === derivedId(base.id, "index") ||
    subclasses.some(({ id }) => id === origin?.modelId);
  const without = <Part extends Column | Rule>(parts: Part[], others: (Column | Rule)[]): Part[] =>
    parts.filter((part) => !isDrawn(part) || named(others, part.name));
  return {
    ...made,
    columns: without(made.columns, wanted.columns),
    indexes: without(made.indexes, wanted.indexes),
    constraints: without(made.constraints, wanted.constraints),
  };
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
