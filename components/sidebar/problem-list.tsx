import { ChevronRight, CircleAlert, CircleCheck, TriangleAlert } from "lucide-react";
import { type ReactElement, useState } from "react";
import { useEditorStore } from "@/components/editor/context";
import { useProblems } from "@/components/editor/problems";
import { Badge, classes } from "@/components/ui";
import { counted } from "@/lib/design/inflection";

const MOST_LISTED = 100;

/** Open while there are errors. Warnings alone, which any imported database has, wait to be asked for. */
export function ProblemList(): ReactElement {
  const { reveal, ask } = useEditorStore().getState();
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
        <ul className="overflow-y-auto px-2 pb-2 text-xs">
          {problems.slice(0, MOST_LISTED).map(({ severity, message, fix: _fix, ...place }) => {
            const Icon = severity === "error" ? CircleAlert : TriangleAlert;
            return (
              <li key={`${place.memberId ?? place.modelId} ${message}`}>
                <button
                  type="button"
                  className="flex w-full gap-1.5 rounded-md p-1.5 text-left -outline-offset-2 hover:bg-hover"
                  onClick={() => {
                    reveal(place);
                    // Its fix is in the inspector, which a panel may be hiding.
                    ask({ kind: "inspect" });
                  }}
                >
                  <Icon
                    role="img"
                    aria-label={severity}
                    className={classes(
                      "mt-px size-3.5 shrink-0",
                      severity === "error" ? "text-danger" : "text-warning",
                    )}
                  />
                  <span className="wrap-anywhere line-clamp-3 min-w-0">{message}</span>
                </button>
              </li>
            );
          })}
          {problems.length > MOST_LISTED && (
            <li className="p-1.5 text-muted">and {problems.length - MOST_LISTED} more</li>
          )}
        </ul>
      )}
    </section>
  );
}
