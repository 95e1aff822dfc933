import { quoteName, quoteQualified } from "../../../../sql/quote";
import { typeClause } from "../../clauses";
import { type Catalog, isAmong, nameSql, type Oid } from "../catalog";
import { definitionName, type Found } from "../found";
import { type Relations, relationsOfKind } from "../relations";
import { functionOption, newNameSql, optionsSql, readPrinted } from "./printed";
import { detailedColumns } from "./relations";

export function readDomains(catalog: Catalog): Promise<Found[]> {
  const checks = "pg_constraint WHERE conrelid = 0 AND contypid = pg_type.oid AND contype = 'c'";
  // CREATE DOMAIN takes no NOT VALID, and a new domain has no values that would need it.
  const clause = "' CONSTRAINT ' || quote_ident(conname::text) || ' CHECK (' || pg_get_expr(conbin, 0::oid) || ')'";
  return readPrinted(
    catalog,
    "pg_type",
    `SELECT oid, 'domain' AS kind, typnamespace AS schema, typname AS name,
       pg_catalog.concat('CREATE DOMAIN ', ${newNameSql("typ")}, ' AS ', format_type(typbasetype, typtypmod),
         ' COLLATE ' || ${ownCollation("typcollation", "pg_type.typbasetype")}, ' DEFAULT ' || pg_get_expr(typdefaultbin, 0::oid),
         CASE WHEN typnotnull THEN ' NOT NULL' END,
         (SELECT string_agg(${clause}, '' ORDER BY conname) FROM ${checks})) AS sql,
       ARRAY(SELECT 'pg_constraint:' || oid::text FROM ${checks}) AS parts
     FROM pg_type WHERE typtype = 'd' AND ${catalog.inSchemas("typnamespace")}`,
  );
}

export function readRanges(catalog: Catalog): Promise<Found[]> {
  const options = optionsSql(
    "'SUBTYPE = ' || format_type(rngsubtype, NULL)",
    `'SUBTYPE_OPCLASS = ' || ${nameSql("pg_opclass", "opc", "rngsubopc AND NOT opcdefault")}`,
    `'COLLATION = ' || ${ownCollation("rngcollation", "rngsubtype")}`,
    functionOption("CANONICAL", "rngcanonical"),
    functionOption("SUBTYPE_DIFF", "rngsubdiff"),
    "'MULTIRANGE_TYPE_NAME = ' || format_type(rngmultitypid, NULL)",
  );
  return readPrinted(
    catalog,
    "pg_type",
    `SELECT oid, 'type' AS kind, typnamespace AS schema, typname AS name,
       'CREATE TYPE ' || ${newNameSql("typ")} || ' AS RANGE' || ${options} AS sql,
       ARRAY['pg_type:' || rngmultitypid::text] AS parts
     FROM pg_range JOIN pg_type ON oid = rngtypid WHERE ${catalog.inSchemas("typnamespace")}`,
  );
}

export async function readComposites(catalog: Catalog, relations: Relations): Promise<Found[]> {
  const rows = await catalog.rows<{ oid: Oid; type: Oid }>(
    `SELECT oid, reltype AS type FROM pg_class WHERE ${isAmong("oid", relationsOfKind(relations, "composite"))}`,
  );
  return rows.flatMap(({ oid, type }): Found[] => {
    const relation = relations.get(oid);
    if (!relation || catalog.extensionOf.has(`pg_type:${type}`)) return [];
    const attributes = relation.attributes.flatMap(({ column }) => `${quoteName(column.name)} ${typeClause(column)}`);
    return [
      {
        address: `pg_type:${type}`,
        name: definitionName("type", relation),
        sql: `CREATE TYPE ${quoteQualified(relation)} AS (${attributes.join(", ")})`,
        parts: [`pg_class:${oid}`],
        columns: detailedColumns(relation),
      },
    ];
  });
}

export function readCollations(catalog: Catalog): Promise<Found[]> {
  const icuLocale = catalog.version >= 17 ? "colllocale" : catalog.since(15, "colliculocale");
  const locale = `coalesce(${icuLocale}, CASE WHEN collcollate = collctype THEN collcollate::text END)`;
  const options = optionsSql(
    "CASE collprovider WHEN 'i' THEN 'PROVIDER = icu' WHEN 'b' THEN 'PROVIDER = builtin' END",
    `coalesce('LOCALE = ' || quote_literal(${locale}),
       'LC_COLLATE = ' || quote_literal(collcollate::text) || ', LC_CTYPE = ' || quote_literal(collctype::text))`,
    "CASE WHEN NOT collisdeterministic THEN 'DETERMINISTIC = false' END",
    `'RULES = ' || quote_literal(${catalog.since(16, "collicurules")}::text)`,
  );
  return readPrinted(
    catalog,
    "pg_collation",
    `SELECT oid, 'collation' AS kind, collnamespace AS schema, collname AS name,
       'CREATE COLLATION ' || ${newNameSql("coll")} || ${options} AS sql
     FROM pg_collation WHERE ${catalog.inSchemas("collnamespace")}`,
  );
}

/** The collation as SQL, or NULL where it is that of the type. */
function ownCollation(collation: string, type: string): string {
  return `nullif(${collation}, (SELECT base.typcollation FROM pg_type base WHERE base.oid = ${type}))::regcollation::text`;
}
