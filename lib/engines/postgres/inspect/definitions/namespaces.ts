import { quoteName } from "../../../../sql/quote";
import type { Catalog } from "../catalog";
import type { Found } from "../found";
import { readPrinted } from "./printed";

export function schemasOf({ schemas, extensionOf }: Catalog): Found[] {
  return [...schemas].map(([oid, name]) => ({
    address: `pg_namespace:${oid}`,
    name: { kind: "schema", name },
    sql: `CREATE SCHEMA ${quoteName(name)}`,
    implied: name === "public" || extensionOf.has(`pg_namespace:${oid}`),
  }));
}

export function readExtensions(catalog: Catalog): Promise<Found[]> {
  return readPrinted(
    catalog,
    "pg_extension",
    `SELECT oid, 'extension' AS kind, extname AS name, extname = 'plpgsql' AS implied,
       'CREATE EXTENSION ' || quote_ident(extname::text)
         || coalesce(' WITH SCHEMA ' || nullif(extnamespace::regnamespace::text, 'public'), '') AS sql
     FROM pg_extension`,
  );
}
