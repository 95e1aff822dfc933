import { type Catalog, FIRST_USER_OID, nameSql } from "../catalog";
import type { Found } from "../found";
import { newNameSql, optionsSql, readPrinted } from "./printed";

export function readDictionaries(catalog: Catalog): Promise<Found[]> {
  const options = optionsSql(`'TEMPLATE = ' || ${nameSql("pg_ts_template", "tmpl", "dicttemplate")}`, "dictinitoption");
  return readPrinted(
    catalog,
    "pg_ts_dict",
    `SELECT oid, 'textSearchDictionary' AS kind, dictnamespace AS schema, dictname AS name,
       'CREATE TEXT SEARCH DICTIONARY ' || ${newNameSql("dict")} || ${options} AS sql
     FROM pg_ts_dict WHERE ${catalog.inSchemas("dictnamespace")}`,
  );
}

/** No one statement sets a configuration's mappings. So it copies the built-in one that is most like it, and `restore` has the rest. */
export function readConfigurations(catalog: Catalog): Promise<Found[]> {
  const mappings = (configuration: string): string =>
    `(SELECT maptokentype AS token, string_agg(mapdict::regdictionary::text, ', ' ORDER BY mapseqno) AS list
      FROM pg_ts_config_map WHERE mapcfg = ${configuration} GROUP BY maptokentype)`;
  const entries = (configuration: string): string =>
    `SELECT maptokentype, mapdict FROM pg_ts_config_map WHERE mapcfg = ${configuration}`;
  return readPrinted(
    catalog,
    "pg_ts_config",
    `SELECT own.oid, 'textSearchConfiguration' AS kind, cfgnamespace AS schema, cfgname AS name,
       'CREATE TEXT SEARCH CONFIGURATION ' || ${newNameSql("cfg")} || ' (' || coalesce('COPY = ' || nearest.oid::regconfig::text,
         'PARSER = ' || ${nameSql("pg_ts_parser", "prs", "cfgparser")}) || ')' AS sql,
       ARRAY(SELECT 'ALTER TEXT SEARCH CONFIGURATION ' || own.oid::regconfig::text
           || CASE WHEN wanted.list IS NULL THEN ' DROP' WHEN copied.list IS NULL THEN ' ADD' ELSE ' ALTER' END || ' MAPPING FOR '
           || (SELECT quote_ident(alias) FROM ts_token_type(cfgparser) WHERE tokid = token) || coalesce(' WITH ' || wanted.list, '')
         FROM ${mappings("own.oid")} wanted FULL JOIN ${mappings("nearest.oid")} copied USING (token)
         WHERE wanted.list IS DISTINCT FROM copied.list ORDER BY token) AS restore
     FROM pg_ts_config own LEFT JOIN LATERAL (
       SELECT other.oid FROM pg_ts_config other WHERE other.oid < ${FIRST_USER_OID} AND other.cfgparser = own.cfgparser
       ORDER BY (SELECT count(*) FROM (${entries("other.oid")} INTERSECT ${entries("own.oid")}) shared) DESC,
         other.cfgname <> 'simple', other.cfgname LIMIT 1) nearest ON true
     WHERE ${catalog.inSchemas("cfgnamespace")}`,
  );
}
