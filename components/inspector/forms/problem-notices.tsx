import type { ReactNode } from "react";
import { useEditorStore } from "@/components/editor/context";
import { Button, Notice } from "@/components/ui";
import type { Problem } from "@/lib/schema/problems";

export function ProblemNotices({ problems }: { problems: Problem[] }): ReactNode {
  const { edit } = useEditorStore().getState();
  return problems
    .filter(({ isInSql }) => !isInSql)
    .map(({ severity, message, fix }) => (
      <Notice
        key={message}
        tone={severity === "error" ? "danger" : "warning"}
        className="text-xs"
        action={
          fix && (
            <Button size="small" className="max-w-full" onClick={() => edit(fix.label, fix.edit)}>
              <span className="truncate">{fix.label}</span>
            </Button>
          )
        }
      >
        {message}
      </Notice>
    ));
}
