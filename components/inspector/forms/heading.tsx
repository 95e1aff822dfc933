import { Trash2 } from "lucide-react";
import type { ReactElement, ReactNode } from "react";
import { requestDeletion } from "@/components/commands/deletion";
import { useEditorStore } from "@/components/editor/context";
import { useProblems } from "@/components/editor/problems";
import { IconButton } from "@/components/ui";
import type { Id } from "@/lib/design/id";
import { itemIdOf } from "@/lib/design/place";
import { ProblemNotices } from "./problem-notices";
import { SectionLinks } from "./section-links";

interface HeadingProps {
  noun: string;
  name?: string;
  /** The titles of the sections to offer a way to. */
  sections?: string[];
  /** Left out for the design itself. */
  id?: Id;
  tools?: ReactNode;
  children?: ReactNode;
}

/** The top of the inspector: what is selected, which stays in sight, its own problems, and its first properties. */
export function Heading({ noun, name, sections, id, tools, children }: HeadingProps): ReactElement {
  const store = useEditorStore();
  const problems = useProblems().filter((problem) => itemIdOf(problem) === id && problem.memberId === undefined);
  return (
    <>
      <div className="sticky top-0 z-10 border-b bg-surface px-4">
        <div className="flex h-10 items-center">
          <h2 className="flex min-w-0 flex-1 items-baseline gap-2">
            {name && <span className="truncate font-semibold text-[15px]">{name}</span>}
            <span className={name ? "shrink-0 text-muted text-xs" : "font-semibold text-[15px] first-letter:uppercase"}>
              {noun}
            </span>
          </h2>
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
        {sections && <SectionLinks titles={sections} />}
      </div>
      <div className="grid grid-cols-1 gap-1.5 px-4 py-3">
        <ProblemNotices problems={problems} />
        {children}
      </div>
    </>
  );
}
