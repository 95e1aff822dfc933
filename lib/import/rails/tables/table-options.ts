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
  const shared = [...options].filter(([key]) => key === "limit" || key === "default" || key === "precision");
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
