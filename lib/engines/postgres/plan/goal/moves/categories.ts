import { enumTypeSql } from "../../../../../design/field-type";
import { type Column, nameKey } from "../../../../../schema/schema";
import { quoteName, quoteText } from "../../../../../sql/quote";
import type { TablePair } from "../../live/pairs";
import { originalOf } from "../../live/pairs";
import type { RowUpdate } from "../goal";
import type { RowContext } from "../row-context";

/**
 * Where a model gains subclasses as a text column goes or becomes its type column, the rows whose text names one of
 * them become that subclass: `dog` and `guide dog` name Dog and GuideDog. A step that finds no such row is left out.
 */
export function sortsOf(
  { design, compiled, boundTables, live }: RowContext,
  pair: TablePair,
  column: Column,
): RowUpdate[] {
  const { table, original } = pair;
  const [base, ...subclasses] = column.storedValues ?? [];
  if (
    design.exact ||
    !base ||
    subclasses.length === 0 ||
    compiled.typeColumnOf(table.origin?.id ?? "")?.name !== column.name
  )
    return [];
  const family = [...boundTables.values()].find((bound) => nameKey(bound) === nameKey(original))?.family;
  const known = (id?: string, label?: string): boolean =>
    family?.models.some(([one, name]) => one === id || name === label) ?? true;
  const fresh = subclasses.filter(({ origin }) => !known(origin.modelId, compiled.lineage.model(origin.modelId)?.name));
  const isText = ({ type }: Column): boolean =>
    /^(text|character|citext)[^[]*$/.test(type) || live.enums.some((one) => enumTypeSql(one) === type);
  const wasPlain = originalOf(pair, column) !== undefined && family?.typeColumn === undefined;
  const categories = pair.live.columns.filter(
    (one) =>
      isText(one) && (one.name === column.name ? wasPlain : !table.columns.some(({ name }) => name === one.name)),
  );
  return (fresh.length > 0 ? categories : []).map(({ name }): RowUpdate => {
    const [own, word] = [
      `${quoteName(column.name)}::text`,
      `regexp_replace(lower(${quoteName(name)}::text), '[^[:alnum:]]', '', 'g')`,
    ];
    const cases = fresh.map(
      ({ value }) => `WHEN ${quoteText(value.toLowerCase().replace(/[^\p{L}\p{N}]/gu, ""))} THEN ${quoteText(value)}`,
    );
    const value = `CASE ${word} ${cases.join(" ")} END`;
    const isUnsorted =
      name === column.name
        ? `${value} <> ${own}`
        : `${value} IS NOT NULL AND coalesce(${own}, ${quoteText(base.value)}) = ${quoteText(base.value)}`;
    return { purpose: "sort", category: name, value, where: isUnsorted };
  });
}
