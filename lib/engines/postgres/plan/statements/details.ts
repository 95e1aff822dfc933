import type { ColumnDetails, DefinitionDetails } from "../../../../design/details";
import type { SchemaDefinition } from "../../../../schema/schema";
import { quoteName, quoteQualified, quoteText } from "../../../../sql/quote";
import { notNullClause, words } from "../../clauses";
import { sequenceOf } from "../parts/sequence";
import type { Change } from "../steps/change";

const FIRING = { never: "DISABLE", replica: "ENABLE REPLICA", always: "ENABLE ALWAYS" };

export function columnDetailStatements({ table, column, from, to }: Extract<Change, { kind: "setDetails" }>): string[] {
  const name = quoteName(column.name);
  const differs = (detail: keyof ColumnDetails): boolean => from[detail] !== to[detail];
  const clauses = [
    to.storage && `ALTER COLUMN ${name} SET STORAGE ${to.storage.toUpperCase()}`,
    differs("compression") && `ALTER COLUMN ${name} SET COMPRESSION ${to.compression ?? "DEFAULT"}`,
    differs("statistics") && `ALTER COLUMN ${name} SET STATISTICS ${to.statistics ?? -1}`,
    from.notNullName &&
      to.notNullName &&
      `RENAME CONSTRAINT ${quoteName(from.notNullName)} TO ${quoteName(to.notNullName)}`,
    to.notNullNotValid && `ADD ${notNullClause(column)} ${name} NOT VALID`,
    from.notNullNotValid && `ALTER COLUMN ${name} DROP NOT NULL`,
  ];
  const sequence = quoteQualified({ schema: table.schema, name: sequenceOf(column)?.name ?? "" });
  return [
    ...clauses.flatMap((clause) => (clause ? `ALTER TABLE ${quoteQualified(table)} ${clause}` : [])),
    ...(differs("sequenceComment")
      ? [`COMMENT ON SEQUENCE ${sequence} IS ${to.sequenceComment ? quoteText(to.sequenceComment) : "NULL"}`]
      : []),
  ];
}

export function definitionDetailStatements(
  { kind, schema, name, on = name }: SchemaDefinition,
  from: DefinitionDetails = {},
  to: DefinitionDetails = {},
): string[] {
  const isFired = kind === "trigger" || kind === "rule";
  const clauses = [
    isFired &&
      from.firing !== to.firing &&
      words(to.firing ? FIRING[to.firing] : "ENABLE", kind.toUpperCase(), quoteName(name)),
    from.replicaIdentity !== to.replicaIdentity &&
      `REPLICA IDENTITY ${(to.replicaIdentity ?? "default").toUpperCase()}`,
    from.rowSecurity !== to.rowSecurity && `${to.rowSecurity ? "ENABLE" : "DISABLE"} ROW LEVEL SECURITY`,
    from.forceRowSecurity !== to.forceRowSecurity && `${to.forceRowSecurity ? "" : "NO "}FORCE ROW LEVEL SECURITY`,
  ];
  return clauses.flatMap((clause) => (clause ? `ALTER TABLE ${quoteQualified({ schema, name: on })} ${clause}` : []));
}
