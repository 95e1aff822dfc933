import { roleOf } from "../../../../schema/access";
import type { Access, Column, DefaultPrivileges, DefinitionColumn, Grant, Schema } from "../../../../schema/schema";
import type { Undo } from "../../journal/entry";
import { findDefaults } from "../../journal/undo";
import { withSequenceAccess } from "../../plan/parts/securables";
import { sequenceOf } from "../../plan/parts/sequence";

/** A table, an enum or a definition. */
export interface Guarded {
  access?: Access;
  columns?: (Column | DefinitionColumn)[];
}

type RoleTest = (role: string) => boolean;

/** The object, in which the chosen roles hold what they do in `other`: on the whole, on each column, and on its sequence. */
export function withGrantsOf<Item extends Guarded>(item: Item, other: Guarded, isChosen: RoleTest): Item {
  const own = item.columns ?? [];
  // A definition lists only those of its columns that have something of their own.
  const unlisted =
    "sql" in item ? (other.columns ?? []).filter(({ name }) => own.every((one) => one.name !== name)) : [];
  const columns = [...own, ...unlisted.map(({ name }): DefinitionColumn => ({ name }))].map((column) => {
    const had = other.columns?.find(({ name }) => name === column.name);
    const grants = mixed(column.grants, had?.grants, isChosen);
    const [sequence, former] = [column, had].map((one) => sequenceOf((one ?? {}) as Partial<Column>));
    const access = mixedAccess(sequence?.access, former?.access, isChosen);
    return sequence ? withSequenceAccess({ ...(column as Column), grants }, access) : { ...column, grants };
  });
  return { ...item, access: mixedAccess(item.access, other.access, isChosen), ...(columns.length > 0 && { columns }) };
}

export function withOwnerOf<Item extends Guarded>(item: Item, other: Guarded): Item {
  return { ...item, access: { ...item.access, owner: other.access?.owner } };
}

/** The default privileges that an entry changed, with the roles concerned as they were. */
export function defaultsBefore(live: Schema, { defaults = [] }: Undo): DefaultPrivileges[] | undefined {
  const wanted: DefaultPrivileges[] = [];
  for (const { was, roles } of defaults) {
    const listed = findDefaults(wanted, was);
    const now = listed ?? findDefaults(live.defaultPrivileges, was);
    const { granted, revoked } = mixedAccess(now, was, (role) => roles.includes(role)) ?? {};
    wanted.splice(listed ? wanted.indexOf(listed) : wanted.length, 1, { ...was, granted, revoked });
  }
  return wanted.length > 0 ? wanted : undefined;
}

function mixedAccess(own: Access | undefined, other: Access | undefined, isChosen: RoleTest): Access | undefined {
  const [granted, revoked] = [
    mixed(own?.granted, other?.granted, isChosen),
    mixed(own?.revoked, other?.revoked, isChosen),
  ];
  return (own ?? granted ?? revoked) && { owner: own?.owner, granted, revoked };
}

function mixed(own: Grant[] = [], other: Grant[] = [], isChosen: RoleTest): Grant[] | undefined {
  const grants = [
    ...own.filter((grant) => !isChosen(roleOf(grant))),
    ...other.filter((grant) => isChosen(roleOf(grant))),
  ];
  return grants.length > 0 ? grants : undefined;
}
