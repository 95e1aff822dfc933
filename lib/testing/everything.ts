import { readFileSync } from "node:fs";
import type { Database } from "../engines/postgres/connect/database";
import { inTransaction } from "../engines/postgres/connect/transaction";
import { inspect } from "../engines/postgres/inspect";

/** A script that makes one of everything that a schema can hold, on every supported server. */
export const EVERYTHING = readFileSync(new URL("./fixtures/everything.sql", import.meta.url), "utf8");

/** What needs PostgreSQL 18. It runs after `EVERYTHING`. */
export const NEWEST_FEATURES = `
  CREATE TABLE rates (id int4range, during daterange, PRIMARY KEY (id, during WITHOUT OVERLAPS));
  CREATE TABLE charges (
    rate int4range, during daterange, year integer, number integer,
    twice integer GENERATED ALWAYS AS (year * 2) VIRTUAL,
    UNIQUE NULLS NOT DISTINCT (number),
    CONSTRAINT hopeful CHECK (year > 0) NOT ENFORCED,
    CONSTRAINT in_time FOREIGN KEY (rate, PERIOD during) REFERENCES rates (id, PERIOD during),
    CONSTRAINT billed FOREIGN KEY (year, number) REFERENCES billing.invoices ON DELETE SET NULL (number) NOT ENFORCED
  );
  CREATE UNIQUE INDEX one_year ON charges (year) NULLS NOT DISTINCT;`;

export function schemaOf(database: Database) {
  // Other tests add roles to the server at any time.
  return database.withSession((session) =>
    inTransaction(session, "read", async () => ({ ...(await inspect(session)), server: undefined })),
  );
}
