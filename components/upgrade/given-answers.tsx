import { X } from "lucide-react";
import type { ReactElement } from "react";
import { useEditor } from "@/components/editor";
import { IconButton } from "@/components/ui";
import { setNote } from "@/lib/design/edit/upgrade-notes";
import type { PlannedStep } from "@/lib/upgrade/plan";

/** The answers in the design that this plan draws on, so that one can be taken back. */
export function GivenAnswers({ steps }: { steps: PlannedStep[] }): ReactElement {
  const answers = useEditor(({ design }) => design.answers);
  const edit = useEditor((state) => state.edit);
  const columns = new Map(steps.map(({ subject }) => [subject.columnId, `${subject.table}.${subject.column}`]));
  const withdraw = (columnId: string): void =>
    edit("Withdraw an answer", (design) => setNote(design, "answers", columnId, undefined));
  return (
    <ul aria-label="Answers" className="grid grid-cols-1 gap-1 empty:hidden">
      {Object.entries(answers)
        .filter(([columnId]) => columns.has(columnId))
        .map(([columnId, { fill, conversion }]) => (
          <li key={columnId} className="flex items-center gap-2 rounded-lg bg-accent-soft py-0.5 pr-1 pl-3 text-xs">
            <p className="wrap-anywhere flex-1">
              {columns.get(columnId)}:
              {conversion && (
                <>
                  {" "}
                  converted with <code>{conversion.expression}</code>
                </>
              )}
              {conversion && fill && ","}
              {fill && (
                <>
                  {" "}
                  empty rows get <code>{fill}</code>
                </>
              )}
            </p>
            <IconButton
              icon={X}
              label={`Withdraw the answer for ${columns.get(columnId)}`}
              onClick={() => withdraw(columnId)}
            />
          </li>
        ))}
    </ul>
  );
}
