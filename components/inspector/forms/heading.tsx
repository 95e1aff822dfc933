import { Trash2 } from "lucide-react";
import type { ReactElement, ReactNode } from "react";
import { requestDeletion } from "@/components/commands/deletion";
import { useEditorStore } from "@/components/editor/context";
import { useProblems } from "@/components/editor/problems";
import { IconButton } from "@/components/ui";
import type { Id } from "@/lib/design/id";
import { itemIdOf } from "@/lib/design/place";
import { ProblemNotices } from "./problem-notices";

interface HeadingProps {
  noun: string;
  /** Left out for the design itself. */
  id?: Id;
  tools?: ReactNode;
  children?: ReactNode;
}

/** The top of the inspector: what is selected, its own problems, and its first properties. */
export function Heading({ noun, id, tools, children }: HeadingProps): ReactElement {
  const store = useEditorStore();
  const problems = useProblems().filter((problem) => itemIdOf(problem) === id && problem.memberId === undefined);
  return (
    <div className="grid grid-cols-1 gap-1.5 px-4 pt-2 pb-3">
      <div className="flex h-8 items-center">
        <h2 className="flex-1 truncate font-semibold first-letter:uppercase">{noun}</h2>
        {tools}
        {id !== undefined && (
          <IconButton
            icon={Trash2}
            label={`Delete the ${noun}`}
            className="-mr-1"
            onClick={() => requestDeletion(store, [id])}
          />
        )}
      </div>
      <ProblemNotices problems={problems} />
      {children}
    </div>
  );
}
