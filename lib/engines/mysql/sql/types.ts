import { Cursor, Unreadable } from "../../../sql/cursor";
import { QUOTE } from "../../../sql/dialect";

const pairs = (text: string): [string, string][] =>
  text.split(/,\s*/).map((pair) => [pair.replace(/=.*/, ""), pair.replace(/.*=/, "")]);

/** The longer of two phrases that start alike comes first. */
const ALIASES = new Map(
  pairs(`double precision=double, character varying=varchar, char varying=varchar, character=char, varcharacter=varchar,
  national character varying=varchar, national char varying=varchar, national varchar=varchar, national character=char,
  national char=char, nchar varchar=varchar, nchar varying=varchar, nvarchar=varchar, nchar=char, long varbinary=mediumblob,
  long varchar=mediumtext, long=mediumtext, integer=int, int1=tinyint, int2=smallint, int3=mediumint, middleint=mediumint,
  int4=int, int8=bigint, numeric=decimal, dec=decimal, fixed=decimal, real=double, float4=float, float8=double,
  geomcollection=geometrycollection`),
);
/** The display widths that say nothing, for the signed type and the unsigned. */
const USUAL_WIDTHS: Record<string, [number, number]> = {
  tinyint: [4, 3],
  smallint: [6, 5],
  mediumint: [9, 8],
  int: [11, 10],
  bigint: [20, 20],
};
const FAMILIES = {
  integer: Object.keys(USUAL_WIDTHS).join(" "),
  decimal: "decimal",
  float: "float double",
  bit: "bit",
  text: "char varchar tinytext text mediumtext longtext",
  bytes: "binary varbinary tinyblob blob mediumblob longblob",
  labels: "enum set",
  time: "date datetime timestamp time year",
  json: "json",
  geometry: "geometry point linestring polygon multipoint multilinestring multipolygon geometrycollection",
  other: "uuid inet4 inet6 vector",
};
export type Family = keyof typeof FAMILIES;
const FAMILY_OF = new Map(
  Object.entries(FAMILIES).flatMap(([family, names]) => names.split(" ").map((name) => [name, family as Family])),
);

export interface SqlType {
  name: string;
  family: Family;
  /** The length, precision or display width, and the scale. */
  sizes: number[];
  labels: string[];
  unsigned: boolean;
  zerofill: boolean;
  /** That of the NATIONAL types. */
  charset?: string;
}

/** Reads a type by any of its names, as the server would keep it. */
export function readType(cursor: Cursor): SqlType {
  const plain = { sizes: [], labels: [], unsigned: false, zerofill: false };
  if (cursor.take("boolean", "bool")) return { ...plain, name: "tinyint", family: "integer", sizes: [1] };
  const alias = cursor.take(...ALIASES.keys());
  const written = ALIASES.get(alias ?? "") ?? cursor.next().value;
  const family = FAMILY_OF.get(written);
  if (!family) throw new Unreadable(`"${written}" is no type of MySQL or MariaDB`);
  const items = cursor.sees("(") ? cursor.inside().items() : [];
  const type: SqlType = { ...plain, name: written, family };
  if (family === "labels") type.labels = items.map((item) => item.string().replace(/ +$/, ""));
  else type.sizes = items.map((item) => item.number());
  for (const item of items) item.end();
  while (cursor.sees("unsigned", "signed", "zerofill")) {
    const { value } = cursor.next();
    type.unsigned ||= value !== "signed";
    type.zerofill ||= value === "zerofill";
  }
  if (alias && /^n(ational|char|varchar)/.test(alias)) type.charset = "utf8mb3";
  return { ...type, ...usualSizes(type) };
}

function usualSizes({ name, family, sizes, unsigned, zerofill }: SqlType): Partial<SqlType> {
  const [first, second] = sizes;
  if (family === "integer") {
    const usual = USUAL_WIDTHS[name]?.[Number(unsigned)] ?? 0;
    return { sizes: zerofill ? [first ?? usual] : first === usual ? [] : sizes };
  }
  if (name === "decimal") return { sizes: [first || 10, second ?? 0] };
  if (name === "float" && sizes.length === 1) return { name: (first ?? 0) > 24 ? "double" : "float", sizes: [] };
  if (["char", "binary", "bit"].includes(name)) return { sizes: [first ?? 1] };
  if (name === "year" || (family === "time" && first === 0)) return { sizes: [] };
  // The server takes the smallest type that holds so many characters, here of four bytes.
  if ((name === "text" || name === "blob") && first !== undefined)
    return { name: first === 0 ? name : lobFor(first * (name === "text" ? 4 : 1), name), sizes: [] };
  return {};
}

const LOB_BYTES = { tiny: 255, "": 65_535, medium: 16_777_215, long: 4_294_967_295 };

export function lobFor(bytes: number, kind: "text" | "blob"): string {
  return (Object.entries(LOB_BYTES).find(([, most]) => bytes <= most)?.[0] ?? "long") + kind;
}

/** How many bytes a TEXT or BLOB type holds. */
export function lobBytes(name: string): number | undefined {
  return Object.entries(LOB_BYTES).find(([size]) => name === `${size}text` || name === `${size}blob`)?.[1];
}

/** As the catalog of MySQL 8.4 writes it. */
export function writeType({ name, sizes, labels, unsigned, zerofill }: SqlType): string {
  const items = [...sizes, ...labels.map(QUOTE.mysql.text)];
  return `${name}${items.length > 0 ? `(${items.join()})` : ""}${unsigned ? " unsigned" : ""}${zerofill ? " zerofill" : ""}`;
}

const parsed = new Map<string, SqlType>();

/** A type that cannot be read keeps its text as its name, for the server to judge. */
export function parseSqlType(sql: string): SqlType {
  let type = parsed.get(sql);
  if (type) return type;
  try {
    const cursor = new Cursor(sql);
    type = readType(cursor);
    cursor.end();
  } catch (error) {
    if (!(error instanceof Unreadable)) throw error;
    type = { name: sql, family: "other", sizes: [], labels: [], unsigned: false, zerofill: false };
  }
  if (parsed.size > 5000) parsed.clear();
  parsed.set(sql, type);
  return type;
}

/** A display width changes no value, and MySQL keeps only that of `tinyint(1)` and of ZEROFILL. */
export function withoutWidth(type: SqlType): SqlType {
  const isBoolean = type.name === "tinyint" && type.sizes[0] === 1 && !type.unsigned;
  return type.family === "integer" && !isBoolean && !type.zerofill ? { ...type, sizes: [] } : type;
}

export function hasCharset({ family }: SqlType): boolean {
  return family === "text" || family === "labels";
}

export function isNumeric({ family }: SqlType): boolean {
  return family === "integer" || family === "decimal" || family === "float";
}
