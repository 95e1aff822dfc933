import { PRIVILEGES_ON } from "../../../../design/access";
import type { Access, Column, Grant, QualifiedName } from "../../../../schema/schema";
import { quoteName, quoteQualified } from "../../../../sql/quote";
import { words } from "../../clauses";
import { sequenceOf } from "../parts/sequence";

/** Gives something new its owner and grants. `target` is what follows ALTER, and `granted` what follows ON. */
export function accessStatements(access: Access | undefined, target: string, granted = target): string[] {
  if (!access) return [];
  const owner = access.owner === undefined ? [] : [`ALTER ${target} OWNER TO ${quoteName(access.owner)}`];
  return [...owner, ...grantStatements(access, granted)];
}

function grantStatements({ revoked = [], granted = [] }: Access, target: string): string[] {
  return [...privilegeStatements("REVOKE", revoked, target), ...privilegeStatements("GRANT", granted, target)];
}

/** One statement for each role. */
export function privilegeStatements(
  verb: "GRANT" | "REVOKE" | "REVOKE GRANT OPTION FOR",
  grants: readonly (Grant & { column?: string })[],
  target: string,
): string[] {
  const lists = new Map<string, string[]>();
  for (const { role, privilege, grantable, column } of grants) {
    const who = role === null ? "PUBLIC" : quoteName(role);
    const end = verb === "GRANT" ? words("TO", who, grantable && "WITH GRANT OPTION") : `FROM ${who}`;
    lists.set(end, [...(lists.get(end) ?? []), words(privilege, column !== undefined && `(${quoteName(column)})`)]);
  }
  // Servers before 17 know ALL, but not MAINTAIN.
  const isAll = (list: string[]): boolean => PRIVILEGES_ON.tables.every((privilege) => list.includes(privilege));
  const onColumns = (list: string[]): string[] => list.filter((privilege) => privilege.includes("("));
  return [...lists].flatMap(([end, list]) =>
    (isAll(list) ? [["ALL"], onColumns(list)] : [list]).flatMap((part) =>
      part.length > 0 ? `${verb} ${part.join(", ")} ON ${target} ${end}` : [],
    ),
  );
}

/** The grants on a new column, and on its sequence. */
export function columnAccess(table: QualifiedName, column: Pick<Column, "name" | "grants" | "generation">): string[] {
  const sequence = sequenceOf(column);
  const name = sequence && quoteQualified({ schema: table.schema, name: sequence.name });
  const grants = (column.grants ?? []).map((grant) => ({ ...grant, column: column.name }));
  return [
    ...privilegeStatements("GRANT", grants, `TABLE ${quoteQualified(table)}`),
    ...grantStatements(sequence?.access ?? {}, `SEQUENCE ${name}`),
  ];
}
