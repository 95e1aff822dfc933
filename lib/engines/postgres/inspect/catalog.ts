import { setImmediate as nextTurn } from "node:timers/promises";
import type { QualifiedName } from "../../../schema/schema";
import type { Session } from "../connect/database";

export type Oid = string;

/** An OID is unique only within its catalog, so an object is known by both: `pg_class:16391`. */
export type ObjectAddress = `${string}:${Oid}`;

/** What initdb makes has a smaller OID. */
export const FIRST_USER_OID = 16384;

/** In most databases these hold only what initdb made. */
const SELDOM_USED =
  "pg_cast pg_collation pg_opclass pg_operator pg_proc pg_publication pg_statistic_ext pg_ts_config pg_ts_dict".split(
    " ",
  );

/**
 * What every part of an inspection needs.
 * The large catalogs are read one at a time and joined here: after many tables were made their statistics
 * are stale, and the planner then picks joins that take quadratic time.
 */
export interface Catalog {
  version: number;
  /** The names of the schemas that are inspected. */
  schemas: Map<Oid, string>;
  /** The extension that owns an object. */
  extensionOf: Map<ObjectAddress, Oid>;
  /** Catalogs with no row of a user's. In a small database, planning queries of them would take most of the time. */
  unused: Set<string>;
  /** Queries that are put side by side go to the server as one. */
  rows<Row>(sql: string): Promise<Row[]>;
  /** `rows` for a catalog that grows with the tables. `columns` has the SQL of each property, and `from` the rest of the query. */
  manyRows<Row>(columns: Record<keyof Row, string>, from: string): Promise<Row[]>;
  commentOn(address: ObjectAddress, column?: number): string | undefined;
  /** All that follows FROM, for the rows of `pg_attribute` that are columns of inspected tables, views and types. */
  columns: string;
  /** A condition that holds where this column names an inspected schema. */
  inSchemas(column: string): string;
  /** The column, or NULL on a server older than `version`. */
  since(version: number, column: string): string;
}

export async function openCatalog(session: Session): Promise<Catalog> {
  const json = jsonReader(session);
  // As one JSON value, rows are parsed natively and alike by every driver.
  const rows = async <Row>(sql: string): Promise<Row[]> =>
    (await json<Row[] | null>(`SELECT pg_catalog.json_agg(found) FROM (${sql}) found`)) ?? [];
  const [version, schemas, members, descriptions, unused] = await Promise.all([
    json<number>("SELECT current_setting('server_version_num')::int / 10000"),
    rows<{ oid: Oid; name: string }>(
      "SELECT oid, nspname AS name FROM pg_namespace WHERE nspname !~ '^pg_' AND nspname NOT IN ('information_schema', 'modelwright')",
    ),
    rows<{ address: ObjectAddress; extension: Oid }>(
      `SELECT ${addressSql("classid", "objid")} AS address, refobjid AS extension
       FROM pg_depend WHERE refclassid = 'pg_extension'::regclass AND deptype = 'e'`,
    ),
    rows<{ address: ObjectAddress; column: number; text: string }>(
      `SELECT ${addressSql("classoid", "objoid")} AS address, objsubid AS column, description AS text
       FROM pg_description WHERE objoid >= ${FIRST_USER_OID}`,
    ),
    rows<{ name: string }>(
      SELDOM_USED.map(
        (name) =>
          `SELECT '${name}' AS name WHERE (SELECT max(oid) FROM ${name} WHERE oid >= ${FIRST_USER_OID}) IS NULL`,
      ).join(" UNION ALL "),
    ),
  ]);
  const comments = new Map(descriptions.map(({ address, column, text }) => [`${address}.${column}`, text]));
  return {
    version,
    schemas: new Map(schemas.map(({ oid, name }) => [oid, name])),
    extensionOf: new Map(members.map(({ address, extension }) => [address, extension])),
    unused: new Set(unused.map(({ name }) => name)),
    rows,
    manyRows: (columns, from) => readByColumn(json, columns, from),
    commentOn: (address, column = 0) => (comments.size === 0 ? undefined : comments.get(`${address}.${column}`)),
    // OFFSET keeps the planner to one look into the index for each table.
    columns: `(SELECT pg_attribute.* FROM pg_class, LATERAL (
        SELECT attrelid, attnum, attname, atttypid, atttypmod, attcollation, attnotnull, attgenerated, attidentity, attinhcount,
          atthasdef, attacl, attstorage, attcompression, attstattarget
        FROM pg_attribute WHERE attrelid = pg_class.oid AND attnum > 0 AND NOT attisdropped OFFSET 0) pg_attribute
      WHERE relkind IN ('r', 'p', 'v', 'm', 'c') AND ${isAmong("relnamespace", schemas)}) columns`,
    inSchemas: (column) => isAmong(column, schemas),
    since: (first, column) => (version >= first ? column : "NULL"),
  };
}

type JsonReader = <Value>(query: string) => Promise<Value>;

/** Runs queries that each give one value. Those of one turn of the event loop share a statement, and so a round trip. */
function jsonReader(session: Session): JsonReader {
  let open: { queries: string[]; result: Promise<Record<string, unknown>[]> } | undefined;
  const send = async (queries: string[]): Promise<Record<string, unknown>[]> => {
    await nextTurn();
    open = undefined;
    return session.query(`SELECT ${queries.map((query, place) => `(${query}) AS "${place}"`).join(",\n")}`);
  };
  return async <Value>(query: string): Promise<Value> => {
    const queries = open?.queries ?? [];
    open ??= { queries, result: send(queries) };
    const place = queries.push(query) - 1;
    return (await open.result)[0]?.[place] as Value;
  };
}

/** The server looks up the type of every value of a row that it turns into JSON, but that of a whole column only once. */
async function readByColumn<Row>(json: JsonReader, columns: Record<keyof Row, string>, from: string): Promise<Row[]> {
  const lists = Object.entries(columns).map(([name, sql]) => `pg_catalog.json_agg(${sql}) AS "${name}"`);
  const result = await json<Record<string, unknown[] | null>>(
    `SELECT pg_catalog.to_json(lists) FROM (SELECT ${lists.join(", ")} FROM ${from}) lists`,
  );
  const rows: Record<string, unknown>[] = (Object.values(result)[0] ?? []).map(() => ({}));
  for (const [name, values] of Object.entries(result)) {
    rows.forEach((row, place) => {
      row[name] = values?.[place];
    });
  }
  return rows as Row[];
}

export function addressSql(catalogColumn: string, oidColumn: string): string {
  return `${catalogColumn}::regclass::text || ':' || ${oidColumn}::text`;
}

/** The server hashes a list only if it is a constant. */
export function isAmong(column: string, objects: Iterable<{ oid: Oid }>): string {
  return `${column} = ANY ('{${Array.from(objects, ({ oid }) => oid).join(",")}}'::oid[])`;
}

/** The name of a row of `catalog` as SQL, with its schema unless that goes without saying. */
export function nameSql(catalog: string, prefix: string, oid: string): string {
  return `(SELECT CASE WHEN ${prefix}namespace::regnamespace::text IN ('public', 'pg_catalog') THEN ''
    ELSE ${prefix}namespace::regnamespace::text || '.' END || quote_ident(${prefix}name::text)
    FROM ${catalog} named WHERE named.oid = ${oid})`;
}

/** Reads `reloptions`, keeping their order. */
export function parametersOf(options: string[] | null, toastOptions?: string[] | null): Record<string, string> {
  if (!options && !toastOptions) return {};
  const all = [...(options ?? []), ...(toastOptions ?? []).map((option) => `toast.${option}`)];
  return Object.fromEntries(all.map((option) => option.split(/=(.*)/s, 2)));
}

/** By code unit, so that no locale changes the order. */
export function compareText(one: string, other: string): number {
  return one < other ? -1 : Number(one > other);
}

export function byName(one: { name: string }, other: { name: string }): number {
  return compareText(one.name, other.name);
}

export function byQualifiedName(one: QualifiedName, other: QualifiedName): number {
  return compareText(one.schema, other.schema) || byName(one, other);
}
