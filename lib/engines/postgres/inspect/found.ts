import type { DefinitionKind, DefinitionName } from "../../../design/definition";
import type { DefinitionDetails } from "../../../design/details";
import type { DefinitionColumn, QualifiedName, SchemaDefinition } from "../../../schema/schema";
import type { ObjectAddress, Oid } from "./catalog";

/** A definition as it is read, before its comment, its privileges and what it uses are known. */
export interface Found {
  address: ObjectAddress;
  name: DefinitionName;
  sql: string;
  /** What the server keeps apart and the definition includes, such as a view's rule or a domain's checks. */
  parts?: ObjectAddress[];
  columns?: DefinitionColumn[];
  details?: DefinitionDetails;
  rule?: SchemaDefinition["rule"];
  usedBy?: SchemaDefinition["usedBy"];
  restore?: string[];
  implied?: boolean;
}

export function definitionName(
  kind: DefinitionKind,
  { schema, name }: { schema?: string; name: string },
  details: Pick<DefinitionName, "on" | "arguments"> = {},
): DefinitionName {
  return { kind, ...(schema !== undefined && schema !== "public" && { schema }), name, ...details };
}

export function foundRelation(kind: DefinitionKind, relation: QualifiedName & { oid: Oid }, sql: string): Found {
  return { address: `pg_class:${relation.oid}`, name: definitionName(kind, relation), sql };
}

export function oidOf(address: ObjectAddress): Oid {
  return address.slice(address.indexOf(":") + 1);
}
