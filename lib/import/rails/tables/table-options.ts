import { DIALECTS, type Dialect } from "../../../design/dialect";
import type { Table } from "../../../schema/schema";
import { sparse } from "../../../schema/sparse";
import { codeTokensIn } from "../../../sql/dialect-tokens";
import type { Report, Site } from "../report";
import { entriesOf, isFalse, type Options, textOf, textOption, textsOption } from "../ruby/value";
import { keyOptions, type TableDefinition } from "./table-definition";

/** Adds the key column that the options of `create_table` ask for, and gives the names of the key's columns. */
export function addKey(table: TableDefinition, options: Options, site: Site): string[] {
  const names = textsOption(options, "primary_key") ?? ["id"];
  const id = options.get("id");
  if (isFalse(id)) return [];
  const [name] = names;
  if (name === undefined || options.get("primary_key")?.kind === "list") return names;
  const shared = [...options].filter(([key]) =>
    ["limit", "default", "precision", ...(table.conventions.dialect === "mysql" ? ["unsigned"] : [])].includes(key),
  );
  const own = new Map([...shared, ...entriesOf(id)]);
  const type = textOf(id) ?? textOption(own, "type") ?? "primary_key";
  // A whole-number key counts up by itself, unless `default: nil` says otherwise.
  const counted = own.has("default") ? undefined : SERIALS.get(type);
  table.addColumn(name, counted ?? type, keyOptions(type, own), site);
  return names;
}

const SERIALS = new Map([
  ["integer", "serial"],
  ["bigint", "bigserial"],
]);

/** The SQL that `options:` puts after the columns, unless it is MySQL's. */
export function trailingSql(options: Options, site: Site, report: Report): string | undefined {
  const sql = textOption(options, "options")?.trim();
  const isMysql = /\b(ENGINE|CHARSET|CHARACTER SET|COLLATE|ROW_FORMAT|AUTO_INCREMENT|COMMENT)\b/i.test(sql ?? "");
  const given = [isMysql && sql, textOption(options, "charset"), textOption(options, "collation")].filter(Boolean);
  if (given.length > 0)
    report.skip(site, `The table options ${given.join(", ")} are MySQL's, and have no effect in PostgreSQL.`);
  return isMysql ? undefined : sql || undefined;
}

const OPTION =
  /\s*,?\s*(?:DEFAULT\s+)?(WITHOUT\s+ROWID|STRICT|(CHARACTER\s+SET|\w+)\s*=?\s*('(?:[^'\\]|''|\\.)*'|\w+))/giy;
const MYSQL_NAMES: Record<string, "engine" | "charset" | "collation" | "rowFormat"> = {
  engine: "engine",
  type: "engine",
  charset: "charset",
  "character set": "charset",
  collate: "collation",
  row_format: "rowFormat",
};

type AdapterOptions = Pick<
  Table,
  | "strict"
  | "withoutRowid"
  | "engine"
  | "charset"
  | "collation"
  | "rowFormat"
  | "parameters"
  | "partitionBy"
  | "comment"
>;

/** What the options of `create_table` say of a table of SQLite or MySQL. */
export function adapterTableOptions(options: Options, site: Site, report: Report, dialect: Dialect): AdapterOptions {
  const given = (textOption(options, "options") ?? "").replace(/\/\*!\d*(.*)\*\//s, "$1");
  const [sql = "", partitionBy] = given.trim().split(/\s*\bPARTITION\s+BY\s+(.*)/is);
  const sqlite: AdapterOptions = {};
  const mysql: AdapterOptions = sparse({
    partitionBy,
    charset: textOption(options, "charset"),
    collation: textOption(options, "collation"),
  });
  let read = 0;
  for (const [whole, flag = "", word, text = ""] of sql.matchAll(OPTION)) {
    read += whole.length;
    const name = word?.toLowerCase().replace(/\s+/, " ");
    const value = text.startsWith("'") ? (codeTokensIn("mysql", text)[0]?.value ?? "") : text;
    const known = MYSQL_NAMES[name ?? ""];
    if (name === undefined) sqlite[/^strict$/i.test(flag) ? "strict" : "withoutRowid"] = true;
    else if (known) mysql[known] = known === "engine" ? value : value.toLowerCase();
    else if (name === "comment") mysql.comment = value;
    // Where the counter stands is no part of a schema.
    else if (name !== "auto_increment") mysql.parameters = { ...mysql.parameters, [name]: value };
  }
  const [own, other] = dialect === "mysql" ? [mysql, sqlite] : [sqlite, mysql];
  if (read < sql.length) report.gap(site, `The table options “${sql.slice(read).trim()}” cannot be read.`);
  if (Object.keys(other).length > 0)
    report.skip(
      site,
      `Some of the table's options are another database's, and have no effect in ${DIALECTS[dialect].label}.`,
    );
  return { ...own, ...sparse({ comment: textOption(options, "comment") }) };
}
