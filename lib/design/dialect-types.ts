export interface CommonType {
  /** What a design calls it. */
  name: string;
  /** As the database writes it. `%` marks where the modifiers go, if not at the end. */
  sql: string;
  modifiers?: "limit" | "precision" | "precisionAndScale";
  /** Other names that mean the same, ActiveRecord's among them. */
  aliases?: string[];
  /** The limit or precision that a type without one has. */
  size?: number;
  /** Whether it can be `unsigned`. */
  signed?: true;
}

/** PostgreSQL's. */
export const COMMON_TYPES: readonly CommonType[] = [
  { name: "text", sql: "text" },
  { name: "varchar", sql: "character varying", modifiers: "limit", aliases: ["string"] },
  { name: "char", sql: "character", modifiers: "limit", size: 1 },
  { name: "integer", sql: "integer", aliases: ["int", "int4"] },
  { name: "bigint", sql: "bigint", aliases: ["int8"] },
  { name: "smallint", sql: "smallint", aliases: ["int2"] },
  { name: "numeric", sql: "numeric", modifiers: "precisionAndScale", aliases: ["decimal"] },
  { name: "float", sql: "double precision", aliases: ["float8", "double"] },
  { name: "real", sql: "real", aliases: ["float4"] },
  { name: "boolean", sql: "boolean", aliases: ["bool"] },
  { name: "date", sql: "date" },
  { name: "timestamptz", sql: "timestamp% with time zone", modifiers: "precision" },
  { name: "timestamp", sql: "timestamp% without time zone", modifiers: "precision", aliases: ["datetime"] },
  { name: "time", sql: "time% without time zone", modifiers: "precision" },
  { name: "timetz", sql: "time% with time zone", modifiers: "precision" },
  { name: "interval", sql: "interval", modifiers: "precision" },
  { name: "uuid", sql: "uuid" },
  { name: "jsonb", sql: "jsonb" },
  { name: "json", sql: "json" },
  { name: "bytea", sql: "bytea", aliases: ["binary"] },
  { name: "inet", sql: "inet" },
  { name: "tsvector", sql: "tsvector" },
];

/** SQLite takes any name for a type, and keeps it as it is written. These are the ones that Rails and Drizzle write. */
export const SQLITE_TYPES: readonly CommonType[] = [
  { name: "text", sql: "text", aliases: ["uuid"] },
  { name: "varchar", sql: "varchar", modifiers: "limit", aliases: ["string"] },
  { name: "integer", sql: "integer", aliases: ["int"] },
  { name: "bigint", sql: "bigint" },
  { name: "real", sql: "real", aliases: ["double"] },
  { name: "float", sql: "float" },
  { name: "numeric", sql: "numeric", modifiers: "precisionAndScale" },
  { name: "decimal", sql: "decimal", modifiers: "precisionAndScale" },
  { name: "boolean", sql: "boolean", aliases: ["bool"] },
  { name: "date", sql: "date" },
  { name: "datetime", sql: "datetime", modifiers: "precision", aliases: ["timestamp", "timestamptz"] },
  { name: "time", sql: "time", modifiers: "precision" },
  { name: "json", sql: "json", aliases: ["jsonb"] },
  { name: "blob", sql: "blob", aliases: ["binary", "bytea"] },
  { name: "any", sql: "any" },
];

const plain = (names: string): CommonType[] => names.split(" ").map((name) => ({ name, sql: name }));

export const MYSQL_TYPES: readonly CommonType[] = [
  { name: "varchar", sql: "varchar", modifiers: "limit", size: 255, aliases: ["string", "character varying"] },
  { name: "text", sql: "text" },
  { name: "char", sql: "char", modifiers: "limit", size: 1, aliases: ["character"] },
  { name: "int", sql: "int", signed: true, aliases: ["integer"] },
  { name: "bigint", sql: "bigint", signed: true },
  { name: "smallint", sql: "smallint", signed: true },
  { name: "tinyint", sql: "tinyint", signed: true },
  { name: "mediumint", sql: "mediumint", signed: true },
  { name: "decimal", sql: "decimal", modifiers: "precisionAndScale", size: 10, signed: true, aliases: ["numeric"] },
  { name: "double", sql: "double", signed: true, aliases: ["double precision", "real"] },
  { name: "float", sql: "float", signed: true },
  { name: "boolean", sql: "tinyint(1)", aliases: ["bool"] },
  { name: "date", sql: "date" },
  { name: "datetime", sql: "datetime", modifiers: "precision", aliases: ["timestamptz"] },
  { name: "timestamp", sql: "timestamp", modifiers: "precision" },
  { name: "time", sql: "time", modifiers: "precision" },
  { name: "json", sql: "json", aliases: ["jsonb"] },
  { name: "blob", sql: "blob", aliases: ["bytea"] },
  { name: "varbinary", sql: "varbinary", modifiers: "limit", size: 255 },
  { name: "binary", sql: "binary", modifiers: "limit", size: 1 },
  { name: "bit", sql: "bit", modifiers: "limit", size: 1 },
  ...plain("year tinytext mediumtext longtext tinyblob mediumblob longblob geometry point"),
];
