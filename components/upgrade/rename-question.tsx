import type { ReactElement } from "react";
import { useEditor } from "@/components/editor";
import { Button, Notice } from "@/components/ui";
import { confirmRename } from "@/lib/upgrade/answer";
import type { LikelyRename } from "@/lib/upgrade/plan";
import type { PlanProps } from "./use-decisions";

interface RenameQuestionProps extends Pick<PlanProps, "choices" | "actions"> {
  likely: LikelyRename;
}

export function RenameQuestion({ likely, choices, actions }: RenameQuestionProps): ReactElement {
  const edit = useEditor((state) => state.edit);
  const answer = (list: "renames" | "notRenames"): void =>
    actions.choose({ [list]: [...(choices[list] ?? []), likely.rename] });
  const confirm = (): void =>
    likely.former ? edit("Confirm a rename", (design) => confirmRename(design, likely)) : answer("renames");
  const buttons = (
    <>
      <Button size="small" onClick={confirm}>
        Yes, it is a rename
      </Button>
      <Button size="small" onClick={() => answer("notRenames")}>
        No
      </Button>
    </>
  );
  return (
    <Notice tone={likely.isOpen ? "warning" : "accent"} action={buttons}>
      {likely.message}
      {likely.isOpen && " Nothing is applied until you answer."}
    </Notice>
  );
}
