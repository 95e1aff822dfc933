import { type ReactElement, useState } from "react";
import { useEditorStore } from "@/components/editor/context";
import { Checkbox, classes, Input } from "@/components/ui";
import { PUBLIC } from "@/lib/design/access";
import type { Design } from "@/lib/design/design";
import { lists, nameRole, setColumnPrivilege, setSequenceUse, setTablePrivilege } from "@/lib/design/edit/access";
import { COMMANDS, type Command } from "@/lib/design/policy";
import { cachedCompilation } from "@/lib/schema/compile/cache";
import { type Reach, reachOf, rolesIn } from "@/lib/schema/who-can";
import { ColumnList } from "../forms/choices";
import { Flags, Hint, Property, Subform } from "../forms/layout";
import type { TableProps } from "./table-props";

const VERBS: Record<Command, string> = { SELECT: "Read", INSERT: "Add", UPDATE: "Change", DELETE: "Delete" };
const ROWS: Record<Reach["rows"], string> = { all: "all rows", policy: "by policy", none: "no rows" };
const SOURCES: Record<NonNullable<Reach["source"]>, string> = {
  grant: "Granted on this table",
  columns: "Granted on some columns",
  public: "Granted to every role",
  defaults: "Given by default privileges",
};

/** Which role can do what: a box for the privilege, and under it the rows that row security leaves. */
export function RoleTable({ design, model, table }: TableProps): ReactElement {
  const { edit } = useEditorStore().getState();
  const [typed, setTyped] = useState("");
  const { schema } = cachedCompilation(design);
  const roles = rolesIn(design, schema);
  const set = (role: string, command: Command, isGranted: boolean): void => {
    const serialIds = table.columns.flatMap(
      ({ generation, origin }) => (generation?.kind === "serial" && origin?.id) || [],
    );
    const isGiven = reachOf(design, schema, { ...table, access: undefined }, role, command).source === "defaults";
    edit("Change a grant", (current): Design => {
      const holding = isGranted ? "granted" : isGiven ? "revoked" : "absent";
      const whole = setTablePrivilege(current, model.id, role, command, holding);
      const changed = isGranted ? whole : setColumnPrivilege(whole, model.id, role, command, []);
      return command === "INSERT" ? setSequenceUse(changed, model.id, role, serialIds, isGranted) : changed;
    });
  };
  const cell = (role: string, command: Command): ReactElement => {
    const { source, rows } = reachOf(design, schema, table, role, command);
    return (
      <td key={command} title={source && SOURCES[source]} className="py-0.5 text-center align-top">
        <Checkbox
          className="gap-0!"
          label={<span className="sr-only">{`${role}: ${VERBS[command]}`}</span>}
          checked={source !== undefined}
          disabled={source === "public"}
          onChange={(isGranted) => set(role, command, isGranted)}
        />
        <span
          className={classes(
            "-mt-1.5 block h-3.5 text-[10px] leading-3.5",
            rows === "none" ? "text-warning" : "text-muted",
          )}
        >
          {source && (source === "columns" && rows !== "none" ? "columns" : ROWS[rows])}
        </span>
      </td>
    );
  };
  return (
    <>
      {roles.length > 0 && (
        <table aria-label="Who can do what" className="mt-1.5 w-full table-fixed">
          <thead>
            <tr className="text-muted text-xs *:font-normal">
              <th className="text-left">Role</th>
              {COMMANDS.map((command) => (
                <th key={command} className="w-13">
                  {VERBS[command]}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {roles.map((role) => (
              <tr key={role} className="border-t">
                <th scope="row" title={role} className="truncate text-left font-normal">
                  {role === PUBLIC ? "every role" : role}
                </th>
                {COMMANDS.map((command) => cell(role, command))}
              </tr>
            ))}
          </tbody>
        </table>
      )}
      <Input
        aria-label="Add a role"
        placeholder="Add a role, or public for all"
        className="border-dashed"
        data-untouched={typed === "" ? "" : undefined}
        value={typed}
        onChange={({ target }) => setTyped(target.value)}
        onKeyDown={({ key, nativeEvent }) => {
          const role = /^public$/i.test(typed.trim()) ? PUBLIC : typed.trim();
          if (key !== "Enter" || nativeEvent.isComposing || role === "") return;
          edit("Add a role", (current) => nameRole(current, role));
          setTyped("");
        }}
      />
      <Hint>
        {roles.length === 0
          ? "The design names no role, so an upgrade changes no grant."
          : "The table's owner needs no grant."}
      </Hint>
    </>
  );
}

export function RoleDetails({ design, model }: TableProps): ReactElement[] {
  const { edit } = useEditorStore().getState();
  const { grants, columns = [] } = model.access ?? {};
  return rolesIn(design, cachedCompilation(design).schema).map((role) => (
    <Subform key={role} name={role}>
      {(["SELECT", "INSERT", "UPDATE"] as const).map((command) => (
        <Property key={command} label={`${VERBS[command]} only`}>
          <ColumnList
            label="Add a column"
            modelId={model.id}
            ids={columns.flatMap((column) => (lists(column.grants, role, command) ? column.columnId : []))}
            onChange={(ids = []) =>
              edit("Change a grant", (current) =>
                // A grant on the whole table would make that on its columns idle.
                setColumnPrivilege(
                  setTablePrivilege(current, model.id, role, command, "revoked"),
                  model.id,
                  role,
                  command,
                  ids,
                ),
              )
            }
          />
        </Property>
      ))}
      <Flags>
        {(["TRUNCATE", "REFERENCES", "TRIGGER"] as const).map((privilege) => (
          <Checkbox
            key={privilege}
            label={privilege.toLowerCase()}
            checked={lists(grants, role, privilege)}
            onChange={(isOn) =>
              edit("Change a grant", (current) =>
                setTablePrivilege(current, model.id, role, privilege, isOn ? "granted" : "revoked"),
              )
            }
          />
        ))}
      </Flags>
    </Subform>
  ));
}
