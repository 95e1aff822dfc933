import type { Design } from "../../../../design/design";
import { nameKey, type Schema, type Table } from "../../../../schema/schema";
import { quoteQualified } from "../../../../sql/quote";
import type { Claims } from "./claims";

/**
 * Tables keep the settings on which the design has no word: their replica identity, and the row security that the
 * server's event trigger gave them. It adds to `stated` the row security that the design does ask for.
 */
export function withUnstatedSettings(
  design: Design,
  wanted: Schema,
  live: Schema,
  earlier: Claims,
  stated: Claims,
): Schema {
  const isSecured = live.server?.securesNewTables === true;
  const telling = new Map(
    live.tables.flatMap((table) => (table.replicaIdentity || isSecured ? [[nameKey(table), table]] : [])),
  );
  const settle = (table: Table): Table => {
    if (isSecured && table.rowSecurity) stated.add("rowSecurity", quoteQualified(table));
    const had = telling.get(nameKey(table));
    if (!had) return table;
    // A join table has no place for a replica identity.
    const isStated = design.exact && !table.origin?.memberId;
    const keepsSecurity = isSecured && !earlier.has("rowSecurity", quoteQualified(table));
    return {
      ...table,
      replicaIdentity: table.replicaIdentity ?? (isStated ? undefined : had.replicaIdentity),
      rowSecurity: table.rowSecurity ?? (keepsSecurity ? had.rowSecurity : undefined),
    };
  };
  return { ...wanted, tables: wanted.tables.map(settle) };
}
