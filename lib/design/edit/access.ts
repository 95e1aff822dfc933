import {
  COLUMN_PRIVILEGES,
  type DesignGrant,
  PRIVILEGES_ON,
  type Privilege,
  type Rights,
  type TableAccess,
} from "../access";
import type { Design } from "../design";
import type { ColumnId, Id } from "../id";
import { assign, reviseModel } from "./revise";

export function setRowSecurity(design: Design, modelId: Id, isOn: boolean): Design {
  return reviseModel(design, modelId, (model) => {
    const options = { ...model.options };
    assign(options, isOn ? { rowSecurity: true } : { rowSecurity: undefined, forceRowSecurity: undefined });
    assign(model, { options: filled(options) });
  });
}

/** From then on the design speaks for the role, also where it grants it nothing. */
export function nameRole(design: Design, role: string): Design {
  const roles = design.access?.roles ?? [];
  return roles.includes(role) ? design : { ...design, access: { ...design.access, roles: [...roles, role] } };
}

export function updateTableAccess(
  design: Design,
  modelId: Id,
  change: (access: TableAccess) => Partial<TableAccess>,
): Design {
  const given = design.models.find(({ id }) => id === modelId)?.access ?? {};
  const access = { ...given };
  assign(access, change(given));
  return reviseModel({ ...design, access: design.access ?? {} }, modelId, (model) =>
    assign(model, { access: filled(access) }),
  );
}

/** `revoked` also takes it where default privileges would give it. */
export type Holding = "granted" | "absent" | "revoked";

export function setTablePrivilege(
  design: Design,
  modelId: Id,
  role: string,
  privilege: Privilege,
  holding: Holding,
): Design {
  return updateTableAccess(nameRole(design, role), modelId, (access) =>
    withPrivilege(access, PRIVILEGES_ON.tables, role, privilege, holding),
  );
}

/** To insert into a table, a role has to be able to draw from the sequences of its serial columns. */
export function setSequenceUse(
  design: Design,
  modelId: Id,
  role: string,
  columnIds: ColumnId[],
  isGranted: boolean,
): Design {
  return updateTableAccess(design, modelId, ({ sequences = [] }) => {
    const changed = columnIds.map((columnId) => {
      const given: Rights = sequences.find((one) => one.columnId === columnId) ?? {};
      const entry = { columnId, ...given };
      assign<Rights>(
        entry,
        withPrivilege(given, PRIVILEGES_ON.sequences, role, "USAGE", isGranted ? "granted" : "absent"),
      );
      return entry;
    });
    const others = sequences.filter(({ columnId }) => !columnIds.includes(columnId));
    return { sequences: filled([...others, ...changed.filter((entry) => Object.keys(entry).length > 1)]) };
  });
}

/** Gives the role the privilege on exactly these columns. */
export function setColumnPrivilege(
  design: Design,
  modelId: Id,
  role: string,
  privilege: Privilege,
  columnIds: ColumnId[],
): Design {
  return updateTableAccess(nameRole(design, role), modelId, ({ columns = [] }) => {
    const ids = new Set([...columns.map(({ columnId }) => columnId), ...columnIds]);
    const entries = [...ids].flatMap((columnId) => {
      const given = columns.find((one) => one.columnId === columnId)?.grants;
      const grants = withEntry(given, COLUMN_PRIVILEGES, role, privilege, columnIds.includes(columnId));
      return grants ? { columnId, grants } : [];
    });
    return { columns: filled(entries) };
  });
}

export function withPrivilege(
  rights: Rights,
  known: readonly Privilege[],
  role: string,
  privilege: Privilege,
  holding: Holding,
): Rights {
  return {
    grants: withEntry(rights.grants, known, role, privilege, holding === "granted"),
    revokes: withEntry(rights.revokes, known, role, privilege, holding === "revoked"),
  };
}

export function lists(entries: DesignGrant[] | undefined, role: string, privilege: Privilege): boolean {
  return (
    entries?.some(
      (entry) => entry.role === role && entry.privileges.some((one) => one === "ALL" || one === privilege),
    ) === true
  );
}

function withEntry(
  entries: DesignGrant[] | undefined,
  known: readonly Privilege[],
  role: string,
  privilege: Privilege,
  isListed: boolean,
): DesignGrant[] | undefined {
  if (lists(entries, role, privilege) === isListed) return entries;
  const all = entries ?? [];
  const isTarget = (entry: DesignGrant): boolean => entry.role === role && !(isListed && entry.grantable);
  const changed = (all.some(isTarget) ? all : [...all, { role, privileges: [] }]).map((entry) => {
    if (!isTarget(entry)) return entry;
    return { ...entry, privileges: known.filter((one) => (one === privilege ? isListed : lists([entry], role, one))) };
  });
  return filled(changed.filter(({ privileges }) => privileges.length > 0));
}

function filled<Value extends object>(value: Value): Value | undefined {
  return Object.keys(value).length > 0 ? value : undefined;
}
