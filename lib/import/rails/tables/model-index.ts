import { type ColumnId, newId } from "../../../design/id";
import type { ModelIndex, ModelIndexKey } from "../../../design/rule";
import { keyTextsOf } from "../../../engines/postgres/inspect/index-keys";
import { sparse } from "../../../schema/sparse";
import { splitList } from "../../../sql/brackets";
import { fragmentFault } from "../../../sql/fragment";
import { codeTokens, isSymbol, isWord } from "../../../sql/tokens";
import { Unreadable } from "../report";
import { type IndexSpec, keysSqlOf } from "./index-spec";

/** An index in a design's terms. `idOf` throws for a column that the table lacks. */
export function modelIndexOf(index: IndexSpec, idOf: (column: string) => ColumnId): ModelIndex {
  const { include, ...traits } = index.traits;
  const keys =
    index.keys.length > 0
      ? index.keys.map(({ column, ...options }) => ({ columnId: idOf(column), ...options }))
      : keysOfSql(keysSqlOf(index), idOf);
  return { id: newId(), keys, ...traits, ...sparse({ name: index.name, include: include?.map(idOf) }) };
}

/** Such as `lower(name) text_pattern_ops, born_on DESC`. */
function keysOfSql(sql: string, idOf: (column: string) => ColumnId): ModelIndexKey[] {
  const list = `(${sql})`;
  const fault = fragmentFault(list);
  if (fault) throw new Unreadable(`The index is left out, since its keys cannot be read: ${fault}.`);
  const items = splitList(codeTokens(list));
  const texts = keyTextsOf(
    list,
    items.map((tokens) => (tokens.some((token) => isSymbol(token, "(")) ? 0 : 1)),
  );
  return items.map((tokens, place) => {
    const { expression, ...named } = texts[place] ?? {};
    const nulls = (["first", "last"] as const).find(
      (end) => isWord(tokens.at(-2), "nulls") && isWord(tokens.at(-1), end),
    );
    const options = sparse({ ...named, descending: isWord(tokens.at(nulls ? -3 : -1), "desc"), nulls });
    return expression === undefined
      ? { columnId: idOf(tokens[0]?.value ?? ""), ...options }
      : { expression, ...options };
  });
}
