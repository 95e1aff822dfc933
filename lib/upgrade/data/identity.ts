import type { Waypoint } from "../../design/data";
import {
  type Column,
  displayName,
  type EnumLabel,
  type EnumType,
  nameKey,
  type Origin,
  type QualifiedName,
  qualifiedName,
  type Schema,
  type Table,
} from "../../schema/schema";
import { type Evidence, match } from "../match/match";
import type { MemberRename, ObjectRename } from "../match/renames";
import type { LikelyRename } from "../plan";

/** An object of the database, and its members by their ids. */
export interface Found<Item, Member> {
  live: Item;
  members: Map<string, Member>;
}

/** What the database has of the design's parts, and of those that only a waypoint still knows, by id. */
export interface Identity {
  tables: Map<string, Found<Table, Column>>;
  enums: Map<string, Found<EnumType, EnumLabel>>;
  doubts: LikelyRename[];
}

interface Part {
  name: string;
  origin?: Origin;
}

/** All are matched at once, so that a waypoint never takes a column that belongs to another part of the design. */
export function identify(live: Schema, wanted: Schema, waypoints: Waypoint[], evidence: Evidence): Identity {
  const earlier = new Map<string, string[]>();
  const gone = new Set<string>();
  /** A part that is gone goes by its id, which no database has for a name. */
  const include = <Item extends Part>(list: Item[], id = "", names: string[], blank: Omit<Item, keyof Part>): Item => {
    earlier.set(id, [...(earlier.get(id) ?? []), ...names]);
    const known = list.find(({ origin }) => origin?.id === id);
    if (known) return known;
    gone.add(id);
    list.push({ ...blank, name: `\0${id}`, origin: { id, label: id } } as Item);
    return list.at(-1) as Item;
  };
  const tables = wanted.tables.map((table) => ({ ...table, columns: [...table.columns] }));
  const enums = wanted.enums.map((type) => ({ ...type, labels: [...type.labels] }));
  const namesOf = (part: { schema?: string; name: string; formerly?: string[] }): string[] => [
    ...(part.formerly ?? []),
    displayName(qualifiedName(part)),
  ];
  for (const was of waypoints.flatMap((waypoint) => waypoint.tables)) {
    const table = include(tables, was.tableId, namesOf(was), {
      schema: "public",
      columns: [],
      indexes: [],
      constraints: [],
    });
    for (const had of was.columns) include(table.columns, had.columnId, namesOf(had), { type: had.type });
  }
  for (const was of waypoints.flatMap((waypoint) => waypoint.enums ?? [])) {
    const type = include(enums, was.enumId, namesOf(was), { schema: "public", labels: [] });
    for (const had of was.labels) include(type.labels, had.labelId, namesOf(had), {});
  }
  const formerNames = (id: string): string[] => [...(earlier.get(id) ?? []), ...evidence.formerNames(id)];
  const { renames, doubts } = match(live, { ...wanted, tables, enums }, { ...evidence, formerNames });
  return {
    tables: found(tables, live.tables, renames.tables, renames.columns, ({ columns }) => columns),
    enums: found(enums, live.enums, renames.enums, renames.labels, ({ labels }) => labels),
    doubts: doubts.filter(({ subjectId = "" }) => !gone.has(subjectId) && evidence.formerNames(subjectId).length > 0),
  };
}

function found<Item extends Part & QualifiedName, Member extends Part>(
  wanted: Item[],
  live: Item[],
  renames: ObjectRename[],
  memberRenames: MemberRename[],
  membersOf: (item: Item) => Member[],
): Map<string, Found<Item, Member>> {
  const pairs = <One extends Part>(
    all: One[],
    had: One[],
    keyOf: (one: One) => string,
    moves: string[][],
  ): [One, One][] => {
    const newKeys = new Map(moves.map(([from, to]) => [from, to]));
    const claimed = new Set(newKeys.values());
    const stays = (key: string): string | undefined => (claimed.has(key) ? undefined : key);
    const byNewKey = new Map(had.map((one) => [newKeys.get(keyOf(one)) ?? stays(keyOf(one)), one]));
    return all.flatMap((one): [One, One][] => {
      const twin = byNewKey.get(keyOf(one));
      return twin ? [[one, twin]] : [];
    });
  };
  const moves = renames.map(({ from, to }) => [nameKey(from), nameKey(to)]);
  return new Map(
    pairs(wanted, live, nameKey, moves).map(([item, twin]) => {
      const own = memberRenames.flatMap(({ owner, from, to }) =>
        nameKey(owner) === nameKey(twin) ? [[from, to]] : [],
      );
      const members = pairs(membersOf(item), membersOf(twin), ({ name }) => name, own);
      return [
        item.origin?.id ?? "",
        { live: twin, members: new Map(members.map(([one, had]) => [one.origin?.id ?? "", had])) },
      ];
    }),
  );
}
