/** PostgreSQL 19's keywords by what they may name without quotes. Any other word may name anything. */

const wordsOf = (text: string): ReadonlySet<string> => new Set(text.split(/\s+/));

/** These name nothing, except after a dot or AS. */
export const RESERVED_WORDS = wordsOf(
  `all analyse analyze and any array as asc asymmetric both case cast check collate column constraint create
  current_catalog current_date current_role current_time current_timestamp current_user default deferrable desc distinct
  do else end except false fetch for foreign from grant group having in initially intersect into lateral leading limit
  localtime localtimestamp not null offset on only or order placing primary references returning select session_user some
  symmetric system_user table then to trailing true union unique user using variadic when where window with`,
);

/** These may name a function or a type, but no column. */
export const FUNCTION_WORDS = wordsOf(
  `authorization binary collation concurrently cross current_schema freeze full ilike inner is isnull join left like
  natural notnull outer overlaps right similar tablesample verbose`,
);

/** These may name a column, but as a function or a type they have a syntax of their own. */
export const COLUMN_WORDS = wordsOf(
  `between bigint bit boolean char character coalesce dec decimal exists extract float greatest grouping inout int integer
  interval json json_array json_arrayagg json_exists json_object json_objectagg json_query json_scalar json_serialize
  json_table json_value least merge_action national nchar none normalize nullif numeric out overlay position precision real
  row setof smallint substring time timestamp treat trim values varchar xmlattributes xmlconcat xmlelement xmlexists
  xmlforest xmlnamespaces xmlparse xmlpi xmlroot xmlserialize xmltable`,
);

/** These name a query's output column only after AS. */
export const WORDS_THAT_NEED_AS = wordsOf(
  `array as char character create day except fetch filter for from grant group having hour intersect into isnull limit
  minute month notnull offset on order over overlaps precision returning second to union varying where window with within
  without year`,
);
