import { isKind, isPrimitive, listOf, type Path, textOf, Unreadable, unreadable, type Value } from "../code/value";
import { isQuery, querySql } from "./query";
import type { Reading } from "./reading";

const OPERATORS = new Map(
  Object.entries({
    eq: "=",
    ne: "<>",
    gt: ">",
    gte: ">=",
    lt: "<",
    lte: "<=",
    like: "LIKE",
    ilike: "ILIKE",
    inArray: "IN",
    notInArray: "NOT IN",
  }),
);
const MOST_PARTS = 1_000_000;

/** A `sql` template or a condition as text. Only a view or a policy needs its columns to name their tables. */
export function sqlOf(reading: Reading, given: Value, { qualified = false } = {}): string {
  const whole = reading.settled(given);
  let parts = 0;
  const write = (value: Value): string => {
    parts += 1;
    if (parts > MOST_PARTS) throw new Unreadable("its SQL has too many parts");
    if (isPrimitive(value)) return typeof value === "string" ? reading.quote.text(value) : String(value ?? "NULL");
    if (Array.isArray(value)) return `(${value.map(write).join(", ")})`;
    if (isKind(value, "template"))
      return value.texts
        .map((text, place) => text + (place < value.values.length ? write(value.values[place]) : ""))
        .join("");
    if (!isKind(value, "path")) throw unreadable(value, "a part of its SQL");
    const declared = reading.tableOf(value);
    if (!declared && isQuery(value)) {
      const query = querySql(reading, value, (part, qualified = true) => sqlOf(reading, part, { qualified }));
      return value === whole ? query : `(${query})`;
    }
    if (!declared) return callSql(reading, value, write);
    if (value.steps.length <= declared.path.steps.length) return reading.sqlNameOf(declared.table);
    const { table, name, rest } = reading.columnOf(value);
    const column = qualified
      ? `${reading.quote.name(table.name)}.${reading.quote.name(name)}`
      : reading.quote.name(name);
    return rest[0]?.name === "name" ? reading.quote.text(name) : column;
  };
  return write(whole).trim();
}

function callSql(reading: Reading, path: Path, write: (value: Value) => string): string {
  const step = path.steps.findLast(({ name }) => !["inlineParams", "mapWith", "as"].includes(name));
  const { name = "", args = [] } = step ?? {};
  const [first, second, third] = args;
  const operator = OPERATORS.get(name);
  if (operator) return `${write(first)} ${operator} ${write(second)}`;
  const [, aggregate, distinct] = /^(count|sum|avg|min|max)(Distinct)?$/.exec(name) ?? [];
  if (aggregate) return `${aggregate}(${distinct ? "DISTINCT " : ""}${first === undefined ? "*" : write(first)})`;
  switch (name) {
    case "sql":
      return write(first);
    case "authUid":
      // Neon's is called with a column, and Supabase's is a value.
      return step?.args ? `(select auth.user_id() = ${write(first)})` : "(select auth.uid())";
    case "realtimeTopic":
      return "realtime.topic()";
    case "exists":
    case "notExists":
      return `${name === "exists" ? "" : "NOT "}EXISTS ${write(first)}`;
    case "raw":
      return textOf(first, "the text of sql.raw");
    case "identifier":
      return reading.quote.name(textOf(first, "the name in sql.identifier"));
    case "join":
      return listOf(first, "the list in sql.join")
        .map(write)
        .join(second === undefined ? "" : write(second));
    case "and":
    case "or":
      return `(${args
        .filter((arg) => arg !== undefined)
        .map(write)
        .join(` ${name.toUpperCase()} `)})`;
    case "not":
      return `NOT ${write(first)}`;
    case "isNull":
    case "isNotNull":
      return `${write(first)} IS ${name === "isNull" ? "" : "NOT "}NULL`;
    case "between":
      return `${write(first)} BETWEEN ${write(second)} AND ${write(third)}`;
    case "asc":
    case "desc":
      return `${write(first)} ${name.toUpperCase()}`;
    default:
      throw new Unreadable(`Drizzle's ${name} cannot be turned into SQL here`, step?.site);
  }
}
