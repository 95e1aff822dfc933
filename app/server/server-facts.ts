import { DIALECTS, dialectOf } from "@/lib/design/dialect";
import { addressOf, openReader } from "@/lib/engines";
import { connect } from "@/lib/engines/postgres/connect";
import { inTransaction } from "@/lib/engines/postgres/connect/transaction";

export interface ServerFacts {
  /** Such as "MariaDB 10.11.6". */
  server: string;
  /** SQLite has none. */
  user?: string;
  tables: number;
  isReplica: boolean;
}

const LIMIT_MS = 10_000;
const QUERIES = {
  postgres: `
    SELECT split_part(current_setting('server_version'), ' ', 1) AS version, current_user::text AS who,
      pg_is_in_recovery()::int AS replica,
      (SELECT count(*) FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
       WHERE c.relkind IN ('r', 'p') AND NOT c.relispartition
         AND n.nspname !~ '^(pg_|information_schema$|modelwright$)') AS tables`,
  sqlite: `
    SELECT sqlite_version() AS version, count(*) AS tables FROM sqlite_schema
    WHERE type = 'table' AND name NOT GLOB 'sqlite_*' AND name NOT GLOB 'modelwright_*'`,
  mysql: `
    SELECT version() AS version, substring_index(current_user(), '@', 1) AS who, @@read_only IN (1, 'ON') AS replica,
      (SELECT count(*) FROM information_schema.tables
       WHERE table_schema = database() AND table_type <> 'VIEW' AND left(table_name, 12) <> 'modelwright_') AS tables`,
};

/** What answers at a URL. It only reads. */
export async function factsAbout(url: string): Promise<ServerFacts> {
  const dialect = dialectOf(addressOf(url));
  const sql = QUERIES[dialect];
  const [{ version, who, replica, tables } = {}] =
    dialect === "postgres"
      ? await connect(url).withSession((session) =>
          inTransaction(session, "read", () => session.query<Record<string, unknown>>(sql)),
        )
      : await (await openReader(url)).withRows((ask) => ask(sql, LIMIT_MS));
  const [number, ...words] = String(version).split("-");
  return {
    server: `${words.includes("MariaDB") ? "MariaDB" : DIALECTS[dialect].label} ${number}`,
    ...(who !== undefined && { user: String(who) }),
    tables: Number(tables),
    isReplica: Number(replica) === 1,
  };
}
