import type { Design } from "../../design/design";
import { unusedName } from "../../design/edit/names";
import { own } from "../../design/same";
import type { Column, Origin, Schema, Table } from "../schema";
import { keyOf } from "./catalog";

type Named = { origin?: Origin; schema?: string; name: string };

const schemas = new WeakMap<Schema, { formerNames: Design["formerNames"]; written: Schema }>();
const withoutTwins = new WeakSet<Table>();

/**
 * The schema under the names by which the design's SQL knows it. That is the schema itself, unless an edit has given
 * two things one name. The renamed one then keeps its former name in SQL until that is mended, so the two never mix.
 */
export function writtenSchema({ formerNames }: Design, schema: Schema): Schema {
  const known = schemas.get(schema);
  if (known && (known.written === schema || known.formerNames === formerNames)) return known.written;
  let hasTwins = false;
  const apart = <Item extends Named>(items: Item[]): Item[] => {
    if (new Set(items.map(keyOf)).size === items.length) return items;
    hasTwins = true;
    const formerOf = ({ origin }: Item): string | undefined =>
      [own(formerNames, origin?.id ?? "")].flat().at(-1)?.toString();
    const names = new Set(items.map(({ name }) => name));
    return items.map((item) => {
      const twins = items.filter((other) => keyOf(other) === keyOf(item));
      if (item === (twins.find((twin) => formerOf(twin) === undefined) ?? twins[0])) return item;
      const name = unusedName(formerOf(item)?.split(".").at(-1) ?? item.name, names);
      names.add(name);
      return { ...item, name };
    });
  };
  const withValuesApart = (column: Column): Column => {
    const values = new Map(column.storedValues?.map(({ origin, value }) => [origin.id, { origin, name: value }]));
    const given = [...values.values()];
    const written = apart(given);
    if (written === given) return column;
    return { ...column, storedValues: written.map(({ origin, name }) => ({ origin, value: name })) };
  };
  const tables = apart(schema.tables).map((table) => {
    if (withoutTwins.has(table)) return table;
    const columns = apart(table.columns).map((column) => (column.storedValues ? withValuesApart(column) : column));
    if (columns.some((column, place) => column !== table.columns[place])) return { ...table, columns };
    withoutTwins.add(table);
    return table;
  });
  const enums = apart(schema.enums).map((type) => ({ ...type, labels: apart(type.labels) }));
  const written = hasTwins ? { ...schema, tables, enums } : schema;
  schemas.set(schema, { formerNames, written });
  return written;
}
