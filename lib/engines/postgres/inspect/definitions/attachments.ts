import type { DefinitionDetails } from "../../../../design/details";
import { sparse } from "../../../../schema/sparse";
import { type Catalog, FIRST_USER_OID, type Oid } from "../catalog";
import { definitionName, type Found } from "../found";
import type { Relations } from "../relations";
import { readPrinted } from "./printed";

interface AttachmentRow {
  oid: Oid;
  table: Oid;
  name: string;
  sql: string | null;
  /** When a trigger or rule fires. */
  enabled?: string;
}

const SOURCES = { trigger: "pg_trigger", rule: "pg_rewrite", policy: "pg_policy" } as const;
const FIRING: Record<string, DefinitionDetails["firing"]> = { D: "never", R: "replica", A: "always" };

/** A partition's clone of its parent's trigger has a `tgparentid`. */
export function readTriggers(catalog: Catalog, relations: Relations): Promise<Found[]> {
  return readAttached(
    catalog,
    relations,
    "trigger",
    `SELECT oid, tgrelid AS table, tgname AS name, pg_get_triggerdef(oid) AS sql, tgenabled AS enabled
     FROM pg_trigger WHERE NOT tgisinternal AND tgparentid = 0`,
  );
}

export function readRules(catalog: Catalog, relations: Relations): Promise<Found[]> {
  return readAttached(
    catalog,
    relations,
    "rule",
    `SELECT oid, ev_class AS table, rulename AS name, rtrim(pg_get_ruledef(oid), ';') AS sql, ev_enabled AS enabled
     FROM pg_rewrite WHERE ev_class >= ${FIRST_USER_OID} AND rulename <> '_RETURN'`,
  );
}

export function readPolicies(catalog: Catalog, relations: Relations): Promise<Found[]> {
  return readAttached(
    catalog,
    relations,
    "policy",
    `SELECT oid, polrelid AS table, polname AS name,
       pg_catalog.concat('CREATE POLICY ', quote_ident(polname::text), ' ON ', polrelid::regclass::text,
         CASE WHEN NOT polpermissive THEN ' AS RESTRICTIVE' END,
         ' FOR ' || CASE polcmd WHEN 'r' THEN 'SELECT' WHEN 'a' THEN 'INSERT' WHEN 'w' THEN 'UPDATE' WHEN 'd' THEN 'DELETE' END,
         ' TO ' || (SELECT string_agg(quote_ident(rolname::text), ', ' ORDER BY rolname) FROM pg_roles WHERE oid = ANY (polroles)),
         ' USING (' || pg_get_expr(polqual, polrelid) || ')', ' WITH CHECK (' || pg_get_expr(polwithcheck, polrelid) || ')') AS sql
     FROM pg_policy`,
  );
}

export function readStatistics(catalog: Catalog): Promise<Found[]> {
  return readPrinted(
    catalog,
    "pg_statistic_ext",
    `SELECT oid, 'statistics' AS kind, stxnamespace AS schema, stxname AS name, pg_get_statisticsobjdef(oid) AS sql
     FROM pg_statistic_ext WHERE ${catalog.inSchemas("stxnamespace")}`,
  );
}

async function readAttached(
  catalog: Catalog,
  relations: Relations,
  kind: keyof typeof SOURCES,
  query: string,
): Promise<Found[]> {
  const rows = await catalog.rows<AttachmentRow>(query);
  return rows.flatMap(({ oid, table, name, sql, enabled = "" }): Found[] => {
    const on = relations.get(table);
    if (!on || sql === null) return [];
    return [
      {
        address: `${SOURCES[kind]}:${oid}`,
        name: definitionName(kind, { schema: on.schema, name }, { on: on.name }),
        sql,
        details: sparse({ firing: FIRING[enabled] }),
      },
    ];
  });
}
