import { Plus, Trash2 } from "lucide-react";
import { type ReactElement, useState } from "react";
import { requestDeletion } from "@/components/commands/deletion";
import { useEditorStore } from "@/components/editor/context";
import { useProblems } from "@/components/editor/problems";
import { Button, classes, IconButton } from "@/components/ui";
import { rewriteDefinition } from "@/lib/design/edit/definitions";
import { newId } from "@/lib/design/id";
import { policiesOn, readPolicy } from "@/lib/design/policy";
import { addPolicy, type PolicyPreset } from "@/lib/schema/policy-presets";
import { ProblemNotices } from "../forms/problem-notices";
import { isFilled, TextEdit } from "../forms/text-edit";
import type { TableProps } from "./table-props";

export function PolicyList({ design, model, table }: TableProps): ReactElement {
  const store = useEditorStore();
  const problems = useProblems();
  const [openId, setOpenId] = useState<string>();
  const policies = policiesOn(design.definitions, table);
  const add = (preset: PolicyPreset): void => {
    const ids = { policy: newId(), field: newId() };
    store.getState().edit("Add a policy", (current) => addPolicy(current, model.id, preset, ids));
    setOpenId(ids.policy);
  };
  const preset = (kind: PolicyPreset, name: string, label: string): ReactElement | false =>
    !model.external &&
    !policies.some((policy) => policy.name === name) && (
      <Button size="small" onClick={() => add(kind)}>
        {label}
      </Button>
    );
  return (
    <>
      <ul aria-label="Policies" className="empty:hidden">
        {policies.map(({ id, name, sql }) => {
          const { command, roles, isRestrictive } = readPolicy({ sql });
          const isOpen = id === openId;
          const detail = `${isRestrictive ? "narrows " : ""}${command.toLowerCase()} · ${roles.join(", ")}`;
          return (
            <li
              key={id}
              className={classes("-mx-2 rounded-lg border", isOpen ? "my-1 border-accent" : "border-transparent")}
            >
              <div className="flex items-center">
                <button
                  type="button"
                  title={`${name} ${detail}`}
                  aria-expanded={isOpen}
                  className="flex h-7.5 min-w-0 flex-1 items-center gap-1.5 rounded-md px-2 text-left -outline-offset-2 hover:bg-hover"
                  onClick={() => setOpenId(isOpen ? undefined : id)}
                >
                  <span className="truncate">{name}</span>
                  <span className="ml-auto max-w-[55%] shrink-0 truncate pl-2 font-mono text-[11px] text-muted">
                    {detail}
                  </span>
                </button>
                {isOpen && (
                  <IconButton icon={Trash2} label="Delete the policy" onClick={() => requestDeletion(store, [id])} />
                )}
              </div>
              {isOpen && (
                <div className="grid grid-cols-1 gap-1.5 px-2 pb-2">
                  <ProblemNotices problems={problems.filter(({ definitionId }) => definitionId === id)} />
                  <TextEdit
                    sql={{ kind: "statement" }}
                    label="Policy"
                    rows={4}
                    value={sql}
                    accepts={isFilled}
                    apply={(current, text) => rewriteDefinition(current, id, text)}
                  />
                </div>
              )}
            </li>
          );
        })}
      </ul>
      <div className="flex flex-wrap gap-1.5">
        {preset("ownRows", "own_rows", "Own rows only")}
        {preset("tenant", "tenant_isolation", "Tenant isolation")}
        <Button size="small" icon={Plus} aria-label="Add a policy" onClick={() => add("blank")}>
          Policy
        </Button>
      </div>
    </>
  );
}
