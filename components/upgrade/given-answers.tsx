import { X } from "lucide-react";
import type { ReactElement, ReactNode } from "react";
import { useEditor } from "@/components/editor";
import { IconButton } from "@/components/ui";
import { setNote } from "@/lib/design/edit/upgrade-notes";
import type { PlanProps } from "./use-decisions";

/** How each kind of answer that holds for one run reads, between its two sides. */
const ONCE = {
  renames: "is renamed to",
  notRenames: "is not renamed to",
  using: "is converted with",
  fill: "is filled with",
} as const;

/** The answers that this plan draws on, in the design or for this run, so that one can be taken back. */
export function GivenAnswers({ plan, choices, actions }: PlanProps): ReactElement {
  const answers = useEditor(({ design }) => design.answers);
  const edit = useEditor((state) => state.edit);
  const steps = plan.reverts ? [] : plan.steps;
  const columns = new Map(steps.map(({ subject }) => [subject.columnId, `${subject.table}.${subject.column}`]));
  return (
    <ul aria-label="Answers" className="grid grid-cols-1 gap-1 empty:hidden">
      {Object.entries(answers)
        .filter(([columnId]) => columns.has(columnId))
        .map(([columnId, { fill, conversion }]) => (
          <Answer
            key={columnId}
            about={columns.get(columnId) ?? ""}
            onWithdraw={() => edit("Withdraw an answer", (design) => setNote(design, "answers", columnId, undefined))}
          >
            {conversion && (
              <>
                : converted with <code>{conversion.expression}</code>
              </>
            )}
            {fill && (
              <>
                {conversion ? "," : ":"} empty rows get <code>{fill}</code>
              </>
            )}
          </Answer>
        ))}
      {(Object.keys(ONCE) as (keyof typeof ONCE)[]).flatMap((list) =>
        choices[list]?.map((item) => {
          const [left = "", ...right] = item.split("=");
          return (
            <Answer
              key={list + item}
              about={left}
              onWithdraw={() => actions.choose({ [list]: choices[list]?.filter((other) => other !== item) })}
            >
              {` ${ONCE[list]} `}
              <code>{right.join("=")}</code>
            </Answer>
          );
        }),
      )}
    </ul>
  );
}

function Answer({
  about,
  onWithdraw,
  children,
}: {
  about: string;
  onWithdraw: () => void;
  children: ReactNode;
}): ReactElement {
  return (
    <li className="flex items-center gap-2 rounded-lg bg-accent-soft py-0.5 pr-1 pl-3 text-xs">
      <p className="wrap-anywhere flex-1">
        {about}
        {children}
      </p>
      <IconButton icon={X} label={`Withdraw the answer for ${about}`} onClick={onWithdraw} />
    </li>
  );
}
