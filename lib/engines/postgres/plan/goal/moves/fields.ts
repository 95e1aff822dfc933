import { isDerived } from "../../../../../design/id";
import { singular } from "../../../../../design/inflection";
import { type Column, nameKey, primaryKeyOf, qualifiedName, type Table } from "../../../../../schema/schema";
import { entryOf } from "../../../../../upgrade/answer";
import { isGeneratedKey } from "../../parts/types";
import type { FieldsMove } from "../../steps/move";
import { columnOf, type Ground } from "./ground";
import { designLinks, distinct, foreignKeyLinks, isSameTable, type Link, liveLinks } from "./links";

/** One way between a table that loses columns and one that gains some. */
interface Way {
  source: Table;
  target: Table;
  link: Link;
  side: "from" | "to";
}

/** The columns that go from one table to another that is linked to it. `settled` are the tables whose rows move whole. */
export function fieldMoves(ground: Ground, settled: ReadonlySet<string>): FieldsMove[] {
  const { alignment, wanted, compiled } = ground.facts;
  const losing = alignment.schema.tables.filter(
    (table) => !settled.has(nameKey(table)) && differs(table, ground.wanted(table)) && going(ground, table).length > 0,
  );
  const gaining = losing.length > 0 ? wanted.tables.filter((table) => coming(ground, table).length > 0) : [];
  if (gaining.length === 0) return [];
  const now = [...designLinks(compiled), ...wanted.tables.flatMap(foreignKeyLinks)];
  const before = [...losing, ...gaining.flatMap((table) => ground.live(table) ?? [])].flatMap((table) =>
    liveLinks(ground, table),
  );
  const links = distinct([...now, ...before]).filter(({ types, isPartial }) => !types && !isPartial);

  const taken = new Set<Column>();
  const moves: FieldsMove[] = [];
  for (const source of losing) {
    for (const target of gaining) {
      const ways = links.flatMap((link) => wayOf(ground, source, target, link) ?? []);
      const found = ways.map((way) => ({ way, pairs: [] as [Column, Column][] }));
      for (const column of ways.length > 0 ? coming(ground, target) : []) {
        const candidates = found.flatMap((one) => {
          const old = formerColumn(ground, one.way, column, links);
          return old && !ground.isDeclined(source, target, [old, column]) ? [{ ...one, old }] : [];
        });
        const chosen = choose(ground, candidates, column);
        if (!chosen || taken.has(column)) continue;
        taken.add(column);
        chosen.pairs.push([chosen.old, column]);
      }
      if (!ground.isDeclined(source, target))
        moves.push(...found.flatMap(({ way, pairs }) => (pairs.length > 0 ? moveOf(way, pairs) : [])));
    }
  }
  return moves;
}

/** Nearly every table of a large schema is as it was. */
function differs({ columns }: Table, wanted: Table | undefined): boolean {
  return columns.some(({ name }, place) => wanted?.columns[place]?.name !== name);
}

function going(ground: Ground, live: Table): Column[] {
  return live.columns.filter(({ name }) => ground.goes(live, name));
}

/** The columns that a model has for its own sake do not come from elsewhere. */
function coming(ground: Ground, table: Table): Column[] {
  const key = table.origin?.memberId ? [] : (primaryKeyOf(table)?.columns ?? []);
  const isOwn = ({ name, generation, storedValues }: Column): boolean =>
    generation !== undefined ||
    (key.length === 1 && key[0] === name) ||
    (storedValues !== undefined && name === "type");
  return table.columns.filter((column) => ground.isNew(table, column.name) && !isOwn(column));
}

/** A link that is new can carry values only to rows that the move makes. */
function wayOf(ground: Ground, source: Table, target: Table, link: Link): Way | undefined {
  if (isSameTable(source, target)) return undefined;
  const isNew = ground.isNew(link.table, link.column);
  if (isSameTable(link.table, target) && isSameTable(link.target, source))
    return (!isNew || !ground.live(target)) && columnOf(source, link.key)
      ? { source, target, link, side: "to" }
      : undefined;
  const key = columnOf(target, link.key);
  const isUp = isSameTable(link.table, source) && isSameTable(link.target, target) && key !== undefined;
  return isUp && (!isNew || isGeneratedKey(key.type)) ? { source, target, link, side: "from" } : undefined;
}

/** By the journal's id, by a former place, or for a source without lasting ids by name. */
function formerColumn(ground: Ground, way: Way, column: Column, links: Link[]): Column | undefined {
  const { source, target, link, side } = way;
  const id = column.origin?.id ?? "";
  if (side === "to" && column.name === link.column) return undefined;
  const free = going(ground, source).filter(({ name }) => name !== (side === "from" ? link.column : link.key));
  const bound = ground.boundColumn(source, id);
  const known = free.find(
    (one) => one === bound || ground.formerPlaces(id).some((text) => ground.isCalled(text, source, one)),
  );
  if (known || !ground.goesByName(column.origin?.memberId ?? id) || !ground.bindingsOf(source)) return known;
  if (isDerived(id, "created_at") || isDerived(id, "updated_at") || /^(cre|upd)ated_at$/.test(column.name))
    return undefined;

  const linkOf = (table: Table, { name }: Column): Link | undefined =>
    links.find((one) => one.column === name && isSameTable(one.table, table));
  const end = linkOf(target, column)?.target;
  const isJoin = (table: Table): boolean =>
    table.columns.length === 2 && table.columns.every((one) => linkOf(table, one));
  const names = [column.name, ...(entryOf(ground.facts.design.formerNames, id) ?? [])];
  const stems = [
    link.column.replace(/_id$/, ""),
    singular(side === "from" ? target.name : source.name),
    singular(link.table.name),
  ];
  const isAlike = (old: string): boolean =>
    names.some((name) => stems.some((stem) => old === `${stem}_${name}` || name === `${stem}_${old}`));
  const alike = [free.find(({ name }) => isAlike(name)), free.find(({ name }) => names.includes(name))];
  // A join table's columns are named for the models, and a belongs-to's for the association.
  const pointsAlike = (one: Column): boolean => {
    const own = linkOf(source, one)?.target;
    return own !== undefined && end !== undefined && isSameTable(own, end);
  };
  const linked = isJoin(source) || isJoin(target) ? free.filter(pointsAlike) : [];
  const association = singular(column.origin?.label.split(".").at(-1) ?? "");
  return (
    alike.find((one) => one !== undefined) ??
    (linked.length === 1 ? linked[0] : linked.find(({ name }) => name === `${association}_id`))
  );
}

/** Between several links, the one that the design names, or the column's name does, or that comes or goes with it. */
function choose<One extends { way: Way; old: Column }>(ground: Ground, all: One[], column: Column): One | undefined {
  const stem = ({ link }: Way): string => `${link.column.replace(/_id$/, "")}_`;
  const tests: ((one: One) => boolean)[] = [
    () => true,
    ({ way }) => ground.formerPlaces(column.origin?.id, "link").includes(way.link.column),
    ({ way, old }) => [old, column].some(({ name }) => name.startsWith(stem(way))),
    ({ way }) => isPassing(ground, way.link),
    ({ way }) =>
      way.link.column === way.target.columns.find(({ origin }) => isDerived(origin?.id ?? "", "owner"))?.name,
  ];
  return tests.map((test) => all.filter(test)).find((some) => some.length === 1)?.[0];
}

function isPassing(ground: Ground, { table, column }: Link): boolean {
  const live = ground.live(table);
  return !live || ground.isNew(table, column) || ground.goes(live, column);
}

function moveOf({ source, target, link, side }: Way, pairs: [Column, Column][]): FieldsMove {
  return {
    kind: "fields",
    from: qualifiedName(source),
    to: qualifiedName(target),
    columns: pairs.map(([old, column]) => [old.name, column.name]),
    link: { side, column: link.column, key: link.key },
  };
}
