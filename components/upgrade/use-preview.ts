import { useCallback, useEffect, useMemo, useState } from "react";
import { previewUpgrade } from "@/app/actions/upgrade";
import type { PanelChoices } from "@/app/server/choices";
import { type Loaded, resultOf, useLoaded } from "@/components/workspace/requests";
import { useWorkspace, useWorkspaceStore } from "@/components/workspace/store";
import { useSchemaVersion } from "@/components/workspace/use-schema-version";
import { answerBlocker, confirmRename } from "@/lib/upgrade/answer";
import type { LikelyRename, Plan, WayOut } from "@/lib/upgrade/plan";
import { withAnswer } from "./answer-choice";
import { type Approvals, useApprovals } from "./approvals";

const AFTER_CHANGE_MS = 200;

export interface Preview {
  plan: Loaded<Plan>;
  choices: PanelChoices;
  approvals: Approvals;
  choose(choices: PanelChoices): void;
  answer(wayOut: WayOut, sql: string): void;
  confirm(rename: LikelyRename): void;
  /** Drops what held for one upgrade alone. */
  startOver(): void;
}

/** The plan for the chosen database, which follows the edits and the user's choices. */
export function usePreview(): Preview {
  const workspace = useWorkspaceStore();
  const { save, editor } = workspace.getState();
  const target = useWorkspace((state) => state.target);
  const [chosen, setChosen] = useState<PanelChoices>({});
  const approvals = useApprovals();
  const choices = useMemo(() => ({ ...chosen, approve: approvals.ids }), [chosen, approvals.ids]);
  const load = useCallback(async () => {
    await save();
    return resultOf(previewUpgrade({ target, choices }));
  }, [save, target, choices]);
  const plan = useLoaded(load, AFTER_CHANGE_MS, [useSchemaVersion(), useWorkspace((state) => state.databaseRound)]);

  const { holdAgainst } = approvals;
  const steps = plan.value?.steps;
  useEffect(() => {
    if (steps) holdAgainst(steps);
    workspace.setState({ previewed: { count: steps?.length } });
    return () => workspace.setState({ previewed: undefined });
  }, [steps, holdAgainst, workspace]);

  const choose = (next: PanelChoices): void => setChosen({ ...chosen, ...next });
  return {
    plan,
    choices,
    approvals,
    choose,
    answer(wayOut, sql) {
      if (wayOut.kind === "redefine" || wayOut.columnId !== undefined) {
        return editor.getState().edit("Answer a blocker", (design) => answerBlocker(design, wayOut, sql));
      }
      setChosen(withAnswer(chosen, wayOut, sql));
    },
    confirm(likely) {
      if (likely.former) editor.getState().edit("Confirm a rename", (design) => confirmRename(design, likely));
      else choose({ renames: [...(chosen.renames ?? []), likely.rename] });
    },
    startOver() {
      setChosen(({ online }) => ({ online }));
      approvals.setAll([]);
    },
  };
}
