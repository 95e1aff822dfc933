import type { Dialect } from "../sql/dialect";
import { DEFINITION_KINDS, type DefinitionKind } from "./definition";
import type { Design } from "./design";
import { COMMON_TYPES, type CommonType, MYSQL_TYPES, SQLITE_TYPES } from "./dialect-types";

export type { Dialect } from "../sql/dialect";

const [P, S, M] = ["postgres", "sqlite", "mysql"] as const;

/** What not every database has: its name in a sentence, and then the dialects that have it. */
export const FEATURES = {
  schemas: ["schemas", P],
  /** The others have a design's enums too, as a column's own labels or as a check. */
  enumTypes: ["enums as types of their own", P],
  arrays: ["arrays", P],
  unsigned: ["unsigned numbers", M],
  comments: ["comments", P, M],
  access: ["owners and grants in a design", P],
  policies: ["row security", P],
  data: ["data steps or reference rows in a design", P],
  /** `serial`, and an identity's ALWAYS and options. */
  sequences: ["sequences", P],
  columnDetails: ["storage settings of columns", P],
  charsets: ["character sets", M],
  onUpdate: ["ON UPDATE values", M],
  invisible: ["invisible columns and indexes", M],
  srid: ["SRID on a column", M],
  onConflict: ["ON CONFLICT clauses", S],
  nullableKeys: ["primary keys that take NULL", S],
  /** An order, a collation or a length on a column of a primary key or a unique constraint. */
  keyColumnOptions: ["options on the columns of a key", S, M],
  partialIndexes: ["partial indexes", P, S],
  indexCollations: ["collations in an index", P, S],
  prefixLengths: ["prefix lengths", M],
  /** INCLUDE, operator classes, NULLS FIRST and LAST, and NULLS NOT DISTINCT. */
  indexOptions: ["INCLUDE, operator classes or rules for NULL in an index", P],
  exclusions: ["exclusion constraints", P],
  /** WITHOUT OVERLAPS and PERIOD. */
  temporalKeys: ["temporal keys", P],
  deferrableKeys: ["deferrable primary keys and unique constraints", P],
  deferrableForeignKeys: ["deferrable foreign keys", P, S],
  /** MATCH FULL, the columns of SET NULL, and NOT ENFORCED. */
  foreignKeyOptions: ["MATCH FULL, NOT ENFORCED or a list of columns on a foreign key", P],
  setDefault: ["SET DEFAULT on a foreign key", P, S],
  notValid: ["NOT VALID constraints", P],
  notEnforced: ["NOT ENFORCED checks", P, M],
  /** INHERITS and NO INHERIT. */
  inherits: ["INHERITS", P],
  unlogged: ["unlogged tables", P],
  replicaIdentity: ["replica identity", P],
  partitionBy: ["partitioning", P, M],
  parameters: ["storage parameters", P, M],
  strict: ["STRICT tables", S],
  withoutRowid: ["WITHOUT ROWID tables", S],
  /** ENGINE and ROW_FORMAT. */
  engines: ["storage engines and row formats", M],
} as const satisfies Record<string, [string, ...Dialect[]]>;
export type Feature = keyof typeof FEATURES;

export interface DialectFacts {
  label: string;
  /** Those that an upgrade runs on. */
  versions: string;
  /** Whether the app has one built in. */
  hasSandbox: boolean;
  /** Whether an upgrade has low-lock mode and `--expand`, and whether it is one transaction. */
  upgrades: { lowLock: boolean; expand: boolean; refactorings: boolean; atomic: boolean };
  types: readonly CommonType[];
  /** The usual one is first. */
  indexMethods: readonly string[];
  /** In the order in which they can usually be created. */
  definitionKinds: readonly DefinitionKind[];
  /** In bytes for PostgreSQL, and in characters for the others. */
  longestName: number;
  /** The columns that models derive: generated keys, those that hold a model's name, and timestamps. */
  derived: {
    key: Record<"bigint" | "integer" | "uuid", string>;
    newUuid: string;
    storedValue: string;
    timestamp: { type: string; default: string };
  };
}

const hex = (bytes: number): string => `hex(randomblob(${bytes}))`;
const SQLITE_UUID = `lower(${hex(4)} || '-' || ${hex(2)} || '-4' || substr(${hex(2)}, 2) || '-' || substr('89ab', 1 + (random() & 3), 1) || substr(${hex(2)}, 2) || '-' || ${hex(6)})`;

export const DIALECTS: Record<Dialect, DialectFacts> = {
  postgres: {
    label: "PostgreSQL",
    versions: "14 or later",
    hasSandbox: true,
    upgrades: { lowLock: true, expand: true, refactorings: true, atomic: true },
    types: COMMON_TYPES,
    indexMethods: ["btree", "hash", "gin", "gist", "spgist", "brin"],
    definitionKinds: DEFINITION_KINDS.filter((kind) => kind !== "virtualTable" && kind !== "event"),
    longestName: 63,
    derived: {
      key: { bigint: "bigint", integer: "integer", uuid: "uuid" },
      newUuid: "gen_random_uuid()",
      storedValue: "character varying",
      timestamp: { type: "timestamp with time zone", default: "now()" },
    },
  },
  sqlite: {
    label: "SQLite",
    versions: "3, in a file",
    hasSandbox: true,
    upgrades: { lowLock: false, expand: false, refactorings: false, atomic: true },
    types: SQLITE_TYPES,
    indexMethods: ["btree"],
    definitionKinds: ["virtualTable", "view", "trigger"],
    longestName: Number.POSITIVE_INFINITY,
    derived: {
      // Only a key whose type is spelled `integer` counts by itself. It holds 64 bits.
      key: { bigint: "integer", integer: "integer", uuid: "text" },
      newUuid: SQLITE_UUID,
      storedValue: "varchar",
      timestamp: { type: "datetime", default: "CURRENT_TIMESTAMP" },
    },
  },
  mysql: {
    label: "MySQL",
    versions: "8.4, or MariaDB",
    hasSandbox: false,
    upgrades: { lowLock: false, expand: false, refactorings: false, atomic: false },
    types: MYSQL_TYPES,
    indexMethods: ["btree", "fulltext", "spatial", "hash"],
    definitionKinds: ["function", "procedure", "view", "trigger", "event"],
    longestName: 64,
    derived: {
      key: { bigint: "bigint", integer: "int", uuid: "char(36)" },
      newUuid: "uuid()",
      storedValue: "varchar(255)",
      timestamp: { type: "datetime(6)", default: "CURRENT_TIMESTAMP(6)" },
    },
  },
};

/** Of a design or a schema. */
export function dialectOf({ dialect }: { dialect?: Dialect }): Dialect {
  return dialect ?? "postgres";
}

export function hasFeature(dialect: Dialect, feature: Feature): boolean {
  const row: readonly string[] = FEATURES[feature];
  return row.includes(dialect, 1);
}

/** It names the dialect, and converts nothing. */
export function withDialect({ dialect: _, ...design }: Design, dialect: Dialect): Design {
  return dialect === "postgres" ? design : { ...design, dialect };
}
