import { definitionKey } from "../../../../design/definition";
import { roleOf } from "../../../../schema/access";
import {
  type Column,
  type DefaultPrivileges,
  displayName,
  type EnumType,
  type Grant,
  type SchemaDefinition,
  type Table,
} from "../../../../schema/schema";
import { quoteName, quoteQualified } from "../../../../sql/quote";
import { columnLabel, nameDefinition, tableLabel } from "../../../../upgrade/names";

/** What privileges can be granted on. */
export type Secured =
  | { kind: "table"; table: Table }
  /** The one that the column owns. */
  | { kind: "sequence"; table: Table; column: Column }
  | { kind: "enum"; enum: EnumType }
  | { kind: "definition"; definition: SchemaDefinition }
  | { kind: "defaults"; defaults: DefaultPrivileges };

/** On the whole object, or on one of its columns. */
export type PlacedGrant = Grant & { column?: string };

export interface SetAccess {
  kind: "setAccess";
  on: Secured;
  /** Default privileges of the connected role. Their SQL names no role, so that it holds for whoever runs it. */
  isOwn?: true;
  edit:
    | { kind: "owner"; from?: string; to: string }
    | { kind: "grant"; grants: PlacedGrant[] }
    /** `options` lose only their grant option. `kept` are on columns: PostgreSQL takes those along with the table's. */
    | { kind: "revoke"; grants: PlacedGrant[]; options: PlacedGrant[]; kept: PlacedGrant[] };
}

/** Equal for the same object in two schemas. Step ids and the journal hold it. */
export function securedKey(on: Secured): string {
  switch (on.kind) {
    case "table":
      return `table ${quoteQualified(on.table)}`;
    case "sequence":
      return `sequence ${quoteQualified(on.table)}.${quoteName(on.column.name)}`;
    case "enum":
      return `enum ${quoteQualified(on.enum)}`;
    case "definition":
      return definitionKey(on.definition);
    case "defaults":
      return JSON.stringify([on.defaults.on, on.defaults.creator, on.defaults.schema]);
  }
}

export function summarizeAccess({ on, edit, isOwn }: SetAccess): string {
  const name = nameSecured(
    isOwn && on.kind === "defaults" ? { ...on, defaults: { ...on.defaults, creator: undefined } } : on,
  );
  if (edit.kind === "owner") return `Make ${edit.to} the owner of ${name}`;
  if (edit.kind === "grant") return `Grant access to ${name} to ${nameRoles(edit.grants)}`;
  return `Revoke access to ${name} from ${nameRoles([...edit.grants, ...edit.options])}`;
}

function nameRoles(grants: Grant[]): string {
  return [...new Set(grants.map(roleOf))].join(", ");
}

export function nameSecured(on: Secured): string {
  switch (on.kind) {
    case "table":
      return tableLabel(on.table);
    case "sequence":
      return `the sequence of ${columnLabel(on.table, on.column)}`;
    case "enum":
      return `enum ${displayName(on.enum)}`;
    case "definition":
      return nameDefinition(on.definition);
    case "defaults": {
      const { on: objects, creator, schema } = on.defaults;
      return `${creator === undefined ? "" : `${creator}'s `}future ${objects}${schema === undefined ? "" : ` in ${schema}`}`;
    }
  }
}
