import type { ColumnDetails } from "../../../design/details";
import { automaticName } from "../../../schema/automatic-name";
import type { Column } from "../../../schema/schema";
import { sparse } from "../../../schema/sparse";
import { type Catalog, FIRST_USER_OID, type Oid } from "./catalog";
import type { Relations } from "./relations";

const STORAGES = { p: "plain", m: "main", e: "external", x: "extended" } as const;
const COMPRESSIONS = { p: "pglz", l: "lz4" } as const;

interface DetailRow {
  of: Oid;
  at: number;
  storage: keyof typeof STORAGES | null;
  compression: keyof typeof COMPRESSIONS | null;
  statistics: number | null;
  name: string | null;
  valid: boolean | null;
  local: boolean | null;
}

/** What differs from PostgreSQL's defaults. Few columns do, so only those are sent. */
export function askColumnDetails(catalog: Catalog): Promise<DetailRow[]> {
  return catalog.rows<DetailRow>(
    `SELECT attrelid AS of, attnum AS at, nullif(attstorage, typstorage) AS storage, nullif(attcompression, '') AS compression,
       nullif(attstattarget, -1)::int AS statistics, NULL::name AS name, NULL::boolean AS valid, NULL::boolean AS local
     FROM ${catalog.columns} JOIN pg_type ON pg_type.oid = atttypid
     WHERE attstorage <> typstorage OR attcompression <> '' OR attstattarget >= 0
     UNION ALL
     SELECT conrelid, attnum, NULL, NULL, NULL, conname, convalidated, conislocal
     FROM pg_constraint JOIN pg_class ON pg_class.oid = conrelid JOIN pg_attribute ON attrelid = conrelid AND attnum = conkey[1]
     WHERE conrelid >= ${FIRST_USER_OID} AND contype = 'n'
       AND (NOT convalidated OR relispartition OR conname::text <> pg_catalog.concat_ws('_', relname, attname, 'not_null'))`,
  );
}

export function placeColumnDetails(rows: DetailRow[], relations: Relations): void {
  for (const { of, at, storage, compression, statistics, name, valid, local } of rows) {
    const relation = relations.get(of);
    const attribute = relation?.attributes[at];
    const column = attribute?.column;
    if (attribute && local) attribute.hasOwnNotNull = true;
    if (attribute && name !== null) attribute.notNullName = name;
    if (valid === false) delete column?.notNull;
    // A child under INHERITS follows its parent.
    if (!relation?.table || !column || column.inherited) continue;
    addDetails(column, {
      ...sparse({
        storage: storage && STORAGES[storage],
        compression: compression && COMPRESSIONS[compression],
        notNullName: name !== automaticName(relation.name, [column.name], "not_null") && name,
        notNullNotValid: valid === false,
      }),
      ...(statistics !== null && { statistics }),
    });
  }
}

export function addDetails(column: Column, details: ColumnDetails): void {
  if (Object.keys(details).length > 0) column.details = { ...column.details, ...details };
}
