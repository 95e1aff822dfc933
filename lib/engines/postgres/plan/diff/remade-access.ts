import { defaultsFor, findGrant } from "../../../../schema/access";
import type { Access, Column, Table } from "../../../../schema/schema";
import { grantsHeld, securable, withSequenceAccess } from "../parts/securables";
import { sequenceOf } from "../parts/sequence";
import type { Secured } from "../steps/access-change";
import type { Change } from "../steps/change";
import type { Comparison } from "./comparison";
import type { Draft } from "./draft";

/** What a change makes, with the access that it gives it. */
export function madeBy(change: Change): Secured[] {
  const sequences = (table: Table, columns: Column[]): Secured[] =>
    columns.flatMap((column): Secured[] => (sequenceOf(column) ? [{ kind: "sequence", table, column }] : []));
  switch (change.kind) {
    case "createTable":
      return [{ kind: "table", table: change.table }, ...sequences(change.table, change.table.columns)];
    case "addColumn":
      return sequences(change.table, [change.column]);
    case "setGeneration":
      return change.from?.kind === change.column.generation?.kind ? [] : sequences(change.table, [change.column]);
    case "createEnum":
      return [{ kind: "enum", enum: change.enum }];
    case "createDefinition":
      return change.inPlace ? [] : [{ kind: "definition", definition: change.definition }];
    default:
      return [];
  }
}

/** To PostgreSQL what is made again or brought back is new, and gets the default privileges. Its step takes them off again. */
export function closeToDefaults({ goal, live }: Comparison, step: Draft): void {
  const all = [...(live.defaultPrivileges ?? []), ...(goal.wanted.defaultPrivileges ?? [])];
  const closed = (on: Secured): Access | undefined => {
    const object = securable(on);
    const { access } = object;
    const defaults = defaultsFor(all, object.objectClass, object.schema);
    if (defaults.length === 0) return access;
    const held = grantsHeld(object);
    const given = defaults.flatMap(({ granted = [] }) => granted).filter(({ role }) => role !== access?.owner);
    const taken = defaults.flatMap(({ revoked = [] }) => revoked);
    const unique = given.filter((grant) => findGrant(given, grant) === grant && !findGrant(access?.revoked, grant));
    return {
      ...access,
      revoked: [...(access?.revoked ?? []), ...unique],
      granted: held.filter((grant) => findGrant(taken, grant) ?? findGrant(access?.granted, grant)),
    };
  };
  const closedColumn = (table: Table, column: Column): Column =>
    sequenceOf(column) ? withSequenceAccess(column, closed({ kind: "sequence", table, column })) : column;

  const { change } = step;
  if (change.kind === "setGeneration" && change.from && madeBy(change).length > 0) {
    // A serial that becomes an identity, or the reverse, gets another sequence.
    const column = withSequenceAccess(change.column, sequenceOf({ generation: change.from })?.access);
    step.change = { ...change, column: closedColumn(change.table, column) };
  } else if (all.length === 0 || (step.role === undefined && !goal.isRevert)) return;
  else if (change.kind === "createTable") {
    const { table } = change;
    const columns = table.columns.map((column) => closedColumn(table, column));
    step.change = { ...change, table: { ...table, columns, access: closed({ kind: "table", table }) } };
  } else if (change.kind === "addColumn" || change.kind === "setGeneration")
    step.change = { ...change, column: closedColumn(change.table, change.column) };
  else if (change.kind === "createEnum")
    step.change = { ...change, enum: { ...change.enum, access: closed({ kind: "enum", enum: change.enum }) } };
  else if (change.kind === "createDefinition") {
    const { definition } = change;
    step.change = { ...change, definition: { ...definition, access: closed({ kind: "definition", definition }) } };
  }
}
