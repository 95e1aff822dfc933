import { keyColumnOf } from "../../../../../schema/rule";
import { type Column, qualifiedName, type Table } from "../../../../../schema/schema";
import { entryOf } from "../../../../../upgrade/answer";
import { isWholeNumber } from "../../parts/types";
import type { KeyMove, Pair, Pointer } from "../../steps/move";
import { columnOf, type Ground } from "./ground";
import { designLinks, distinct, foreignKeyLinks, isSameTable, type Link } from "./links";
import { Places } from "./places";

/** The integer keys that become uuids. `isAnswered` tells a column whose conversion the user has given. */
export function keyMoves(ground: Ground, isAnswered: (table: Table, column: Column) => boolean): KeyMove[] {
  const { compiled, alignment, design } = ground.facts;
  const changing = compiled.schema.tables.flatMap((table) => {
    const key = keyColumnOf(table);
    const live = key?.type === "uuid" && ground.wanted(table) ? ground.live(table) : undefined;
    const had = live && keyColumnOf(live);
    if (!key || !live || had?.name !== key.name || !isWholeNumber(had.type) || isAnswered(table, key)) return [];
    // Without a journal, Ruby and SQL may only be describing another database than this one.
    const isStated = !design.exact && !entryOf(design.adopt, key.origin?.id)?.column;
    const isKnown = ground.bindingsOf(table) || ground.formerPlaces(table.origin?.id, "numbers").length > 0;
    return isStated || isKnown ? [{ table, key }] : [];
  });
  if (changing.length === 0) return [];
  const links = [
    ...designLinks(compiled),
    ...[...ground.facts.wanted.tables, ...alignment.schema.tables].flatMap(foreignKeyLinks),
  ];
  const places = new Places(ground);
  const moves = changing.map(({ table, key }): KeyMove => {
    const base = compiled.lineage.model(table.origin?.id);
    const values = (base ? compiled.lineage.kindsOf(base) : []).map(
      (model): Pair => [places.storedAs(model), places.storedAs(model)],
    );
    const found: Link[] = [];
    // A column that points at a pointer holds the same keys.
    for (const ends: Pick<Link, "table" | "column">[] = [{ table, column: key.name }]; ends.length > 0; ) {
      const end = ends.pop() as Pick<Link, "table" | "column">;
      const own = links.filter((link) => link.key === end.column && isSameTable(link.target, end.table));
      const fresh = distinct([...found, ...own]).slice(found.length);
      found.push(...fresh);
      ends.push(...fresh.filter(({ types }) => !types));
    }
    const pointers = found
      .filter(({ table: owner, column, types }) =>
        [column, types?.column ?? column].every((name) => columnOf(ground.live(owner), name)),
      )
      .filter(({ table: owner, column }) => columnOf(ground.wanted(owner), column))
      .map(
        ({ table: owner, column, types }): Pointer => ({
          table: owner,
          column,
          ...(types && { types: { column: types.column, values } }),
        }),
      );
    return {
      kind: "key",
      label: table.origin?.label ?? table.name,
      table: qualifiedName(table),
      key: key.name,
      pointers,
    };
  });
  return moves.filter(
    ({ table, key }) =>
      !moves.some(({ pointers }) => pointers.some((one) => one.column === key && isSameTable(one.table, table))),
  );
}
