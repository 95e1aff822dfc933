import type { Association, BelongsTo, Polymorphic } from "../../../design/association";
import type { Design } from "../../../design/design";
import { type ColumnId, derivedId, type Id, newId } from "../../../design/id";
import { counted } from "../../../design/inflection";
import type { Model } from "../../../design/model";
import { columnNameOf } from "../../../design/naming";
import { type Compilation, compilation } from "../../../schema/compile";
import { primaryKeyOf, type Table } from "../../../schema/schema";
import { sparse } from "../../../schema/sparse";

/** A belongs-to or polymorphic association, and the columns that hold it. */
export interface Link<Kind extends BelongsTo | Polymorphic = BelongsTo | Polymorphic> {
  holder: Model;
  association: Kind;
  columns: string[];
  typeColumn?: string;
  targetColumns?: string[];
}

/** Why an association is left out. */
export class Unresolved extends Error {}

/** Adds associations to a design whose tables are settled, and leaves those tables exactly as they are. */
export class Links {
  readonly compiled: Compilation;
  /** The associations that have the name that Ruby gives them. The others are named after their column. */
  readonly named = new Set<Id>();
  private readonly byTable = new Map<Table | undefined, Link[]>();
  private readonly byAssociationId = new Map<Id, Link>();

  constructor(readonly design: Design) {
    this.compiled = compilation(design);
    for (const holder of design.models) {
      for (const association of holder.associations) {
        if (association.kind === "belongsTo") {
          const [reference] = this.compiled.referencesOf(holder.id, association);
          const [columns, targetColumns] = [reference?.columns, reference?.targetColumns].map((list) =>
            list?.map(({ name }) => name),
          );
          if (columns) this.register({ holder, association, columns, targetColumns });
        } else if (association.kind === "polymorphic") {
          const pair = this.compiled.pairOf(holder.id, association);
          if (pair) this.register({ holder, association, columns: [pair.id.name], typeColumn: pair.type.name });
        }
      }
    }
  }

  /** The model, then its ancestors. */
  lineOf(model: Model): Model[] {
    return [model, ...this.compiled.lineage.ancestorsOf(model)];
  }

  keyOf(model: Model): string[] {
    const table = this.compiled.tableOf(model.id);
    return (table && primaryKeyOf(table)?.columns) ?? [];
  }

  /** The belongs-to associations in a model's table that point from these columns at those of the target's table. */
  plain(model: Model, columns: string[], target: Model, targetColumns: string[]): Link<BelongsTo>[] {
    return this.inTableOf(model).filter(
      (link): link is Link<BelongsTo> =>
        link.association.kind === "belongsTo" &&
        this.compiled.tableOf(link.association.targetId) === this.compiled.tableOf(target.id) &&
        areSame(link.columns, columns) &&
        areSame(link.targetColumns ?? [], targetColumns),
    );
  }

  polymorphic(model: Model, columns: string[], typeColumn: string): Link<Polymorphic>[] {
    return this.inTableOf(model).filter(
      (link): link is Link<Polymorphic> => link.typeColumn === typeColumn && areSame(link.columns, columns),
    );
  }

  /** The polymorphic associations on the same pair of columns as this one, itself included. */
  twinsOf(association: Polymorphic): Polymorphic[] {
    const link = this.linkOf(association);
    const twins = link?.typeColumn ? this.polymorphic(link.holder, link.columns, link.typeColumn) : [];
    return twins.map((twin) => twin.association);
  }

  linkOf(association: Association | undefined): Link | undefined {
    return association && this.byAssociationId.get(association.id);
  }

  /** The link that a has-one or has-many reads from the other side. */
  readBy(association: Association | undefined): Link | undefined {
    return association && "inverseId" in association ? this.byAssociationId.get(association.inverseId) : undefined;
  }

  addPlain(holder: Model, name: string, columns: string[], target: Model, targetColumns: string[]): Link<BelongsTo> {
    if (columns.length !== targetColumns.length)
      throw new Unresolved(`${target.name} has no key of ${counted(columns.length, "column")} to point at`);
    const association: BelongsTo = {
      kind: "belongsTo",
      id: newId(),
      name,
      targetId: target.id,
      columnIds: columns.map((column) => this.columnId(holder, column)),
      ...sparse({
        targetColumnIds:
          !areSame(targetColumns, this.keyOf(target)) && targetColumns.map((column) => this.columnId(target, column)),
      }),
      index: false,
      foreignKey: false,
    };
    holder.associations.push(association);
    return this.register({ holder, association, columns, targetColumns });
  }

  addPolymorphic(holder: Model, name: string, columns: string[], typeColumn: string): Link<Polymorphic> {
    const pair = { idColumnId: this.columnId(holder, columns.join()), typeColumnId: this.columnId(holder, typeColumn) };
    const association: Polymorphic = { kind: "polymorphic", id: newId(), name, targetIds: [], pair, index: false };
    holder.associations.push(association);
    return this.register({ holder, association, columns, typeColumn });
  }

  /** The association that Ruby calls so on a model or its ancestors. */
  find(model: Model, name: string): Association | undefined {
    return this.lineOf(model)
      .flatMap((member) => member.associations)
      .find((association) => association.name === name && this.named.has(association.id));
  }

  /** Gives an association the name that Ruby has for it. Any other that only happened to have it makes way. */
  name(holder: Model, association: Association, name: string): void {
    for (const other of this.relatives(holder).flatMap((model) => model.associations)) {
      if (other !== association && other.name === name && !this.named.has(other.id))
        other.name = this.unusedName(holder, name);
    }
    association.name = name;
    this.named.add(association.id);
  }

  unusedName(holder: Model, stem: string): string {
    const members = this.relatives(holder).flatMap((model) => [...model.fields, ...model.associations]);
    let name = stem;
    for (let number = 2; members.some((member) => member.name === name); number += 1) name = `${stem}_${number}`;
    return name;
  }

  /** A has-one makes the index of its link unique, which in Rails it does not. So that index gets listed as it is. */
  listIndex(link: Link): void {
    const { holder, association } = link;
    if (association.index === false) return;
    association.index = false;
    const indexes = this.compiled.tableOf(holder.id)?.indexes ?? [];
    const index = indexes.find(({ origin }) => origin?.id === derivedId(association.id, "index"));
    const keys = allColumnsOf(link).map((name) => ({
      columnId: this.columnId(holder, name),
    }));
    if (index) holder.indexes.push({ id: newId(), keys, ...sparse({ unique: index.unique }) });
  }

  findColumnId(model: Model, name: string): ColumnId | undefined {
    const column = this.compiled.tableOf(model.id)?.columns.find((candidate) => candidate.name === name);
    // Siblings that share a column each have a field of their own for it.
    const field = this.lineOf(model)
      .flatMap((member) => member.fields)
      .find((candidate) => columnNameOf(candidate) === name);
    return column && (field?.id ?? column.origin?.id);
  }

  private columnId(model: Model, name: string): ColumnId {
    const id = this.findColumnId(model, name);
    if (id === undefined) throw new Unresolved(`${this.compiled.tableOf(model.id)?.name} has no column ${name}`);
    return id;
  }

  private relatives(model: Model): Model[] {
    return [...this.lineOf(model), ...this.compiled.lineage.descendantsOf(model)];
  }

  private inTableOf(model: Model): Link[] {
    return this.byTable.get(this.compiled.tableOf(model.id)) ?? [];
  }

  private register<Added extends Link>(link: Added): Added {
    this.byTable.set(this.compiled.tableOf(link.holder.id), [...this.inTableOf(link.holder), link]);
    this.byAssociationId.set(link.association.id, link);
    return link;
  }
}

/** With the type column of a pair. */
export function allColumnsOf({ columns, typeColumn }: Pick<Link, "columns" | "typeColumn">): string[] {
  return typeColumn ? [...columns, typeColumn] : columns;
}

export function areSame(one: readonly string[], other: readonly string[]): boolean {
  return one.length === other.length && one.every((name, place) => name === other[place]);
}
