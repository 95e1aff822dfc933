import type { Dialect } from "../design/dialect";

/** Where a connection URL leads, without its password: safe to show and to log. */
export interface Address {
  /** PostgreSQL when left out. For SQLite, `database` is the path of the file, and there is no host, port or user. */
  dialect?: "sqlite" | "mysql";
  host: string;
  port: number;
  database: string;
  user: string;
  /** Further servers that may be tried, each as `host:port`. */
  alternatives?: string[];
  /** Where tables that name no schema go, if that is not `public`. */
  schema?: string;
}

export const URL_FORMS = "postgres://…, mysql://… or sqlite:PATH";

/** `mysql2://` and `trilogy://` are what a Rails app has in its DATABASE_URL, as is `sqlite3:`. */
const SCHEMES: [Dialect, RegExp][] = [
  ["postgres", /^postgres(ql)?:\/\//i],
  ["mysql", /^(mysql2?|mariadb|trilogy):\/\//i],
  ["sqlite", /^sqlite3?:/i],
];

export function dialectOfUrl(text: string): Dialect | undefined {
  return SCHEMES.find(([, scheme]) => scheme.test(text.trim()))?.[0];
}

export function isDatabaseUrl(text: string): boolean {
  return dialectOfUrl(text) !== undefined;
}

export function describeServer({ host, port }: Pick<Address, "host" | "port">): string {
  return `${host.includes(":") ? `[${host}]` : host}:${port}`;
}

export function describeAddress(address: Address): string {
  const { alternatives = [], database, schema } = address;
  if (address.dialect === "sqlite") return database;
  return `${[describeServer(address), ...alternatives].join(",")}/${database}${schema ? `, schema ${schema}` : ""}`;
}
