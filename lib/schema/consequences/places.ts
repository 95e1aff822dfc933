import type { Design } from "../../design/design";
import { derivedId } from "../../design/id";
import { own } from "../../design/same";
import { cachedCompilation } from "../compile/cache";
import { placeName } from "../place-name";
import { keyColumnOf } from "../rule";
import type { Column, Table } from "../schema";
import { isSequenceType } from "../sequence";

/**
 * Records where the rows of a model were, or the values of a column, when an edit puts them in another table, and
 * that a key held numbers, when it becomes a uuid. * An upgrade carries them over by this, where the database has no journal to tell it.
 */
export function followPlaces(before: Design, after: Design): Design {
  const [old, next] = [cachedCompilation(before), cachedCompilation(after)];
  const noted = new Map<string, string[]>();
  const namesOf = (part: Table | Column): string[] => [
    ...((own(before.formerNames, part.origin?.id ?? "") as string[] | undefined) ?? []),
    part.name,
  ];
  const note = (id: string, table: Table, column: Column | undefined, now: string): void => {
    const key = derivedId(id, "place");
    const places = namesOf(table).flatMap((name) =>
      (column ? namesOf(column) : [undefined]).map((member) => placeName({ ...table, name }, member)),
    );
    const earlier = (own(after.formerNames, key) as string[] | undefined) ?? [];
    noted.set(
      key,
      [...new Set([...earlier, ...places])].filter((place) => place !== now),
    );
  };
  const columnsOf = (table: Table): [string, [Table, Column]][] =>
    table.columns.flatMap((column) => (column.origin?.memberId ? [[column.origin.id, [table, column]]] : []));
  const changed = new Set(old.schema.tables);
  for (const table of next.schema.tables) changed.delete(table);
  const leaving = new Map([...changed].flatMap(columnsOf));

  const moved = new Set<string>();
  for (const model of changed.size > 0 ? after.models : []) {
    const [had, has] = [old.tableOf(model.id), next.tableOf(model.id)];
    const [number, uuid] = [had, has].map((table) =>
      table?.origin?.id === model.id && had !== has ? keyColumnOf(table) : undefined,
    );
    if (number && isSequenceType(number.type) && uuid?.type === "uuid")
      noted.set(derivedId(model.id, "numbers"), [number.name]);
    if (!had || !has || had.origin?.id === has.origin?.id) continue;
    moved.add(model.id);
    const placeIn = (table: Table, type: Column | undefined): Column | undefined =>
      table.origin?.id === model.id ? undefined : type;
    note(
      model.id,
      had,
      placeIn(had, old.typeColumnOf(model.id)),
      placeName(has, placeIn(has, next.typeColumnOf(model.id))?.name),
    );
  }
  for (const [id, [table, column]] of leaving.size > 0 ? next.schema.tables.flatMap(columnsOf) : []) {
    const [had, was] = leaving.get(id) ?? [];
    const isOwnMove = was?.origin?.modelId !== column.origin?.modelId && !moved.has(column.origin?.modelId ?? "");
    if (
      had &&
      isOwnMove &&
      had.origin?.id !== table.origin?.id &&
      !next.lineage.model(column.origin?.modelId)?.abstract
    )
      note(id, had, was, placeName(table, column.name));
  }
  if (noted.size === 0) return after;
  const entries = Object.entries({ ...after.formerNames, ...Object.fromEntries(noted) });
  return { ...after, formerNames: Object.fromEntries(entries.filter(([, names]) => names.length > 0)) };
}
