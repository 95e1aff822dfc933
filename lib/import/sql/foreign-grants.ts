import type { Gap } from "../../design/design";
import type { Session } from "../../engines/postgres/connect/database";

/** `pg_init_privs` has the grants that an object came with. */
const CHANGED = `SELECT coalesce('extension ' || extname, 'schema pg_catalog') AS source, min(identity) AS example
  FROM (SELECT tableoid, oid, proacl AS acl, pronamespace AS space FROM pg_proc WHERE proacl IS NOT NULL
    UNION ALL SELECT tableoid, oid, relacl, relnamespace FROM pg_class WHERE relacl IS NOT NULL) object (catalog, id, acl, space)
  LEFT JOIN pg_depend ON classid = catalog AND objid = id AND deptype = 'e'
  LEFT JOIN pg_extension ON pg_extension.oid = refobjid
  LEFT JOIN pg_init_privs ON classoid = catalog AND objoid = id AND pg_init_privs.objsubid = 0,
  pg_identify_object(catalog, id, 0)
  WHERE (extname IS NOT NULL OR space = 'pg_catalog'::regnamespace) AND acl IS DISTINCT FROM initprivs
  GROUP BY 1 ORDER BY 1`;

/** Where a script has granted or revoked on what an extension or PostgreSQL itself brings. */
export async function foreignGrants(session: Session): Promise<Gap[]> {
  const rows = await session.query<{ source: string; example: string }>(CHANGED);
  return rows.map(({ source, example }) => ({
    text: `access to ${example}`,
    reason: `A design holds no access to what the ${source} brings, so no upgrade grants or revokes there. Do that yourself.`,
  }));
}
