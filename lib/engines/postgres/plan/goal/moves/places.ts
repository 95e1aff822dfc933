import { derivedId } from "../../../../../design/id";
import type { Model } from "../../../../../design/model";
import { storedValueOf, tableNameOf } from "../../../../../design/naming";
import type { Table } from "../../../../../schema/schema";
import { entryOf } from "../../../../../upgrade/answer";
import type { BoundFamily, TableBindings } from "../../../../../upgrade/match/bindings";
import { columnOf, type Ground } from "./ground";

/** Where the database has a model's rows. */
export interface Place {
  table: Table;
  typeColumn?: string;
  storedAs: string;
  /** The table is this model's own. */
  isBase: boolean;
}

/** Finds a model's place by the journal, or else by what the design says of its former places. */
export class Places {
  private readonly byId = new Map<string, Place>();
  private readonly byName = new Map<string, Place>();
  /** Of a table from SQL, or in an older journal, the id is known and not the model's name. */
  private readonly unnamed = new Map<string, Omit<Place, "storedAs">>();

  constructor(private readonly ground: Ground) {
    for (const table of ground.facts.alignment.schema.tables) {
      const bound = ground.bindingsOf(table);
      if (!bound) continue;
      const { models, typeColumn: name } = bound.family ?? earlierFamily(bound);
      const typeColumn = name === undefined ? undefined : columnOf(table, ground.aligned(table, name))?.name;
      if (!bound.family)
        for (const key of [bound.id, bound.name]) this.unnamed.set(key, { table, typeColumn, isBase: true });
      for (const [place, [id, label, storedAs = label]] of models.entries()) {
        const found = { table, typeColumn, storedAs, isBase: place === 0 };
        this.byId.set(id, found);
        if (!ground.facts.compiled.lineage.model(id)) this.byName.set(label, found);
      }
    }
  }

  of(model: Model): Place | undefined {
    const byName = this.ground.goesByName(model.id);
    const known = this.byId.get(model.id) ?? (byName ? this.byName.get(model.name) : undefined);
    if (known) return known;
    const [storedAs = storedValueOf(model)] =
      entryOf(this.ground.facts.design.formerNames, derivedId(model.id, "stored")) ?? [];
    const own = this.unnamed.get(model.id) ?? (byName ? this.unnamed.get(tableNameOf(model)) : undefined);
    const place = own ?? this.former(model);
    return place && { ...place, storedAs };
  }

  /** What the database's type columns hold for a model. */
  storedAs(model: Model): string {
    return this.of(model)?.storedAs ?? storedValueOf(model);
  }

  /** The same for the model that a table of the database is the own one of. */
  baseOf(table: Table): string | undefined {
    const { lineage } = this.ground.facts.compiled;
    const model = lineage.model(this.ground.wanted(table)?.origin?.id);
    const known = [...this.byId.values()].find((place) => place.table === table && place.isBase);
    return known?.storedAs ?? (model && this.storedAs(model));
  }

  /** A former place is a table, or for a subclass that table's type column. */
  private former(model: Model): Omit<Place, "storedAs"> | undefined {
    const { ground } = this;
    for (const text of ground.formerPlaces(model.id)) {
      for (const table of ground.facts.alignment.schema.tables) {
        if (ground.isCalled(text, table) && ground.goes(table)) return { table, isBase: true };
        const column = table.columns.find((one) => ground.isCalled(text, table, one));
        if (column) return { table, typeColumn: column.name, isBase: false };
      }
    }
    return undefined;
  }
}

/** A type column's stored values, which are nearly always the models' names, are all that such a journal has. */
function earlierFamily({ id, columns, stored }: TableBindings): BoundFamily {
  const [columnId, values = []] = stored.find(([one]) => one === derivedId(id, "type")) ?? [];
  const models = values.map(([storedId, value]): [string, string] => [storedId.replace(/\.stored$/, ""), value]);
  return {
    typeColumn: columns.find(([one]) => one === columnId)?.[1],
    models: models[0]?.[0] === id ? models : [],
  };
}
