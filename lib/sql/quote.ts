/** The keywords that PostgreSQL 19 quotes when they are names: all but the unreserved ones. */
const KEYWORDS = new Set(
  `all analyse analyze and any array as asc asymmetric authorization between bigint binary bit boolean both case cast char
  character check coalesce collate collation column concurrently constraint create cross current_catalog current_date
  current_role current_schema current_time current_timestamp current_user dec decimal default deferrable desc distinct do
  else end except exists extract false fetch float for foreign freeze from full grant greatest group grouping having ilike
  in initially inner inout int integer intersect interval into is isnull join json json_array json_arrayagg json_exists
  json_object json_objectagg json_query json_scalar json_serialize json_table json_value lateral leading least left like
  limit localtime localtimestamp merge_action national natural nchar none normalize not notnull null nullif numeric offset
  on only or order out outer overlaps overlay placing position precision primary real references returning right row select
  session_user setof similar smallint some substring symmetric system_user table tablesample then time timestamp to
  trailing treat trim true union unique user using values varchar variadic verbose when where window with xmlattributes
  xmlconcat xmlelement xmlexists xmlforest xmlnamespaces xmlparse xmlpi xmlroot xmlserialize xmltable`.split(/\s+/),
);

export function isKeyword(word: string): boolean {
  return KEYWORDS.has(word);
}

/** Quotes only where PostgreSQL would, so that our SQL reads like its own. */
export function quoteName(name: string): string {
  return /^[a-z_][a-z0-9_]*$/.test(name) && !isKeyword(name) ? name : `"${name.replaceAll('"', '""')}"`;
}

export function quoteNames(names: string[]): string {
  return names.map(quoteName).join(", ");
}

/**
 * All SQL runs with `search_path = public`, so that schema goes unsaid.
 * The exception is a name that the catalog, which is searched first, may also have.
 */
export function quoteQualified({ schema = "public", name }: { schema?: string; name: string }): string {
  return schema === "public" && !name.startsWith("pg_") ? quoteName(name) : `${quoteName(schema)}.${quoteName(name)}`;
}

/** For `standard_conforming_strings = on`, which every transaction and script of ours sets. */
export function quoteText(text: string): string {
  return `'${text.replaceAll("'", "''")}'`;
}
