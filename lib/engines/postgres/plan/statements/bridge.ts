import type { Bridge, QualifiedName } from "../../../../schema/schema";
import { quoteName, quoteQualified, quoteText } from "../../../../sql/quote";
import { markOf, standsIn, storedName } from "../../bridge-mark";
import { words } from "../../clauses";
import type { Bridging } from "../steps/change";
import { dollarQuoted } from "./dollar-quoted";

/** PostgreSQL writes through a view of plain columns by itself, with the table's defaults, triggers and rules. */
export function bridgeStatements({ kind, table, bridges, isInvoker }: Bridging): string[] {
  const stored = storedName(bridges, table);
  const rename = (from: QualifiedName, to: QualifiedName): string[] =>
    bridges.some(standsIn) ? [`ALTER TABLE ${quoteQualified(from)} RENAME TO ${quoteName(to.name)}`] : [];
  if (kind === "dropBridge")
    return [...bridges.map(({ view }) => `DROP VIEW ${quoteQualified(view)}`), ...rename(stored, table)];
  return [
    ...rename(table, stored),
    ...bridges.flatMap((bridge) => {
      const view = quoteQualified(bridge.view);
      const list = bridge.columns.map(([shown, own]) =>
        words(quoteName(own), own !== shown && `AS ${quoteName(shown)}`),
      );
      return [
        words(
          `CREATE VIEW ${view}`,
          isInvoker && "WITH (security_invoker = true)",
          `AS SELECT ${list.join(", ")} FROM ${quoteQualified(stored)}`,
        ),
        `COMMENT ON VIEW ${view} IS ${quoteText(markOf(bridge))}`,
        copyAccess(bridge, stored),
      ];
    }),
  ];
}

/** The view gets the owner and grants that the table has by then, and loses those that default privileges gave it. */
function copyAccess({ view, columns }: Bridge, table: QualifiedName): string {
  const names = (side: 0 | 1): string => `ARRAY[${columns.map((pair) => quoteText(pair[side])).join(", ")}]::name[]`;
  const who = "CASE grantee WHEN 0 THEN 'PUBLIC' ELSE grantee::regrole::text END";
  return `DO ${dollarQuoted(`
DECLARE bridge regclass := ${quoteText(quoteQualified(view))}; source regclass := ${quoteText(quoteQualified(table))}; statement text;
BEGIN
  FOR statement IN
    SELECT DISTINCT format('REVOKE ALL ON %s FROM %s', bridge, ${who})
      FROM pg_class, aclexplode(relacl) WHERE oid = bridge AND grantee <> relowner
    UNION ALL SELECT format('ALTER VIEW %s OWNER TO %s', bridge, relowner::regrole) FROM pg_class WHERE oid = source
    UNION ALL SELECT format('GRANT %s%s ON %s TO %s', privilege_type, ' (' || quote_ident(shown) || ')', bridge, ${who})
      FROM (SELECT NULL, relacl FROM pg_class WHERE oid = source
        UNION ALL SELECT shown, attacl FROM unnest(${names(0)}, ${names(1)}) names (shown, own)
          JOIN pg_attribute ON attrelid = source AND attname = own) lists (shown, list), aclexplode(list)
      WHERE privilege_type IN ('SELECT', 'INSERT', 'UPDATE', 'DELETE')
  LOOP
    EXECUTE statement;
  END LOOP;
END
`)}`;
}
