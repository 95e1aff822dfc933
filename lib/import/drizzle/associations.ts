import type { BelongsTo, Has } from "../../design/association";
import type { Design, Gap } from "../../design/design";
import { type Id, newId } from "../../design/id";
import type { Model } from "../../design/model";
import { type Compilation, compilation } from "../../schema/compile";
import { type Column, nameKey, primaryKeyOf, type QualifiedName, type Table } from "../../schema/schema";
import { sparse } from "../../schema/sparse";
import { isUnique } from "../database/associations";
import { MemberNames } from "./member-names";
import { gapAt } from "./schema/reading";
import type { Relation } from "./schema/relations";

interface Side {
  table: Table;
  model: Model;
  names: MemberNames;
  links: BelongsTo[];
}

/**
 * Gives the associations of a design made from tables the names that `relations()` has for them, and adds those
 * that have no foreign key. It changes the design in place, and gives the relations that it could not take over.
 */
export function applyRelations(design: Design, all: Relation[]): Gap[] {
  const reader = new RelationReader(design);
  const relations = all.filter(({ through }) => !through);
  const isNear = relations.map((relation) => reader.isNear(relation));
  const [near, far] = [relations.filter((_, place) => isNear[place]), relations.filter((_, place) => !isNear[place])];
  const skipped = [
    ...near
      .filter((relation) => !reader.readNear(relation))
      .map((relation) => skip(relation, "what it points at is not unique")),
    ...far
      .filter((relation) => !reader.readFar(relation))
      .map((relation) => skip(relation, `no one foreign key or relation of ${relation.to.name} leads back`)),
  ];
  reader.giveNames();
  const unjoined = all.filter((relation) => relation.through && !reader.readThrough(relation));
  return [
    ...skipped,
    ...unjoined.map((relation) => skip(relation, "its join table lacks a foreign key to one of the sides")),
  ];
}

class RelationReader {
  private readonly compiled: Compilation;
  private readonly sides = new Map<string, Side>();
  /** By the id of the link that each reads. */
  private readonly readers = new Map<Id, Has>();
  private readonly named = new Map<BelongsTo | Has, { names: MemberNames; name: string }>();
  private readonly tags = new Map<BelongsTo, Relation["relationName"]>();

  constructor(design: Design) {
    this.compiled = compilation(design);
    for (const model of design.models) {
      const table = this.compiled.tableOf(model.id);
      const links = model.associations.filter((link) => link.kind === "belongsTo");
      if (table) this.sides.set(nameKey(table), { table, model, names: new MemberNames(model), links });
      for (const has of model.associations) if ("inverseId" in has) this.readers.set(has.inverseId, has);
    }
  }

  /** Whether its own table holds the columns. */
  isNear(relation: Relation): boolean {
    return (
      !relation.many &&
      relation.columns.length > 0 &&
      (!this.reversed(relation) || this.linkOver(relation) !== undefined)
    );
  }

  readNear(relation: Relation): boolean {
    const { columns, targetColumns } = relation;
    const [near, far] = [this.sideOf(relation.from), this.sideOf(relation.to)];
    if (!near || !far || columns.length !== targetColumns.length) return false;
    let link = this.linkOver(relation);
    // Drizzle joins all the `relations()` of a table, and one may repeat another.
    if (link && this.named.get(link)?.name === relation.name) return true;
    if (!link || this.named.has(link)) {
      if (!isUnique(far.table, targetColumns)) return false;
      const pointsAtKey = primaryKeyOf(far.table)?.columns.join("\0") === targetColumns.join("\0");
      link = {
        kind: "belongsTo",
        id: newId(),
        name: near.names.take(relation.name),
        targetId: far.model.id,
        columnIds: idsOf(near.table, columns),
        index: false,
        foreignKey: false,
        ...sparse({ targetColumnIds: !pointsAtKey && idsOf(far.table, targetColumns) }),
      };
      near.model.associations.push(link);
      near.links.push(link);
    }
    this.named.set(link, { names: near.names, name: relation.name });
    this.tags.set(link, relation.relationName);
    return true;
  }

  readFar(relation: Relation): boolean {
    const [side, holder] = [this.sideOf(relation.from), this.sideOf(relation.to)];
    if (!side || !holder) return false;
    const all = holder.links.filter(({ targetId }) => targetId === side.model.id);
    const tagged = all.filter((link) => this.tags.has(link) && this.tags.get(link) === relation.relationName);
    const [link, other] = relation.columns.length > 0 ? [this.reversed(relation)] : tagged.length > 0 ? tagged : all;
    if (!link || other) return false;
    let reader = this.readers.get(link.id);
    if (!reader || this.named.has(reader)) {
      const name = side.names.take(relation.name);
      reader = { kind: "hasMany", id: newId(), name, targetId: holder.model.id, inverseId: link.id };
      side.model.associations.push(reader);
    }
    // These links have no index of their own, so a has-one makes nothing unique.
    reader.kind = relation.many ? "hasMany" : "hasOne";
    this.named.set(reader, { names: side.names, name: relation.name });
    return true;
  }

  readThrough({ name, many, from, to, columns, targetColumns, through }: Relation): boolean {
    if (!through) return false;
    const near = this.linkOver({ from: through.table, columns: through.columns, to: from, targetColumns: columns });
    const far = this.linkOver({ from: through.table, columns: through.targetColumns, to, targetColumns });
    const [side, reader] = [this.sideOf(from), near && this.readers.get(near.id)];
    if (!side || !reader || !far) return false;
    side.model.associations.push({
      kind: many ? "hasManyThrough" : "hasOneThrough",
      id: newId(),
      name: side.names.take(name),
      targetId: far.targetId,
      throughId: reader.id,
      sourceId: far.id,
    });
    return true;
  }

  giveNames(): void {
    // Twice, since a name may be free only once another association has given it up.
    for (const [association, { names, name }] of [...this.named, ...this.named]) {
      if (!names.isFree(name)) continue;
      names.giveUp(association.name);
      association.name = names.take(name);
    }
  }

  private sideOf(name: QualifiedName): Side | undefined {
    return this.sides.get(nameKey(name));
  }

  /** The far side of a one-to-one may list fields too, pointing against the foreign key. */
  private reversed({ from, to, columns, targetColumns }: Relation): BelongsTo | undefined {
    return this.linkOver({ from: to, columns: targetColumns, to: from, targetColumns: columns });
  }

  private linkOver(ends: Pick<Relation, "from" | "columns" | "to" | "targetColumns">): BelongsTo | undefined {
    const [near, far] = [this.sideOf(ends.from), this.sideOf(ends.to)];
    const links = near?.links.filter(({ targetId }) => targetId === far?.model.id) ?? [];
    return links.find((link) => {
      const [reference] = this.compiled.referencesOf(near?.model.id ?? "", link);
      return areNamed(reference?.columns, ends.columns) && areNamed(reference?.targetColumns, ends.targetColumns);
    });
  }
}

function areNamed(columns: Column[] | undefined, names: string[]): boolean {
  return columns?.map(({ name }) => name).join("\0") === names.join("\0");
}

function idsOf(table: Table, names: string[]): string[] {
  return names.flatMap((name) => table.columns.find((column) => column.name === name)?.origin?.id ?? []);
}

function skip({ site, from, name }: Relation, cause: string): Gap {
  return gapAt(site, `The relation ${from.name}.${name} was skipped, because ${cause}.`);
}
