import type { Access, Grant } from "../../../schema/schema";
import { sparse } from "../../../schema/sparse";
import { type Catalog, FIRST_USER_OID, type ObjectAddress, type Oid } from "./catalog";

/** The catalogs whose rows have an owner: the prefix of their columns, the rows that matter, and any letter for `acldefault`. */
const OWNED: [source: string, prefix: string, where: string, letter?: string][] = [
  ["pg_class", "rel", "relkind IN ('r', 'p', 'v', 'm', 'S')", `CASE relkind WHEN 'S' THEN 's' ELSE 'r' END`],
  ["pg_proc", "pro", "true", "'f'"],
  ["pg_type", "typ", "typtype <> 'b'", "'T'"],
  ["pg_namespace", "nsp", "true", "'n'"],
  ["pg_collation", "coll", "true"],
  ["pg_operator", "opr", "true"],
  ["pg_opclass", "opc", "true"],
  ["pg_statistic_ext", "stx", "true"],
  ["pg_ts_dict", "dict", "true"],
  ["pg_ts_config", "cfg", "true"],
  ["pg_publication", "pub", "true"],
];

export interface Privileges {
  accessTo(address: ObjectAddress): Access | undefined;
  /** By the number of a column. */
  grantsOn(relation: Oid, column: number): Grant[] | undefined;
}

interface AccessRow {
  source: string;
  oids: Oid[];
  owner: string;
  revoked: Grant[] | null;
  granted: Grant[] | null;
}

/** Most objects have the same owner and grants, so each combination is taken apart once. */
export async function readPrivileges(catalog: Catalog): Promise<Privileges> {
  const queries = OWNED.filter(([source]) => !catalog.unused.has(source)).map(([source, prefix, where, letter]) => {
    const [held, usual] = [explode("acl::aclitem[]"), explode('acldefault(letter::"char", owner)')];
    const difference = (one: string, other: string): string =>
      `CASE WHEN acl IS NOT NULL THEN ${listOf(`${one} EXCEPT ${other}`)} END`;
    return `SELECT '${source}' AS source, oids, pg_get_userbyid(owner) AS owner,
        ${letter ? difference(usual, held) : "NULL::json"} AS revoked, ${letter ? difference(held, usual) : "NULL::json"} AS granted
      FROM (SELECT pg_catalog.json_agg(oid) AS oids, ${prefix}owner AS owner, ${letter ? `${prefix}acl` : "NULL"}::text AS acl,
          (${letter ?? "NULL"})::text AS letter
        FROM ${source} WHERE ${source === "pg_namespace" ? "true" : `oid >= ${FIRST_USER_OID}`} AND ${where} GROUP BY 2, 3, 4) alike`;
  });
  const [objects, columns] = await Promise.all([
    catalog.rows<AccessRow>(queries.join(" UNION ALL ")),
    catalog.rows<{ place: string; grants: Grant[] | null }>(
      `SELECT attrelid::text || '.' || attnum::text AS place, ${listOf(explode("attacl"))} AS grants
       FROM ${catalog.columns} WHERE attacl IS NOT NULL`,
    ),
  ]);
  const access = new Map<ObjectAddress, Access>();
  for (const { source, oids, owner, revoked, granted } of objects) {
    const shared = { owner, ...sparse({ revoked: revoked ?? undefined, granted: granted ?? undefined }) };
    for (const oid of oids) access.set(`${source}:${oid}`, shared);
  }
  const grants = new Map(columns.map(({ place, grants: held }) => [place, held ?? undefined]));
  return {
    accessTo: (address) => access.get(address),
    grantsOn: (relation, column) => (grants.size === 0 ? undefined : grants.get(`${relation}.${column}`)),
  };
}

export function explode(acl: string): string {
  return `SELECT pg_get_userbyid(nullif(grantee, 0)) AS role, privilege_type AS privilege, is_grantable AS grantable FROM aclexplode(${acl})`;
}

export function listOf(query: string): string {
  return `(SELECT pg_catalog.json_agg(entry ORDER BY entry) FROM (${query}) entry)`;
}
