import { enumTypeSql } from "../../../design/field-type";
import { displayName, findByName, nameKey, type QualifiedName } from "../../../schema/schema";
import { quoteName, quoteQualified } from "../../../sql/quote";
import type { Session } from "../connect/database";
import type { Diff } from "../plan/diff";
import { sequenceOf } from "../plan/diff/tables/generation";
import { alterTable } from "../plan/statements/statements";
import { uniqueColumnsOf } from "../plan/steps/keys";
import { hasIndex, type Obstacle, type Step } from "../plan/steps/step";

/** What a design does not tell of an object, as statements. `$1` is its kind, `$2` its name now and `$3` its name then. */
const GRANTS = `WITH target (owner, held, usual, relation) AS (
    SELECT typowner, typacl, acldefault('T', typowner), NULL::oid FROM pg_type WHERE $1 = 'TYPE' AND oid = to_regtype($2)
    UNION ALL SELECT relowner, relacl, acldefault(CASE relkind WHEN 'S' THEN 's' ELSE 'r' END::"char", relowner), oid
    FROM pg_class WHERE $1 <> 'TYPE' AND oid = to_regclass($2)
  ), held AS (SELECT grantee, privilege_type, is_grantable FROM target, aclexplode(coalesce(held, usual))
  ), usual AS (SELECT grantee, privilege_type, is_grantable FROM target, aclexplode(usual)
  ), difference (place, form, grantee, privilege, is_grantable) AS (
    SELECT 1, 'REVOKE %s ON %s %s FROM %s', * FROM (TABLE usual EXCEPT TABLE held) revoked
    UNION ALL SELECT 2, 'GRANT %s ON %s %s TO %s%s', * FROM (TABLE held EXCEPT TABLE usual) granted
    UNION ALL SELECT 3, 'GRANT %s ON %s %s TO %s%s', grantee, format('%s (%I)', privilege_type, attname), is_grantable
    FROM target JOIN pg_attribute ON attrelid = relation AND NOT attisdropped, aclexplode(attacl)
  )
  SELECT 0 AS place, format('ALTER %s %s OWNER TO %I', $1::text, $3::text, pg_get_userbyid(owner)) AS sql
  FROM target WHERE pg_get_userbyid(owner) <> current_user AND $1 <> 'SEQUENCE'
  UNION ALL SELECT place, format(form, privilege, $1, $3, coalesce(quote_ident(pg_get_userbyid(nullif(grantee, 0))), 'PUBLIC'),
    CASE WHEN is_grantable THEN ' WITH GRANT OPTION' END) FROM difference
  ORDER BY place, sql`;

const MARKED = `SELECT nspname AS schema, relname AS name, indisreplident AS "isIdentity", indisclustered AS "isClustered"
  FROM pg_index JOIN pg_class ON pg_class.oid = indexrelid JOIN pg_namespace ON pg_namespace.oid = relnamespace
  WHERE indisreplident OR indisclustered`;

/** Notes on each step the owner and grants of the enum that it makes anew, or of the table that it drops. */
export async function carryGrants(session: Session, { alignment, pairs }: Diff, steps: Step[]): Promise<void> {
  const grantsOf = async (kind: "TYPE" | "TABLE" | "SEQUENCE", now: string, then = now): Promise<string[]> =>
    (await session.query<{ sql: string }>(GRANTS, [kind, now, then])).map(({ sql }) => sql);
  for (const { change } of steps) {
    const old = change.kind === "createEnum" && change.replaces && findByName(alignment.schema.enums, change.enum);
    if (old) change.grants = await grantsOf("TYPE", enumTypeSql(alignment.source(old)), enumTypeSql(change.enum));
    const table = change.kind === "dropTable" && pairs.get(nameKey(change.table))?.original;
    if (!table) continue;
    change.grants = await grantsOf("TABLE", quoteQualified(table));
    for (const { name } of table.columns.flatMap((column) => sequenceOf(column) ?? []))
      change.grants.push(...(await grantsOf("SEQUENCE", quoteQualified({ schema: table.schema, name }))));
  }
}

/** An index that takes the place of another takes its marks. A published table that loses its replica identity refuses every UPDATE. */
export async function carryMarks(session: Session, { pairs }: Diff, steps: Step[]): Promise<Obstacle[]> {
  const swaps = steps.flatMap((step) =>
    [...step.partners].flatMap(({ change: old }) =>
      step.change.kind === "addRule" && old.kind === "dropRule" && hasIndex(old.rule)
        ? [{ step, change: step.change, old }]
        : [],
    ),
  );
  if (swaps.length === 0) return [];
  const marked = await session.query<QualifiedName & { isIdentity: boolean; isClustered: boolean }>(MARKED);
  return swaps.flatMap(({ step, change, old }): Obstacle[] => {
    const { table, rule } = change;
    const { schema } = pairs.get(nameKey(table))?.original ?? table;
    const had = marked.find((index) => index.schema === schema && index.name === old.rule.name);
    if (!had) return [];
    const canCluster = hasIndex(rule) && !(rule.kind === "index" && (rule.where || (rule.method ?? "gist") !== "gist"));
    const canIdentify =
      !("deferrable" in rule && rule.deferrable) &&
      uniqueColumnsOf(rule)?.every((name) => table.columns.some((column) => column.name === name && column.notNull));
    change.marks = [
      ...(had.isClustered && canCluster ? ["CLUSTER ON"] : []),
      ...(had.isIdentity && canIdentify ? ["REPLICA IDENTITY USING INDEX"] : []),
    ].map((mark) => alterTable(table, `${mark} ${quoteName(rule.name)}`));
    if (!had.isIdentity || canIdentify) return [];
    const message = `${old.rule.name} is the replica identity of ${displayName(table)}, and the index that replaces it cannot be: that takes a plain unique index on required columns. Give the table another replica identity first.`;
    return [{ step, message }];
  });
}
