/** A number from 0 up to `below`. */
type Random = (below: number) => number;

/** Plain names, keywords of each class that a column may be named by, and the words that special forms use. */
const COLUMNS = `a b title "Mixed Case" "a""b" U&"d\\0061y" größe "select" "left" "order" "user"
  day days year month hour minute second zone at local time timestamp interval precision double varying national character
  char bit json value values keys key name version content document escape unknown normalized nfc operator filter over within
  range rows groups partition unbounded preceding following current row first last nulls by ref passing path format error
  empty absent no position overlay substring trim extract exists coalesce between none out setof grouping cube rollup sets
  recursive ordinality columns nested object scalar wrapper xmlforest normalize treat real int numeric without type`.match(
  /(?:U&)?(?:"[^"]*")+|\S+/g,
);

/** In a form, `$e` stands for any of the forms under `e`. Those before the first `$e` or `$q` end the nesting. */
const FORMS: Record<string, string[]> = {
  c: [...(COLUMNS ?? []), `U&"d!0061y" UESCAPE '!'`],
  s: ["'day'", "'it''s'", "E'a\\'b'", "$$ a $$", "U&'d\\0061y'", "'a'\n'b'"],
  t: `text; day; shop.grain; "Grain"[]; double precision; character varying(3); national char varying; bit varying(2);
    timestamp(3) with time zone; time without time zone; interval day to second(2); interval year to month; interval(2);
    numeric(9, 2); geometry(point, 4326); int ARRAY[3]; zone[][]; json; left`.split(/;\s+/),
  p: `$c; $c; $c; pets.$c; public.pets.$c; pets.select; 1; 1_000.5e-3; 0x1F; $s; B'01'; x'1f'; NULL; true; current_date;
    current_timestamp(3); current_schema; user; interval $s day; interval '1' hour to minute; interval(2) $s; day $s;
    timestamp with time zone $s; time(3) $s; double precision $s; shop.grain $s; char varying(2) $s; vector(3) $s; now();
    count(*); ($e); ($e).$c; ($e).$c[$e].$c; $c[$e]; $c[$e:$e]; $c[:$e]; $c[$e:]; ARRAY[$e, $e]; ARRAY[[$e], [$e]];
    ROW($e, $e); ($e, $e); CAST($e AS $t); TREAT($e AS $t); CASE WHEN $e THEN $e END; CASE $e WHEN $e THEN $e ELSE $e END;
    lower($e); left($e, $e); shop.day($e); make_interval(days => $e, year := $e); f(days=>-$p); f(VARIADIC $e);
    count(DISTINCT $e ORDER BY $e DESC NULLS LAST) FILTER (WHERE $e); mode() WITHIN GROUP (ORDER BY $e USING <);
    sum($e) OVER $c; sum($e) OVER ($w); coalesce($e, $e); nullif($e, $e); greatest($e); COLLATION FOR ($e);
    EXTRACT(day FROM $e); EXTRACT(epoch FROM $e); EXTRACT('dow' FROM $e); OVERLAY($e PLACING $e FROM $e FOR $e);
    overlay($e, $e); POSITION($p IN $p); SUBSTRING($e FROM $e FOR $e); SUBSTRING($e FOR $e); substring($e, $e);
    SUBSTRING($p SIMILAR $p ESCAPE $p); TRIM($e); TRIM(BOTH $e FROM $e); TRIM(LEADING FROM $e, $e); NORMALIZE($e);
    NORMALIZE($e, nfc); xmlelement(NAME $c); xmlelement(NAME $c, xmlattributes($e AS $c, $c), $e); xmlforest($c, $e AS $c);
    xmlconcat($e, $e); xmlexists($p PASSING BY REF $p BY VALUE); xmlexists($p PASSING $p); xmlpi(NAME $c, $e);
    xmlparse(DOCUMENT $e STRIP WHITESPACE); xmlroot($e, VERSION NO VALUE, STANDALONE NO); xmlroot($e, VERSION $e);
    xmlserialize(CONTENT $e AS $t NO INDENT); json($e FORMAT JSON WITH UNIQUE KEYS); json_scalar($e); json_object($e, $e);
    json_serialize($e RETURNING $t FORMAT JSON ENCODING utf8); json_object($p VALUE $e, $e : $e ABSENT ON NULL);
    json_object(RETURNING $t); json_array($e, $e FORMAT JSON NULL ON NULL RETURNING $t); json_array($q);
    json_objectagg($e : $e WITHOUT UNIQUE) OVER ($w); json_arrayagg($e ORDER BY $e ABSENT ON NULL);
    json_value($e, $e PASSING $e AS $c RETURNING $t DEFAULT $e ON EMPTY ERROR ON ERROR); json_exists($e, $e UNKNOWN ON ERROR);
    json_query($e, $e WITH CONDITIONAL ARRAY WRAPPER OMIT QUOTES ON SCALAR STRING EMPTY OBJECT ON EMPTY);
    ($q); EXISTS ($q); ARRAY($q)`.split(/;\s+/),
  e: `$p; $p; $p; $p; $p; $p; $e + $e; $e*-$e; $e || $e; $p->>$p; $p=$p; $p <> $e; $p<=-$p; - $e; @ $e; NOT $e; $e AND $e;
    $e OR $e; $e::$t; $e COLLATE "C"; $e COLLATE pg_catalog.default; $e COLLATE $c; $e AT TIME ZONE $e; $e AT LOCAL;
    $e IS NULL; $e IS NOT UNKNOWN; $e IS TRUE; $e ISNULL; $e NOTNULL; $e IS DOCUMENT; $e IS NOT nfc NORMALIZED;
    $e IS NORMALIZED; $e IS JSON; $e IS NOT JSON OBJECT WITH UNIQUE KEYS; $e IS JSON VALUE; $p IS NOT DISTINCT FROM $e;
    $p BETWEEN $p AND $e; $p NOT BETWEEN SYMMETRIC $p + $p AND $e; $p IN ($e, $e); $p NOT IN ($q); $p LIKE $p ESCAPE $e;
    $p NOT ILIKE $e; $p SIMILAR TO $p ESCAPE $p; $p = ANY ($e); $p > ALL ($q); $p LIKE SOME ($e); ($e, $e) OVERLAPS ($e, $e);
    $e OPERATOR(pg_catalog.+) $e; OPERATOR(shop.@) $e; $e /* day */ % $e`.split(/;\s+/),
  w: `$c; PARTITION BY $e, $e ORDER BY $e; ORDER BY $e ROWS BETWEEN UNBOUNDED PRECEDING AND CURRENT ROW EXCLUDE NO OTHERS;
    $c RANGE $e PRECEDING; GROUPS BETWEEN $p PRECEDING AND $p FOLLOWING EXCLUDE TIES`.split(/;\s+/),
  o: ["*", "o.*", "$c", "$c $c", "$c AS from", "$e", "$e AS $c", "$p $c"],
  f: `owners; owners o; ONLY shop.owners AS $c ($c, $c); $c $c; ($q) $c; LATERAL ($q) AS $c ($c); $f JOIN $f ON $e;
    $f LEFT OUTER JOIN $f USING ($c) AS $c; $f NATURAL JOIN owners; ($f CROSS JOIN owners) $c; unnest($e) WITH ORDINALITY $c;
    f($e) AS ($c $t); f($e) $c ($c $t, $c $t); ROWS FROM (f($e) AS ($c $t), g($e)); owners TABLESAMPLE system ($e) REPEATABLE ($e);
    XMLTABLE(XMLNAMESPACES($s AS $c), $p PASSING $p COLUMNS $c $t PATH $p DEFAULT $p NOT NULL, $c FOR ORDINALITY);
    JSON_TABLE($e, '$' AS $c COLUMNS ($c $t PATH '$', NESTED '$' COLUMNS ($c $t EXISTS)) ERROR ON ERROR)`.split(/;\s+/),
  q: `SELECT 1; TABLE owners; SELECT $o, $o FROM $f, $f WHERE $e; SELECT DISTINCT ON ($e) $o FROM $f ORDER BY $e, $c LIMIT $e;
    SELECT $o FROM $f GROUP BY $e, ROLLUP ($e), GROUPING SETS ((), ($e, $e)) HAVING $e WINDOW $c AS ($w); VALUES ($e), ($e);
    SELECT $o UNION ALL ($q) ORDER BY $c; ($q) EXCEPT SELECT $o; SELECT $o FROM $f OFFSET $p ROWS FETCH FIRST $p ROW ONLY;
    WITH $c ($c) AS MATERIALIZED ($q) SELECT $o FROM $f; SELECT $o FROM owners o FOR NO KEY UPDATE OF o SKIP LOCKED;
    WITH RECURSIVE $c AS ($q) SEARCH DEPTH FIRST BY $c SET $c CYCLE $c SET $c USING $c SELECT $o`.split(/;\s+/),
  k: ["$c", '$c COLLATE "C" $c', "$c shop.ops (siglen = 3) DESC NULLS FIRST", "$c NULLS LAST", "($e) $c", "lower($e)"],
  exclusion:
    `($k WITH =); USING gist ($k WITH &&, $k WITH OPERATOR(shop.=)) INCLUDE ($c) WITH (fillfactor = 70) WHERE ($e);
    USING $c ($k WITH <>) USING INDEX TABLESPACE $c DEFERRABLE INITIALLY DEFERRED`.split(/;\s+/),
  partition: ["RANGE ($c, $c)", "list ($c $c)", 'HASH (($e) COLLATE "C", lower($e) $c)'],
  definition: `CREATE VIEW shop.v ($c) WITH (security_barrier) AS $q; CREATE MATERIALIZED VIEW v AS $q WITH NO DATA;
    CREATE POLICY $c ON pets AS RESTRICTIVE FOR UPDATE TO $c, public USING ($e) WITH CHECK ($e);
    CREATE TRIGGER $c AFTER INSERT OR UPDATE OF $c, $c ON shop.pets FOR EACH ROW WHEN ($e) EXECUTE FUNCTION f($s, 1);
    CREATE UNIQUE INDEX $c ON ONLY pets USING gist ($k) INCLUDE ($c) WHERE $e;
    CREATE RULE $c AS ON INSERT TO pets WHERE $e DO INSTEAD UPDATE owners o SET $c = $e FROM $f WHERE $e RETURNING $o;
    CREATE RULE $c AS ON DELETE TO pets DO DELETE FROM owners USING $f WHERE $e;
    CREATE RULE $c AS ON UPDATE TO pets DO INSERT INTO owners ($c) VALUES ($e) ON CONFLICT ($c) DO UPDATE SET $c = $e`.split(
    /;\s+/,
  ),
};

/** SQL from a wide grammar. PostgreSQL refuses some of it, where a keyword or a precedence does not fit. */
export function randomSql(kind: "e" | "exclusion" | "partition" | "definition", random: Random, depth = 5): string {
  const expand = (name: string, left: number): string => {
    const all = FORMS[name] ?? [];
    const shallow = all.filter((form) => !/\$[eqf]/.test(form) && !(name === "p" && form.includes("$p")));
    const forms = left > 0 ? all : name === "e" ? ["$p"] : shallow;
    const form = forms[random(forms.length)] ?? "";
    return form.replace(/\$([a-z])\b/g, (_, part: string) => expand(part, left - 1 - random(2)));
  };
  return expand(kind, depth);
}
