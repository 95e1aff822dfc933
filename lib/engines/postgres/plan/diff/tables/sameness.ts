import { commonType, parseType } from "../../../../../design/field-type";
import type { Column } from "../../../../../schema/schema";
import type { Comparison } from "../comparison";
import { isSameData } from "../same-data";

export function isSameType({ speller, samples }: Comparison, from: Column, column: Column): boolean {
  if (from.type === column.type && from.collation === column.collation) return true;
  // Both sides write the common types as the server does.
  const areCommon = [from, column].every(({ type }) => commonType(parseType(type).name));
  if (areCommon && from.type !== column.type) return false;
  return speller.same(samples.type(from), samples.type(column));
}

export function isWrittenAlike(from: Column | undefined, to: Column): boolean {
  return (
    from?.name === to.name &&
    from.type === to.type &&
    from.notNull === to.notNull &&
    from.default === to.default &&
    from.collation === to.collation &&
    from.comment === to.comment &&
    isSameData(from.generation, to.generation)
  );
}
