import type { IndexKey, Table } from "../../../schema/schema";
import { sparse } from "../../../schema/sparse";
import { splitList } from "../../../sql/brackets";
import { codeTokensIn } from "../../../sql/dialect-tokens";
import { bracketed } from "../../../sql/fragment";
import { codeTokens, isIdentifier, isSymbol, isWord, type Token } from "../../../sql/tokens";
import { isKind, textOf, Unreadable, type Value } from "../code/value";
import { unbracketed } from "./dialect-column";
import { type Reading, stepNamed } from "./reading";
import { sqlOf } from "./sql";

/** A list, since one piece of SQL may hold several keys. */
export function indexKeysOf(reading: Reading, table: Table, value: Value): IndexKey[] {
  const { dialect } = reading;
  if (!isKind(value, "path") || !reading.tableOf(value)) {
    const sql = sqlOf(reading, value);
    return dialect === "postgres" ? parseKeys(sql) : dialectKeys(dialect, sql, table);
  }
  const { name, rest } = reading.columnOf(value);
  const operator = stepNamed(rest, "op");
  const descending = stepNamed(rest, "asc", "desc")?.name === "desc";
  // Drizzle puts nulls last in both directions.
  const nulls = stepNamed(rest, "nullsFirst", "nullsLast")?.name === "nullsFirst" ? "first" : "last";
  const operatorClass = operator && textOf(operator.args?.[0], "its operator class");
  return [{ column: name, ...sparse({ operatorClass }), ...orderOf(descending, nulls) }];
}

function orderOf(descending: boolean, nulls: IndexKey["nulls"]): Pick<IndexKey, "descending" | "nulls"> {
  return sparse({ descending, nulls: nulls !== (descending ? "first" : "last") && nulls });
}

/** `(lower(name)) COLLATE "C" text_ops DESC NULLS LAST, …` */
function parseKeys(sql: string): IndexKey[] {
  const tokens = codeTokens(sql);
  let place = 0;
  const textFrom = (start: number): string => sql.slice(tokens[start]?.start, tokens[place - 1]?.end);
  const accept = (...words: string[]): Token | undefined =>
    isWord(tokens[place], ...words) ? tokens[place++] : undefined;
  /** A name, perhaps with its schema, and then whatever is in brackets. */
  const term = (): string => {
    const start = place;
    if (isIdentifier(tokens[place])) place += isSymbol(tokens[place + 1], ".") ? 3 : 1;
    for (let depth = 0; place < tokens.length && (depth > 0 || isSymbol(tokens[place], "(")); place += 1)
      depth += Number(isSymbol(tokens[place], "(")) - Number(isSymbol(tokens[place], ")"));
    if (place === start) throw new Unreadable(`its key (${sql}) is not one that PostgreSQL takes`);
    return textFrom(start);
  };
  const keys: IndexKey[] = [];
  do {
    const first = tokens[place];
    const subject = term();
    const isColumn = first === tokens[place - 1] && isIdentifier(first);
    const collation = accept("collate") && term();
    const operatorClass = isIdentifier(tokens[place]) && !isWord(tokens[place], "asc", "desc", "nulls") && term();
    const descending = accept("asc", "desc")?.value === "desc";
    const nulls = accept("nulls") && (accept("first", "last")?.value === "first" ? "first" : "last");
    const expression = bracketed(subject) === subject ? subject.slice(1, -1) : subject;
    keys.push({
      ...(isColumn ? { column: first.value } : { expression }),
      ...sparse({ collation, operatorClass }),
      ...orderOf(descending, nulls),
    });
  } while (isSymbol(tokens[place++], ","));
  if (place <= tokens.length) throw new Unreadable(`its key (${sql}) is not one that PostgreSQL takes`);
  return keys;
}

/** `name(10) DESC`, or `lower(name) COLLATE nocase` */
function dialectKeys(dialect: "sqlite" | "mysql", list: string, table: Table): IndexKey[] {
  const sql = `(${list})`;
  return splitList(codeTokensIn(dialect, sql)).map((tokens) => {
    const descending = isWord(tokens.at(-1), "asc", "desc") && isWord(tokens.pop(), "desc");
    const collation = dialect === "sqlite" && isWord(tokens.at(-2), "collate") && tokens.splice(-2)[1]?.value;
    const [first, open, size] = tokens;
    const column = table.columns.find(({ name }) => name.toLowerCase() === first?.value.toLowerCase())?.name;
    const length = dialect === "mysql" && tokens.length === 4 && isSymbol(open, "(") && Number(size?.value);
    const subject =
      column !== undefined && (tokens.length === 1 || length)
        ? { column, ...sparse({ length }) }
        : { expression: unbracketed(dialect, sql.slice(first?.start, tokens.at(-1)?.end)) };
    return { ...subject, ...sparse({ collation, descending }) };
  });
}
