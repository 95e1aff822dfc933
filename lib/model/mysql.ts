import { type Column, getTableName, type SQL, sql, type Table } from "drizzle-orm";
import type * as core from "drizzle-orm/mysql-core";
import type { Dialect, Queries, Refusal } from "./dialect";
import { type DatabaseOf, identityOfDatabase, shapeOf } from "./drizzle";
import { RecordError } from "./errors";
import { writesWithoutReturning } from "./mysql-writes";
import { plainSelection, plainValue } from "./plain-values";
import { hexOf } from "./values";

export type TransactionConfig = Partial<core.MySqlTransactionConfig>;

/** A Drizzle database or transaction for MySQL or MariaDB, whatever its driver and schema. */
export type Database = DatabaseOf<typeof core, "MySqlAsyncDatabase", "MySqlDatabase", "execute"> & {
  transaction<Result>(work: (transaction: Database) => Promise<Result>): Promise<Result>;
};

const asText = (expression: Column | SQL): SQL => sql`cast(${expression} as char)`;
const selectionOf: Dialect["selectionOf"] = (column, expression) => plainSelection(asText, column, expression);

export const mysql: Dialect = {
  name: "mysql",
  selectionOf,
  parameterOf,
  anyOf,
  asText,
  defaultOf: () => sql`default`,
  addressOf(table, key) {
    if (key.length > 0) return key;
    throw new RecordError(
      `${getTableName(table)} has no key, which a limit for each owner needs on MySQL. Give it one.`,
    );
  },
  noLimit: Number.MAX_SAFE_INTEGER,
  async locked(queries, query, { strength, options }) {
    // Drizzle cannot write MariaDB's words for a shared lock, so there it is the stronger one.
    const isShared = strength.endsWith("share") && !(await isMariadb(queries));
    return query.for(isShared ? "share" : "update", options);
  },
  ...writesWithoutReturning({ selectionOf, parameterOf, anyOf }),
  refusalOf,
};

function parameterOf(column: Column, given: unknown): SQL {
  const value = plainValue(column, given);
  const { valueType, sqlType } = shapeOf(column);
  // MySQL would compare with plain text as with a JSON string, and MariaDB has no cast to JSON.
  if (valueType === "json") return sql`coalesce(json_extract(${JSON.stringify(value)}, '$'))`;
  if (value instanceof Uint8Array) return sql`unhex(${hexOf(value)})`;
  // Given as text, a whole number would be compared as a float, and match its neighbours.
  if (typeof value === "bigint" || (typeof value === "string" && /^\w*int\b/.test(sqlType)))
    return sql.raw(String(BigInt(value)));
  return sql`${sql.param(value, column)}`;
}

function anyOf(column: Column, values: unknown[]): SQL {
  return values.length === 0 ? sql`false` : sql`${column} in ${values.map((value) => parameterOf(column, value))}`;
}

const flavours = new WeakMap<object, boolean>();

async function isMariadb(queries: Queries): Promise<boolean> {
  const identity = identityOfDatabase(queries);
  if (!flavours.has(identity)) {
    const [row] = await queries.select({ version: sql`version()` }).from(sql`dual`);
    flavours.set(identity, String(row?.version).includes("MariaDB"));
  }
  return flavours.get(identity) === true;
}

/** The words of a message depend on the server's language, but its names stand in quotes. */
async function refusalOf(error: Error, queries: Queries, table: Table): Promise<Refusal | undefined> {
  const number: unknown = Reflect.get(error, "errno");
  if ([1216, 1217, 1451, 1452].includes(Number(number))) {
    const [, constraint = "", listed] = /CONSTRAINT `(.*?)` FOREIGN KEY \(`(.*?)`\)/.exec(error.message) ?? [];
    return { kind: "foreignKey", constraint, columns: listed?.split("`, `") ?? [] };
  }
  if (number !== 1062) return undefined;
  const name = getTableName(table);
  const written = /'([^']*)'[^']*$/.exec(error.message)?.[1] ?? "";
  const constraint = written.startsWith(`${name}.`) ? written.slice(name.length + 1) : written;
  const keys = await queries
    .select({ name: sql`column_name` })
    .from(sql`information_schema.statistics`)
    .where(sql`table_schema = database() and table_name = ${name} and index_name = ${constraint}`)
    .orderBy(sql`seq_in_index`);
  return { kind: "duplicate", constraint, columns: keys.map((key) => String(key.name)) };
}
