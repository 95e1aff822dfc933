import { quoteName, quoteQualified } from "../../../../sql/quote";
import { words } from "../../clauses";
import type { Catalog, Oid } from "../catalog";
import { definitionName, type Found } from "../found";
import { columnNames, type Relations } from "../relations";
import { readPrinted } from "./printed";

/** The first server that publishes whole schemas, and chosen rows and columns. */
const FILTERS_SINCE = 15;

export function readPublications(catalog: Catalog): Promise<Found[]> {
  const schemas = `(SELECT string_agg(pnnspid::regnamespace::text, ', ' ORDER BY pnnspid::regnamespace::text)
    FROM pg_publication_namespace WHERE pnpubid = pg_publication.oid)`;
  const actions = ["insert", "update", "delete", "truncate"];
  const options = [
    `CASE WHEN NOT (${actions.map((action) => `pub${action}`).join(" AND ")}) THEN 'publish = ' ||
      quote_literal(pg_catalog.concat_ws(', ', ${actions.map((action) => `CASE WHEN pub${action} THEN '${action}' END`).join(", ")})) END`,
    "CASE WHEN pubviaroot THEN 'publish_via_partition_root = true' END",
    catalog.since(18, "CASE WHEN pubgencols = 's' THEN 'publish_generated_columns = stored' END"),
  ];
  return readPrinted(
    catalog,
    "pg_publication",
    `SELECT oid, 'publication' AS kind, pubname AS name,
       pg_catalog.concat('CREATE PUBLICATION ', quote_ident(pubname::text), CASE WHEN puballtables THEN ' FOR ALL TABLES' END,
         ' FOR TABLES IN SCHEMA ' || ${catalog.since(FILTERS_SINCE, schemas)},
         ' WITH (' || nullif(pg_catalog.concat_ws(', ', ${options.join(", ")}), '') || ')') AS sql
     FROM pg_publication`,
  );
}

interface EntryRow {
  oid: Oid;
  table: Oid;
  name: string;
  columns: number[] | null;
  filter: string | null;
}

export async function readPublicationTables(catalog: Catalog, relations: Relations): Promise<Found[]> {
  const rows = await catalog.rows<EntryRow>(
    `SELECT entry.oid, prrelid AS table, pubname AS name, ${catalog.since(FILTERS_SINCE, "prattrs::int2[]")} AS columns,
       ${catalog.since(FILTERS_SINCE, "pg_get_expr(prqual, prrelid)")} AS filter
     FROM pg_publication_rel entry JOIN pg_publication ON pg_publication.oid = prpubid`,
  );
  return rows.flatMap(({ oid, table, name, columns, filter }): Found[] => {
    const on = relations.get(table);
    if (!on) return [];
    const sql = words(
      `ALTER PUBLICATION ${quoteName(name)} ADD TABLE ONLY ${quoteQualified(on)}`,
      columns !== null && `(${columnNames(on, columns).map(quoteName).join(", ")})`,
      filter !== null && `WHERE (${filter})`,
    );
    const place = definitionName("publicationTable", { schema: on.schema, name }, { on: on.name });
    return [{ address: `pg_publication_rel:${oid}`, name: place, sql }];
  });
}
