import type { ReactElement } from "react";
import { useEditorStore } from "@/components/editor/context";
import { Checkbox } from "@/components/ui";
import { PRIVILEGES_ON, type Privilege, PUBLIC } from "@/lib/design/access";
import type { Definition } from "@/lib/design/definition";
import type { Design } from "@/lib/design/design";
import { lists, nameRole, withPrivilege } from "@/lib/design/edit/access";
import { updateDefinition } from "@/lib/design/edit/definitions";
import { COMMANDS } from "@/lib/design/policy";
import { builtInGrants, classOfKind, defaultsFor, roleOf } from "@/lib/schema/access";
import { cachedCompilation } from "@/lib/schema/compile/cache";
import { isGivenByHost, rolesIn } from "@/lib/schema/who-can";
import { changed, orNothing } from "../forms/form";
import { Flags, Property, Section } from "../forms/layout";

/** Who may use a view, function, sequence, type or schema. */
export function ObjectGrants({
  design,
  definition,
}: {
  design: Design;
  definition: Definition;
}): ReactElement | undefined {
  const { edit } = useEditorStore().getState();
  const { id, kind, schema: home = "public", access = {} } = definition;
  const on = classOfKind(kind);
  if (!on || definition.external) return undefined;
  const { schema } = cachedCompilation(design);
  const given = [
    ...builtInGrants(on),
    ...defaultsFor(schema.defaultPrivileges, on, home).flatMap(({ granted = [] }) => granted),
  ];
  const box = (role: string, privilege: Privilege): ReactElement => {
    const isGiven =
      given.some((grant) => roleOf(grant) === role && grant.privilege === privilege) ||
      (on !== "schemas" && on !== "types" && isGivenByHost(schema, home, role));
    const set = (isOn: boolean): void =>
      edit("Change a grant", (current) => {
        const rights = withPrivilege(
          access,
          PRIVILEGES_ON[on],
          role,
          privilege,
          isOn ? "granted" : isGiven ? "revoked" : "absent",
        );
        return updateDefinition(nameRole(current, role), id, { access: orNothing(changed(access, rights)) });
      });
    const isHeld = lists(access.grants, role, privilege) || (isGiven && !lists(access.revokes, role, privilege));
    return <Checkbox key={privilege} label={privilege.toLowerCase()} checked={isHeld} onChange={set} />;
  };
  return (
    <Section title="Access">
      {[...new Set([PUBLIC, ...rolesIn(design, schema)])].map((role) => (
        <fieldset key={role} aria-label={role} className="min-w-0">
          <Property label={role === PUBLIC ? "every role" : role}>
            <div className="pt-1">
              <Flags>{(on === "tables" ? COMMANDS : PRIVILEGES_ON[on]).map((privilege) => box(role, privilege))}</Flags>
            </div>
          </Property>
        </fieldset>
      ))}
    </Section>
  );
}
