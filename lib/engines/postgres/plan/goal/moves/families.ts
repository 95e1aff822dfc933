import type { Model } from "../../../../../design/model";
import { storedValueOf } from "../../../../../design/naming";
import { placeName } from "../../../../../schema/place-name";
import { keyColumnOf } from "../../../../../schema/rule";
import { type Column, displayName, nameKey, qualifiedName, type Table } from "../../../../../schema/schema";
import { entryOf } from "../../../../../upgrade/answer";
import type { Guard } from "../../../../../upgrade/goal/carry";
import { isSameFamily } from "../../parts/types";
import type { Bystander, Pair, Pointer, RowsMove } from "../../steps/move";
import { columnOf, type Ground } from "./ground";
import { designLinks, distinct, foreignKeyLinks, isSameTable, type Link } from "./links";
import { type Place, Places } from "./places";

/** The models that go from one table to another together, each parent before its children. */
interface Group {
  source: Table;
  target: Table;
  members: [[Model, Place], ...[Model, Place][]];
}

/** The models whose rows are in another table than the design has them in. */
export function familyMoves(ground: Ground): { moves: RowsMove[]; guards: Guard[] } {
  const { lineage, tableOf } = ground.facts.compiled;
  const places = new Places(ground);
  const groups = new Map<string, Group>();
  for (const base of lineage.models) {
    const own = lineage.baseOf(base) === base ? tableOf(base.id) : undefined;
    const target = own && ground.wanted(own);
    for (const model of target ? lineage.kindsOf(base) : []) {
      const place = places.of(model);
      if (!target || !place || isSameTable(place.table, target) || ground.isDeclined(place.table, target)) continue;
      if (place.isBase ? !ground.goes(place.table) : place.typeColumn === undefined) continue;
      const key = `${nameKey(place.table)}\0${nameKey(target)}`;
      const group = groups.get(key);
      if (group) group.members.push([model, place]);
      else groups.set(key, { source: place.table, target, members: [[model, place]] });
    }
  }
  const links = groups.size > 0 ? designLinks(ground.facts.compiled) : [];
  const found = [...groups.values()].map((group) => moveOf(ground, places, links, group));
  return { moves: found.filter((one) => "kind" in one), guards: found.filter((one) => "complaint" in one) };
}

function moveOf(ground: Ground, places: Places, links: Link[], group: Group): RowsMove | Guard {
  const { compiled } = ground.facts;
  const { source, target } = group;
  const members = group.members.toSorted(([, one], [, other]) => Number(other.isBase) - Number(one.isBase));
  const [model, place] = members[0] ?? group.members[0];
  const base = compiled.lineage.baseOf(model) ?? model;
  const typeColumn = compiled.typeColumnOf(model.id)?.name;
  const hadType = members.find(([, one]) => one.typeColumn !== undefined)?.[1].typeColumn;
  const [had, has] = [keyColumnOf(source), keyColumnOf(target)];
  if (!had || !has || !isSameFamily(had.type, has.type)) {
    const flag = `--not-rename ${placeName(source)}=${placeName(target)}`;
    return {
      table: source,
      where: "true",
      complaint: `cannot go to ${displayName(target)} with ${model.name}, since the two tables do not each have a key of one column, of the same kind. Change the key in an upgrade of its own, or leave the rows behind with ${flag}.`,
    };
  }
  const from = {
    table: qualifiedName(source),
    key: had.name,
    typeColumn: hadType,
    base: place.isBase ? undefined : (places.baseOf(source) ?? place.storedAs),
  };
  const to = {
    table: qualifiedName(target),
    key: has.name,
    typeColumn,
    base: base === model ? undefined : storedValueOf(base),
  };
  const columns = target.columns.flatMap((column): Pair[] => {
    const old = column.generation?.kind === "expression" ? undefined : formerColumn(ground, source, column);
    const isOwn = old && ![had.name, hadType].includes(old.name) && ![has.name, typeColumn].includes(column.name);
    return isOwn ? [[old.name, column.name]] : [];
  });

  // A pair keeps its old spellings here, since a step of its own renames stored values afterwards.
  const family: Pair = [from.base ?? place.storedAs, places.storedAs(base)];
  const kinds = members.map(([, { storedAs }]): Pair => [storedAs, storedAs]);
  const pointerOf = ({ table, column, types }: Link): Pointer => ({
    table,
    column,
    ...(types && {
      types: { column: types.column, values: types.storesSubclass ? [...kinds, family] : [family, ...kinds] },
    }),
  });
  const ids = new Set(members.map(([{ id }]) => id));
  const aimed = links.filter(
    ({ targetId = "", types, target: end, key }) =>
      key === has.name &&
      (ids.has(targetId) || (types !== undefined && (isSameTable(end, target) || isSameTable(end, source)))),
  );
  // All that pointed at a table of the model's own points at the model, whatever the design has it point at now.
  const keyed = place.isBase
    ? ground.facts.alignment.schema.tables
        .flatMap(foreignKeyLinks)
        .filter((link) => isSameTable(link.target, source) && link.key === had.name)
    : [];
  const back = new Map(columns.map(([old, name]) => [name, old]));
  const moving = aimed.flatMap((link): Link[] => {
    const [column, type] = [back.get(link.column), link.types && back.get(link.types.column)];
    if (!isSameTable(link.table, target) || column === undefined || (link.types && type === undefined)) return [];
    return [{ ...link, table: from.table, column, types: link.types && { ...link.types, column: type ?? "" } }];
  });
  const isOwn = ({ table, column }: Link): boolean => isSameTable(table, source) && [...back.values()].includes(column);
  const stays = ({ table, column, types }: Link): boolean =>
    [column, types?.column ?? column].every((name) => columnOf(ground.live(table), name)) &&
    !(place.isBase && isSameTable(table, source));
  return {
    kind: "rows",
    label: model.name,
    from,
    to,
    columns,
    types: members.map(([one, { storedAs }]) => [storedAs, storedValueOf(one)]),
    pointers: distinct([...aimed, ...keyed].filter(stays)).map(pointerOf),
    ownPointers: distinct([...moving, ...keyed.filter(isOwn)]).map(pointerOf),
  };
}

function formerColumn(ground: Ground, source: Table, { name, origin }: Column): Column | undefined {
  const former = entryOf(ground.facts.design.formerNames, origin?.id) ?? [];
  return (
    ground.boundColumn(source, origin?.id) ??
    [name, ...former.toReversed()].map((one) => columnOf(source, one)).find((column) => column !== undefined)
  );
}

/** The design's links to the table that the rows leave, and not to their model. */
export function bystandersOf(ground: Ground, { from }: RowsMove): Bystander[] {
  return designLinks(ground.facts.compiled)
    .filter(
      ({ table, column, target, types, isPartial }) =>
        isSameTable(target, from.table) && !types && !isPartial && !ground.isNew(table, column),
    )
    .map(({ table, column, key }) => ({ table, key: { columns: [column], targetColumns: [key] } }));
}
