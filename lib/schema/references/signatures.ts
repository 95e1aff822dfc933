import { parseType } from "../../design/field-type";

/**
 * The kind of a type: types of one kind take the same operators. An enum's is `enum:` and its name, and an array's ends
 * in `[]`. A string in quotes has none yet, and a type that is not listed here has none that we know.
 */
export type Kind = string;

const KINDS = new Map(
  Object.entries({
    integer: "smallint integer bigint",
    number: "numeric float real",
    text: "text varchar char",
    timestamp: "timestamp timestamptz",
    time: "time timetz",
    "": "boolean date interval uuid json jsonb bytea inet tsvector",
  }).flatMap(([kind, names]) => names.split(" ").map((name) => [name, kind || name] as const)),
);

export function kindOfType(sql: string): Kind | undefined {
  const { name, array } = parseType(sql);
  const kind = KINDS.get(name);
  return kind && array ? `${kind}[]` : kind;
}

/**
 * What PostgreSQL's common operators and functions take and give, as far as the kinds above go. `same` stands for one
 * kind throughout, `ordered` for one that can be compared, `element` for the other operand's or its elements', and `…` repeats the last. `?` is a result that we do not follow.
 */
const TABLE: Record<string, string> = {
  "= <": "ordered ordered > boolean, time interval > boolean, interval time > boolean",
  "order by": "ordered > ?",
  where: "boolean > boolean",
  "+": `integer integer > integer, number number > number, date integer > date, integer date > date,
    interval interval > ?, timestamp interval > timestamp, interval timestamp > timestamp, inet integer > inet, integer inet > inet`,
  "-": `integer > integer, number > number, interval > interval, integer integer > integer, number number > number,
    date integer > date, timestamp timestamp > ?, timestamp interval > timestamp, interval interval > ?,
    jsonb text > jsonb, jsonb integer > jsonb, jsonb text[] > jsonb, inet integer > inet, inet inet > integer`,
  "*": "integer integer > integer, number number > number, interval number > interval, number interval > interval",
  "/": "integer integer > integer, number number > number, interval number > interval",
  "% mod": "integer integer > integer, number number > number",
  "||": "text scalar > ?, scalar text > ?, array element > ?, element array > ?, jsonb jsonb > jsonb, bytea bytea > bytea, tsvector tsvector > tsvector",
  "->": "json text > json, json integer > json, jsonb text > jsonb, jsonb integer > jsonb",
  "->>": "json text > text, json integer > text, jsonb text > text, jsonb integer > text",
  "?": "jsonb text > boolean",
  "@> <@": "jsonb jsonb > boolean, array array > boolean",
  like: "text text > boolean, bytea bytea > boolean",
  "ilike ~ ~* !~ !~* ~~* starts_with": "text text > boolean",
  "lower upper initcap trim": "text > text",
  "btrim ltrim rtrim": "text … > text, bytea bytea > bytea",
  "length char_length character_length octet_length":
    "text > integer, bytea > integer, tsvector > integer, bytea text > integer",
  "left right": "text integer > text",
  "replace translate": "text text text > text",
  md5: "text > text, bytea > text",
  to_tsvector:
    "text > tsvector, json > tsvector, jsonb > tsvector, any text > tsvector, any json > tsvector, any jsonb > tsvector",
  abs: "integer > integer, number > number",
  "round ceil floor sqrt": "number > number, number integer > number",
  "sum avg": "number > ?, interval > interval",
  "min max": "ordered > same",
  "bool_and bool_or every": "boolean > boolean",
  count: "> integer, any > integer",
  "coalesce case": "same … > same",
  "greatest least nullif": "ordered … > same",
  extract: "timestamp > number, interval > number",
  date_part: "text timestamp > number, text interval > number",
  date_trunc: "text timestamp > timestamp, text interval > interval, text timestamp text > timestamp",
  "now clock_timestamp statement_timestamp": "> timestamp",
  "gen_random_uuid uuidv7": "> uuid",
  cardinality: "array > integer",
  array_length: "array integer > integer",
  jsonb_typeof: "jsonb > text",
};

export interface Signature {
  takes: string[];
  gives: string;
}

export const SIGNATURES = new Map(
  Object.entries(TABLE).flatMap(([names, list]) => {
    const signatures = list.split(",").map((signature): Signature => {
      const [takes = "", gives = ""] = signature.split(/(?:^|\s)>\s/);
      return { takes: takes.match(/\S+/g) ?? [], gives: gives.trim() };
    });
    return names.split(/ (?!by)/).map((name) => [name, signatures] as const);
  }),
);

/** The casts that PostgreSQL makes unasked, to fit an operator. */
const WIDER: Record<Kind, Kind> = { integer: "number", date: "timestamp", time: "interval" };
/** Those that it also makes to store a value, and those that have to be asked for. Anything can be stored as text. */
const STORED = ["number integer", "timestamp date", "timestamp time", "interval time", "json jsonb", "jsonb json"];
const ASKED = [
  "integer boolean",
  "boolean integer",
  "jsonb integer",
  "jsonb number",
  "jsonb boolean",
  "integer bytea",
  "bytea integer",
  "uuid bytea",
  "bytea uuid",
];

export function widens(from: Kind, to: Kind): boolean {
  return from === to || WIDER[from] === to;
}

export function converts(from: Kind, to: Kind, isAsked: boolean): boolean {
  if (from.endsWith("[]") && to.endsWith("[]")) return converts(from.slice(0, -2), to.slice(0, -2), isAsked);
  const pair = `${from} ${to}`;
  return (
    widens(from, to) || to === "text" || STORED.includes(pair) || (isAsked && (from === "text" || ASKED.includes(pair)))
  );
}

const DAY = /\d.*\d|now|today|tomorrow|yesterday|infinity|epoch|allballs/i;
/** Each errs on the side of taking too much. */
const SPELLINGS: Record<Kind, RegExp> = {
  integer: /^\s*[+-]?(\d[\d_]*|0[xob][\da-f_]+)\s*$/i,
  number: /^\s*[+-]?([\d_.]+(e[+-]?\d+)?|0[xob][\da-f_]+|nan|inf(inity)?)\s*$/i,
  boolean: /^\s*(t(r|ru|rue)?|f(a|al|als|alse)?|y(es?)?|no?|on|off?|1|0)\s*$/i,
  date: DAY,
  timestamp: DAY,
  time: DAY,
  interval: /\d|infinity/i,
  uuid: /^\{?[\da-f-]{32,}\}?$/i,
  inet: /^[\da-f]*[.:][\da-f.:/]*$/i,
  json: /^\s*([[{"\d-]|true|false|null)/,
  jsonb: /^\s*([[{"\d-]|true|false|null)/,
};

/** Whether a string may be a value of the kind. */
export function spells(text: string, kind: Kind): boolean {
  if (kind.startsWith("enum:")) return text !== "";
  return (kind.endsWith("[]") ? /^\s*[{[]/ : SPELLINGS[kind])?.test(text) ?? true;
}
