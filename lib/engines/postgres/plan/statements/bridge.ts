import type { QualifiedName } from "../../../../schema/schema";
import { quoteName, quoteQualified, quoteText } from "../../../../sql/quote";
import { markOf, standsIn, storedName } from "../../bridge-mark";
import { words } from "../../clauses";
import type { Bridging } from "../steps/change";
import { copyAccess } from "./copy-access";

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
        copyAccess(bridge.view, stored, bridge.columns),
      ];
    }),
  ];
}
