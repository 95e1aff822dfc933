import type { Bridge } from "../../../../schema/scaffolding";
import type { QualifiedName } from "../../../../schema/schema";
import { quoteQualified, quoteText } from "../../../../sql/quote";
import { dollarQuoted } from "./dollar-quoted";

/** A new view or sequence gets the owner and grants that `source` has by then, and loses those that default privileges gave it. */
export function copyAccess(made: QualifiedName, source: QualifiedName, columns: Bridge["columns"] = []): string {
  const names = (side: 0 | 1): string => `ARRAY[${columns.map((pair) => quoteText(pair[side])).join(", ")}]::name[]`;
  const who = "CASE grantee WHEN 0 THEN 'PUBLIC' ELSE grantee::regrole::text END";
  return `DO ${dollarQuoted(`
DECLARE made regclass := ${quoteText(quoteQualified(made))}; source regclass := ${quoteText(quoteQualified(source))}; statement text;
BEGIN
  FOR statement IN
    SELECT DISTINCT format('REVOKE ALL ON %s FROM %s', made, ${who})
      FROM pg_class, aclexplode(relacl) WHERE oid = made AND grantee <> relowner
    UNION ALL SELECT format('ALTER TABLE %s OWNER TO %s', made, relowner::regrole) FROM pg_class WHERE oid = source
    UNION ALL SELECT format('GRANT %s%s ON %s TO %s%s', privilege_type, ' (' || quote_ident(shown) || ')', made,
        ${who}, CASE WHEN is_grantable THEN ' WITH GRANT OPTION' END)
      FROM (SELECT NULL, relacl FROM pg_class WHERE oid = source
        UNION ALL SELECT shown, attacl FROM unnest(${names(0)}, ${names(1)}) names (shown, own)
          JOIN pg_attribute ON attrelid = source AND attname = own) lists (shown, list), aclexplode(list)
      WHERE privilege_type IN ('SELECT', 'INSERT', 'UPDATE', 'DELETE', 'USAGE')
  LOOP
    EXECUTE statement;
  END LOOP;
END
`)}`;
}
