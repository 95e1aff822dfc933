import type { EnumType } from "../../../schema/schema";
import { sparse } from "../../../schema/sparse";
import type { Catalog, Oid } from "./catalog";
import type { Privileges } from "./privileges";

export async function readEnums(catalog: Catalog, privileges: Privileges): Promise<Map<Oid, EnumType>> {
  const rows = await catalog.rows<{ oid: Oid; schema: Oid; name: string; labels: string[] }>(
    `SELECT oid, typnamespace AS schema, typname AS name,
       ARRAY(SELECT enumlabel FROM pg_enum WHERE enumtypid = pg_type.oid ORDER BY enumsortorder) AS labels
     FROM pg_type WHERE typtype = 'e' AND ${catalog.inSchemas("typnamespace")}`,
  );
  const own = rows.filter(({ oid }) => !catalog.extensionOf.has(`pg_type:${oid}`));
  return new Map(
    own.map(({ oid, schema, name, labels }) => [
      oid,
      {
        schema: catalog.schemas.get(schema) ?? "public",
        name,
        labels: labels.map((label) => ({ name: label })),
        ...sparse({ comment: catalog.commentOn(`pg_type:${oid}`), access: privileges.accessTo(`pg_type:${oid}`) }),
      },
    ]),
  );
}
