import { type Dialect, QUOTE } from "../../sql/dialect";
import { codeTokensIn, tokensIn } from "../../sql/dialect-tokens";
import { applyEdits, type TextEdit } from "../../sql/text-edits";
import { isIdentifier, isSymbol, isWord, type Token } from "../../sql/tokens";

const words = (text: string): Set<string> => new Set(text.split(/\s+/));

/** What all three databases read, and read alike. */
const KEYWORDS =
  words(`and or not is null true false in between like case when then else end create view as select distinct from
  where join left inner outer cross on using group by having order asc desc limit offset union all exists with current_date
  current_time current_timestamp`);
const FUNCTIONS = words(
  "abs avg coalesce count length lower ltrim max min nullif replace round rtrim substr sum trim upper",
);

/** How PostgreSQL prints what was written in standard SQL. Texts and names are masked, so that none is changed. */
const PRINTED: [RegExp, string][] = [
  [/(?<=\0\d+\0|\bNULL)::(character varying|timestamp(?: with(?:out)? time zone)?|\w+)(\(\d+\))?/gi, ""],
  [/::(text|character varying|bpchar)\b(\[\])?/gi, ""],
  [/(?<![\w)])\((-?[\d.]+)\)::(numeric|double precision|bigint)/gi, "$1"],
  [/=\s*ANY\s*\((\()?ARRAY\[([^\]]*)\]((?<=\(\(ARRAY\[[^\]]*\])\))?\)/gi, "IN ($2)"],
  [/<>\s*ALL\s*\((\()?ARRAY\[([^\]]*)\]((?<=\(\(ARRAY\[[^\]]*\])\))?\)/gi, "NOT IN ($2)"],
  [/ !~~ /g, " NOT LIKE "],
  [/ ~~ /g, " LIKE "],
];

/**
 * SQL with the quotes of another dialect. `names` has the design's tables and columns by their lower case.
 * `isSure` says that it holds nothing but what all dialects share.
 */
export function convertSql(
  given: string,
  from: Dialect,
  to: Dialect,
  names: ReadonlyMap<string, string>,
): { sql: string; isSure: boolean } {
  const sql = from === "postgres" ? inStandardWords(given) : withoutOwnParts(given, from);
  const tokens = codeTokensIn(from, sql);
  const aliases = new Set(tokens.flatMap((token, place) => (isAlias(tokens, place) ? token.value : [])));
  const edits: TextEdit[] = [];
  let isSure = true;
  for (const [place, token] of tokens.entries()) {
    const next = tokens[place + 1];
    const write = (text: string): unknown => edits.push({ start: token.start, end: token.end, text });
    const name = from === "postgres" && token.kind === "name" ? token.value : names.get(token.value.toLowerCase());
    if (token.kind === "string") {
      // An escape string and a blob mean something else when they are quoted plainly.
      if (/^[eu]/i.test(sql.charAt(token.start)) || isWord(tokens[place - 1], "x", "b")) isSure = false;
      else write(QUOTE[to].text(token.value));
    } else if (token.kind === "name") write(QUOTE[to].name(name ?? token.value));
    else if (token.kind === "word" && next?.kind === "string" && token.value.startsWith("_")) write("");
    else if (token.kind === "word" && !KEYWORDS.has(token.value)) {
      if (isSymbol(next, "(") && !aliases.has(token.value)) isSure &&= FUNCTIONS.has(token.value);
      else if (name !== undefined) write(QUOTE[to].name(name));
      else isSure &&= aliases.has(token.value);
    }
    // To MySQL `||` is OR, and `/` between whole numbers gives a fraction.
    else if (token.kind === "symbol")
      isSure &&= (from === "mysql" || to === "mysql" ? /[-+*=<>!(),.%]/ : /[-+*=<>!(),.%|/]/).test(token.value);
  }
  return {
    sql: applyEdits(sql, edits),
    isSure: isSure && !/->|==|<=>/.test(tokens.map(({ kind, value }) => (kind === "symbol" ? value : " ")).join("")),
  };
}

function isAlias(tokens: Token[], place: number): boolean {
  const [before, last] = [tokens[place - 2], tokens[place - 1]];
  return isWord(last, "as", "view") || (isWord(before, "from", "join") && isIdentifier(last));
}

/** Without comments, which each database starts its own way, and without what stands between CREATE and the name of a view. */
function withoutOwnParts(sql: string, dialect: Dialect): string {
  const tokens = tokensIn(dialect, sql);
  const comments = tokens.flatMap(({ kind, start, end }) => (kind === "comment" ? { start, end, text: "" } : []));
  return applyEdits(sql, comments)
    .trim()
    .replace(/^create\b.*?\bview(\s+if\s+not\s+exists)?(?=[\s"`[])/is, "CREATE VIEW");
}

function inStandardWords(sql: string): string {
  const quoted = codeTokensIn("postgres", sql).filter(({ kind }) => kind === "string" || kind === "name");
  const masked = quoted.reduceRight(
    (text, { start, end }, place) => `${text.slice(0, start)}\0${place}\0${text.slice(end)}`,
    sql,
  );
  return PRINTED.reduce((text, [pattern, standard]) => text.replace(pattern, standard), masked).replace(
    /\0(\d+)\0/g,
    (_, place) => sql.slice(quoted[place]?.start, quoted[place]?.end),
  );
}
