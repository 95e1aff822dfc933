import type { ShapeColumn, ShapeEnum, ShapeTable, Waypoint } from "../../design/data";
import { unusedName } from "../../design/edit/names";
import { defaultIndexName, defaultObjectName } from "../../design/naming";
import {
  type Column,
  type EnumType,
  findByName,
  nameKey,
  primaryKeyOf,
  type QualifiedName,
  qualifiedName,
  type Schema,
  type Table,
} from "../../schema/schema";
import { sequenceFor } from "../../schema/sequence";
import { sparse } from "../../schema/sparse";
import type { Binding, Bindings } from "../match/bindings";
import { type MemberRename, noRenames, type ObjectRename, type Renames } from "../match/renames";
import type { Found, Identity } from "./identity";
import type { KnownStep } from "./known-steps";

/**
 * The way from a database to the waypoint of one step. It renames, adds, converts and loosens, and removes nothing: a
 * later step may read what this one does not name.
 */
export class Stop {
  readonly renames: Renames = noRenames();
  private readonly tables: Placed[];
  private readonly enums: Placed[];

  constructor(
    private readonly step: KnownStep,
    private readonly waypoint: Waypoint,
    private readonly identity: Identity,
    live: Schema,
  ) {
    const { renames } = this;
    const tables = waypoint.tables.map(({ tableId = "", columns, ...table }) => ({
      id: tableId,
      ...qualifiedName(table),
      members: columns.map(({ columnId = "", name }): Binding => [columnId, name]),
    }));
    const enums = (waypoint.enums ?? []).map(({ enumId = "", labels, ...type }) => ({
      id: enumId,
      ...qualifiedName(type),
      members: labels.map(({ labelId = "", name }): Binding => [labelId, name]),
    }));
    this.tables = place(tables, identity.tables, live.tables, ({ columns }) => columns, [
      renames.tables,
      renames.columns,
    ]);
    this.enums = place(enums, identity.enums, live.enums, ({ labels }) => labels, [renames.enums, renames.labels]);
  }

  /** The tables and enums of the waypoint. `aligned` is the database after the renames, and `last` the design's own schema. */
  wanted(aligned: Schema, last: Schema): Pick<Schema, "tables" | "enums"> {
    const { tables, enums = [] } = this.waypoint;
    return {
      tables: tables.map((shape, at) => {
        const table = this.tableOf(shape, findByName(aligned.tables, qualifiedName(shape)), last);
        const [target] = at === 0 && this.step.kind === "fill" ? shape.columns : [];
        const columns = table.columns.map(
          (one): Column => (target?.notNull && one.name === target.name ? { ...one, notNull: true } : one),
        );
        return { ...table, columns };
      }),
      enums: enums.map((shape) => enumOf(shape, findByName(aligned.enums, qualifiedName(shape)))),
    };
  }

  /** The stored values of one column that the waypoint has under other names than the database. */
  moves(
    { tables }: Bindings,
    { tableId }: ShapeTable,
    { columnId, stored = [] }: ShapeColumn,
  ): [from: string, to: string][] {
    const bound = new Map(tables.find(({ id }) => id === tableId)?.stored.find(([id]) => id === columnId)?.[1]);
    return stored.flatMap(({ valueId = "", value }): [string, string][] => {
      const from = bound.get(valueId);
      return from === undefined || from === value ? [] : [[from, value]];
    });
  }

  /** Every part that was identified is bound, so that the next plan finds it under whatever name it has then. */
  bindingsAfter(before: Bindings): Bindings {
    const others = <Bound extends QualifiedName & { id: string }>(
      all: Bound[],
      placed: Placed[],
      found: Map<string, Found<QualifiedName, unknown>>,
    ): Bound[] => {
      const names = new Set([...placed, ...[...found.values()].map(({ live }) => live)].map(nameKey));
      return all.filter((bound) => !names.has(nameKey(bound)) && placed.every(({ id }) => id !== bound.id));
    };
    const tables = this.tables.map(({ members: columns, ...table }) => {
      const had = before.tables.find(({ id }) => id === table.id);
      const stored = new Map(had?.stored);
      for (const { columnId = "", stored: values } of this.waypoint.tables.find(({ tableId }) => tableId === table.id)
        ?.columns ?? []) {
        const now = (values ?? []).flatMap(({ valueId, value }): Binding[] => (valueId ? [[valueId, value]] : []));
        if (now.length > 0) stored.set(columnId, [...new Map([...(stored.get(columnId) ?? []), ...now])]);
      }
      // A column that has moved to another table in the design is known only by what the journal had.
      const unknown =
        had?.columns.filter(([id, name]) => columns.every((one) => one[0] !== id && one[1] !== name)) ?? [];
      return { ...had, ...table, columns: [...columns, ...unknown], rules: had?.rules ?? [], stored: [...stored] };
    });
    return {
      ...before,
      tables: [...tables, ...others(before.tables, this.tables, this.identity.tables)],
      enums: [
        ...this.enums.map(({ members: labels, ...type }) => ({ ...type, labels })),
        ...others(before.enums, this.enums, this.identity.enums),
      ],
    };
  }

  private tableOf(shape: ShapeTable, live: Table | undefined, last: Schema): Table {
    const { tableId: id = "", name, key = [], unique = [] } = shape;
    const origin = { id, label: name };
    if (!live)
      return {
        origin,
        ...qualifiedName(shape),
        columns: shape.columns.map((column) => ({
          ...columnOf(name, column),
          ...sparse({ notNull: key.includes(column.name) }),
        })),
        constraints:
          key.length > 0 ? [{ kind: "primaryKey", name: defaultObjectName(name, [], "pkey"), columns: key }] : [],
        indexes: unique.map((columns) => ({
          kind: "index",
          name: defaultIndexName(name, columns),
          keys: columns.map((column) => ({ column })),
          unique: true,
        })),
      };
    const ids = new Map(this.tables.find((one) => one.id === id)?.members.map(([columnId, now]) => [now, columnId]));
    const lasting = last.tables.find((table) => table.origin?.id === id)?.columns ?? [];
    const existing = live.columns.map((column): Column => {
      const had = shape.columns.find((one) => one.name === column.name);
      const then = had && columnOf(name, had);
      const isRetyped = then !== undefined && then.type !== column.type;
      const isStep = this.step.kind === "sql";
      const isOptional = !(had ?? lasting.find((one) => one.origin?.id === ids.get(column.name)))?.notNull;
      const isKey = column.generation !== undefined || primaryKeyOf(live)?.columns.includes(column.name);
      return {
        ...column,
        ...(then && { origin: then.origin }),
        ...(isRetyped && { type: then.type, collation: undefined, generation: column.generation && then.generation }),
        ...(then && (isRetyped || isStep) && !column.generation && { default: then.default }),
        ...(isStep && isOptional && !isKey && { notNull: undefined }),
      };
    });
    const added = shape.columns.filter((column) => live.columns.every((one) => one.name !== column.name));
    return { ...live, origin, columns: [...existing, ...added.map((column) => columnOf(name, column))] };
  }
}

/** An object under the names that it has at the waypoint. */
interface Placed extends QualifiedName {
  id: string;
  members: Binding[];
}

/** Adds the renames that give these objects their names, and free those names. It tells where every identified object then is. */
function place<Item extends QualifiedName, Member extends { name: string }>(
  wanted: Placed[],
  found: Map<string, Found<Item, Member>>,
  live: Item[],
  membersOf: (item: Item) => Member[],
  [objectRenames, memberRenames]: [ObjectRename[], MemberRename[]],
): Placed[] {
  const ids = new Map([...found].map(([id, one]) => [one.live, id]));
  const aside = (name: string, taken: { name: string }[]): string =>
    unusedName(
      `${name.slice(0, 40)}_aside`,
      taken.map((one) => one.name),
    );
  const existing = live.flatMap((item): Placed[] => {
    const [id, from] = [ids.get(item), qualifiedName(item)];
    const own = wanted.find((one) => one.id === id);
    const to = own ? qualifiedName(own) : findByName(wanted, from) ? { ...from, name: aside(from.name, live) } : from;
    if (nameKey(to) !== nameKey(from)) objectRenames.push({ from, to });
    if (id === undefined) return [];
    const names = new Map(own?.members);
    const claimed = new Set(names.values());
    const memberIds = new Map([...(found.get(id)?.members ?? [])].map(([memberId, member]) => [member, memberId]));
    for (const member of membersOf(item)) {
      const memberId = memberIds.get(member);
      const name =
        names.get(memberId ?? "") ?? (claimed.has(member.name) ? aside(member.name, membersOf(item)) : member.name);
      if (name !== member.name) memberRenames.push({ owner: from, from: member.name, to: name });
      if (memberId !== undefined) names.set(memberId, name);
    }
    return [{ id, ...to, members: [...names] }];
  });
  return [...existing, ...wanted.filter(({ id }) => !found.has(id))];
}

function columnOf(table: string, { columnId = "", name, type, counts, computed, ...rest }: ShapeColumn): Column {
  const generation: Column["generation"] = counts
    ? { kind: counts, sequence: sequenceFor(table, { name, type }) }
    : computed === undefined
      ? undefined
      : { kind: "expression", expression: computed };
  const origin = { id: columnId, label: `${table}.${name}` };
  return { origin, name, type, ...sparse({ default: rest.default, generation, notNull: counts !== undefined }) };
}

/** Each missing label comes behind the one that it followed. */
function enumOf(shape: ShapeEnum, live: EnumType | undefined): EnumType {
  const labels = [...(live?.labels ?? [])];
  for (const [at, { name }] of shape.labels.entries()) {
    if (labels.some((label) => label.name === name)) continue;
    labels.splice(labels.findIndex((label) => label.name === shape.labels[at - 1]?.name) + 1, 0, { name });
  }
  return { ...live, ...qualifiedName(shape), labels };
}
