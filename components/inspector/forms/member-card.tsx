import { CircleAlert, type LucideIcon, Trash2, TriangleAlert } from "lucide-react";
import { type ComponentProps, type ReactElement, type ReactNode, useEffect, useRef } from "react";
import { requestDeletion } from "@/components/commands/deletion";
import { useEditor, useEditorStore } from "@/components/editor/context";
import { useProblems } from "@/components/editor/problems";
import { classes, IconButton } from "@/components/ui";
import type { Id } from "@/lib/design/id";
import { ProblemNotices } from "./problem-notices";

interface MemberCardProps {
  modelId: Id;
  id: Id;
  /** "field", "index" and so on. */
  noun: string;
  icon?: LucideIcon;
  title: string;
  detail: string;
  /** Buttons beside the one that deletes. */
  tools?: ReactNode;
  /** At the end of the line while it is closed. */
  switches?: ReactNode;
  /** For the line that is always shown. */
  handle?: ComponentProps<"button">;
  children: ReactNode;
}

/** One line for a member of a model, which opens into its form while the member is selected. */
export function MemberCard({
  modelId,
  id,
  noun,
  icon: Icon,
  title,
  detail,
  tools,
  switches,
  handle,
  children,
}: MemberCardProps): ReactElement {
  const store = useEditorStore();
  const isOpen = useEditor(({ selection }) => selection.memberId === id);
  const problems = useProblems().filter(({ memberId }) => memberId === id);
  const card = useRef<HTMLLIElement>(null);
  useEffect(() => {
    if (isOpen) card.current?.scrollIntoView({ block: "nearest" });
  }, [isOpen]);
  const severity = problems[0]?.severity;
  const Alert = severity === "error" ? CircleAlert : TriangleAlert;
  return (
    <li
      ref={card}
      className={classes("-mx-2 scroll-my-8 rounded-lg border", isOpen ? "my-1 border-accent" : "border-transparent")}
    >
      <div className={classes("group/member flex items-center rounded-md", !isOpen && "hover:bg-hover")}>
        <button
          type="button"
          {...handle}
          title={`${title} ${detail}`}
          data-selects
          aria-expanded={isOpen}
          className={classes(
            "flex h-7.5 min-w-0 flex-1 items-center gap-1.5 rounded-md px-2 text-left -outline-offset-2",
            isOpen && "h-9 font-medium",
          )}
          onClick={() => store.getState().select([modelId], isOpen ? undefined : id)}
        >
          {Icon && <Icon aria-hidden className="size-3.5 shrink-0 text-muted" />}
          <span className="truncate">{title}</span>
          {severity && (
            <Alert
              role="img"
              aria-label={severity}
              className={classes("size-3.5 shrink-0", severity === "error" ? "text-danger" : "text-warning")}
            />
          )}
          {!isOpen && (
            <span className="ml-auto max-w-[62%] shrink-0 truncate pl-2 font-mono text-[11px] text-muted">
              {detail}
            </span>
          )}
        </button>
        {!isOpen && switches}
        {isOpen && (
          <div className="flex pr-1">
            {tools}
            <IconButton icon={Trash2} label={`Delete the ${noun}`} onClick={() => requestDeletion(store, [id])} />
          </div>
        )}
      </div>
      {isOpen && (
        <div className="grid grid-cols-1 gap-1.5 px-2 pb-2">
          <ProblemNotices problems={problems} />
          {children}
        </div>
      )}
    </li>
  );
}
