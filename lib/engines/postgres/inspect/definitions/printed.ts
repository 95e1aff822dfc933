import type { DefinitionKind } from "../../../../design/definition";
import { sparse } from "../../../../schema/sparse";
import { type Catalog, nameSql, type ObjectAddress, type Oid } from "../catalog";
import { definitionName, type Found } from "../found";

/** A definition whose statement the query itself puts together. */
interface PrintedRow {
  oid: Oid;
  kind: DefinitionKind;
  schema?: Oid;
  name: string;
  arguments?: string;
  /** NULL for one that was dropped while it was being read. */
  sql: string | null;
  parts?: ObjectAddress[];
  restore?: string[];
  implied?: boolean;
}

/** Runs a query that gives a `PrintedRow` for rows of the catalog `source`, and leaves out what extensions own. */
export async function readPrinted(catalog: Catalog, source: string, query: string): Promise<Found[]> {
  const rows = catalog.unused.has(source) ? [] : await catalog.rows<PrintedRow>(query);
  return rows.flatMap(({ oid, kind, schema, name, sql, parts, restore, implied, ...row }): Found[] => {
    const address: ObjectAddress = `${source}:${oid}`;
    if (sql === null || catalog.extensionOf.has(address)) return [];
    const place = { schema: schema && catalog.schemas.get(schema), name };
    const details = sparse({ arguments: row.arguments || undefined });
    return [{ address, name: definitionName(kind, place, details), sql: sql.trimEnd(), parts, restore, implied }];
  });
}

/** A condition: the row is neither an extension's, nor made along with something else, as a range type's constructors are. */
export function standsAlone(source: string): string {
  return `NOT EXISTS (SELECT FROM pg_depend WHERE classid = '${source}'::regclass AND objid = ${source}.oid
    AND deptype IN ('e', 'i') OFFSET 0)`;
}

/** The name to create, as SQL. */
export function newNameSql(prefix: string): string {
  return `${schemaPrefixSql(prefix)} || quote_ident(${prefix}name::text)`;
}

export function schemaPrefixSql(prefix: string): string {
  return `coalesce(nullif(${prefix}namespace::regnamespace::text, 'public') || '.', '')`;
}

/** SQL for `A = x, B = y` in brackets. An option that comes out NULL is left out. */
export function optionsSql(...options: string[]): string {
  return `' (' || pg_catalog.concat_ws(', ', ${options.join(", ")}) || ')'`;
}

/** SQL for the option that names a function, or NULL where the column holds none. */
export function functionOption(option: string, column: string): string {
  return `'${option} = ' || ${nameSql("pg_proc", "pro", `${column}::oid`)}`;
}
