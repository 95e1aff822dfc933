import { ChevronRight, CircleAlert, CircleCheck, TriangleAlert } from "lucide-react";
import { createElement, type ReactElement, useState } from "react";
import { useEditor, useEditorStore } from "@/components/editor/context";
import { useProblems } from "@/components/editor/problems";
import { Badge, Button, classes } from "@/components/ui";
import { counted } from "@/lib/design/inflection";
import { itemIdOf } from "@/lib/design/place";
import type { Problem } from "@/lib/schema/problems";

const PAGE = 50;

/** Open while there are errors. Warnings alone, which any imported database has, wait to be asked for. */
export function ProblemList(): ReactElement {
  const [listed, setListed] = useState(PAGE);
  const problems = useProblems();
  const errors = problems.filter(({ severity }) => severity === "error").length;
  const [chosen, setChosen] = useState<boolean>();
  const isOpen = chosen ?? errors > 0;
  if (problems.length === 0) {
    return (
      <section aria-label="Problems" className="flex h-9 shrink-0 items-center gap-2 border-t px-4 text-muted">
        <CircleCheck aria-hidden className="size-3.5 text-success" />
        No problems
      </section>
    );
  }
  return (
    <section aria-label="Problems" className="flex max-h-[45%] shrink-0 flex-col border-t">
      <button
        type="button"
        aria-expanded={isOpen}
        className="flex h-9 shrink-0 items-center gap-1.5 px-3 -outline-offset-2"
        onClick={() => setChosen(!isOpen)}
      >
        <ChevronRight aria-hidden className={classes("size-3.5 shrink-0 text-muted", isOpen && "rotate-90")} />
        {errors > 0 && <Badge tone="danger">{counted(errors, "error")}</Badge>}
        {problems.length > errors && <Badge tone="warning">{counted(problems.length - errors, "warning")}</Badge>}
      </button>
      {isOpen && (
        <ul className="grid grid-cols-1 gap-1.5 overflow-y-auto px-2 pb-2 text-xs">
          {problems.slice(0, listed).map((problem) => (
            <ProblemItem key={`${problem.memberId ?? problem.modelId} ${problem.message}`} problem={problem} />
          ))}
          {problems.length > listed && (
            <li>
              <Button size="small" variant="ghost" onClick={() => setListed(listed + PAGE)}>
                Show more ({problems.length - listed} left)
              </Button>
            </li>
          )}
        </ul>
      )}
    </section>
  );
}

/** It leads to its place, and offers its fix on the spot. */
function ProblemItem({ problem: { severity, message, fix, ...place } }: { problem: Problem }): ReactElement {
  const { reveal, ask, edit } = useEditorStore().getState();
  const name = useEditor(
    ({ design: { models, enums, definitions } }) =>
      (place.modelId ? models : place.enumId ? enums : definitions).find(({ id }) => id === itemIdOf(place))?.name,
  );
  const Icon = severity === "error" ? CircleAlert : TriangleAlert;
  return (
    <li className="rounded-lg border">
      <button
        type="button"
        className="wrap-anywhere block w-full rounded-[7px] px-2 py-1.5 text-left leading-4.5 -outline-offset-2 hover:bg-hover"
        onClick={() => {
          reveal(place);
          // A panel may be hiding the inspector.
          ask({ kind: "inspect" });
        }}
      >
        <Icon
          role="img"
          aria-label={severity}
          className={classes(
            "mr-1 inline size-3.5 align-[-3px]",
            severity === "error" ? "text-danger" : "text-warning",
          )}
        />
        <span className="font-semibold">{name ?? "The design"}</span>
        {/* Long SQL names are broken after an underscore. */}
        <span className="block">
          {message.split(/(?<=_)/).flatMap((piece, at) => [piece, createElement("wbr", { key: at })])}
        </span>
      </button>
      {fix && (
        <button
          type="button"
          className="wrap-anywhere block w-full rounded-b-[7px] border-t px-2 py-1.5 text-left font-medium text-accent -outline-offset-2 hover:bg-accent-soft"
          onClick={() => edit(fix.label, fix.edit)}
        >
          Fix: {fix.label}
        </button>
      )}
    </li>
  );
}
