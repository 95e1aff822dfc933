import { qualifiedName } from "../../../../schema/schema";
import { sparse } from "../../../../schema/sparse";
import { quoteName } from "../../../../sql/quote";
import type { Catalog, Oid } from "../catalog";
import type { Found } from "../found";
import type { Relations } from "../relations";
import { readPrinted } from "./printed";

export function schemasOf({ schemas, extensionOf }: Catalog): Found[] {
  return [...schemas].map(([oid, name]) => ({
    address: `pg_namespace:${oid}`,
    name: { kind: "schema", name },
    sql: `CREATE SCHEMA ${quoteName(name)}`,
    implied: name === "public" || extensionOf.has(`pg_namespace:${oid}`),
  }));
}

export async function readExtensions(catalog: Catalog, relations: Relations): Promise<Found[]> {
  const found = await readPrinted(
    catalog,
    "pg_extension",
    `SELECT oid, 'extension' AS kind, extname AS name, extname = 'plpgsql' AS implied,
       'CREATE EXTENSION ' || quote_ident(extname::text)
         || coalesce(' WITH SCHEMA ' || nullif(extnamespace::regnamespace::text, 'public'), '') AS sql
     FROM pg_extension`,
  );
  if (found.every(({ implied }) => implied)) return found;
  const users = await catalog.rows<{ extension: Oid; table: Oid; at: number; rule: string | null }>(
    `SELECT DISTINCT member.refobjid AS extension, coalesce(adrelid, conrelid, indrelid, link.objid) AS table,
       coalesce(adnum, link.objsubid) AS at, coalesce(conname, (SELECT relname FROM pg_class WHERE oid = indexrelid)) AS rule
     FROM pg_depend member JOIN pg_depend link ON (link.refclassid, link.refobjid) = (member.classid, member.objid)
       LEFT JOIN pg_attrdef ON link.classid = pg_attrdef.tableoid AND link.objid = pg_attrdef.oid
       LEFT JOIN pg_constraint ON link.classid = pg_constraint.tableoid AND link.objid = pg_constraint.oid
       LEFT JOIN pg_index ON link.classid = 'pg_class'::regclass AND link.objid = indexrelid
     WHERE member.refclassid = 'pg_extension'::regclass AND member.deptype = 'e'
       AND link.classid IN ('pg_class'::regclass, 'pg_attrdef'::regclass, 'pg_constraint'::regclass)
     ORDER BY 1, 2, 3, 4`,
  );
  return found.map((one) => ({
    ...one,
    usedBy: users.flatMap(({ extension, table, at, rule }) => {
      const relation = `pg_extension:${extension}` === one.address ? relations.get(table) : undefined;
      if (!relation?.table) return [];
      return { table: qualifiedName(relation), ...sparse({ column: relation.attributes[at]?.column.name, rule }) };
    }),
  }));
}
