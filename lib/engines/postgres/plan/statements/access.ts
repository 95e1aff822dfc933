import type { Access, Column, Grant, QualifiedName } from "../../../../schema/schema";
import { quoteName, quoteQualified } from "../../../../sql/quote";
import { sequenceOf } from "../parts/sequence";
/** Gives something new its owner and grants. `target` is what follows ALTER, and `granted` what follows ON. */
export function accessStatements(access: Access | undefined, target: string, granted = target): string[] {
  if (!access) return [];
  return [`ALTER ${target} OWNER TO ${quoteName(access.owner)}`, ...grantStatements(access, granted)];
}

export function grantStatements(
  { revoked = [], granted = [] }: Omit<Access, "owner">,
  target: string,
  column?: string,
): string[] {
  const what = ({ privilege }: Grant): string =>
    column === undefined ? privilege : `${privilege} (${quoteName(column)})`;
  const who = ({ role }: Grant): string => (role === null ? "PUBLIC" : quoteName(role));
  return [
    ...revoked.map((grant) => `REVOKE ${what(grant)} ON ${target} FROM ${who(grant)}`),
    ...granted.map(
      (grant) => `GRANT ${what(grant)} ON ${target} TO ${who(grant)}${grant.grantable ? " WITH GRANT OPTION" : ""}`,
    ),
  ];
}

/** The grants on a new column, and on its sequence. */
export function columnAccess(table: QualifiedName, column: Pick<Column, "name" | "grants" | "generation">): string[] {
  const sequence = sequenceOf(column);
  const name = sequence && quoteQualified({ schema: table.schema, name: sequence.name });
  return [
    ...grantStatements({ granted: column.grants }, `TABLE ${quoteQualified(table)}`, column.name),
    ...grantStatements(sequence?.access ?? {}, `SEQUENCE ${name}`),
  ];
}
