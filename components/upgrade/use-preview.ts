import { useCallback, useEffect } from "react";
import { previewUpgrade } from "@/app/actions/upgrade";
import type { PanelChoices } from "@/app/server/choices";
import { type Loaded, resultOf, useLoaded } from "@/components/workspace/requests";
import { useWorkspace, useWorkspaceStore } from "@/components/workspace/store";
import { useSchemaVersion } from "@/components/workspace/use-schema-version";
import type { Plan } from "@/lib/upgrade/plan";

const AFTER_CHANGE_MS = 200;

/** The plan for the chosen database, which follows the edits and the user's choices. */
export function usePreview(choices: PanelChoices): Loaded<Plan> {
  const workspace = useWorkspaceStore();
  const { save } = workspace.getState();
  const target = useWorkspace((state) => state.target);
  const load = useCallback(async () => {
    await save();
    return resultOf(previewUpgrade({ target, choices }));
  }, [save, target, choices]);
  const plan = useLoaded(load, AFTER_CHANGE_MS, [useSchemaVersion(), useWorkspace((state) => state.databaseRound)]);
  const count = plan.value?.steps.length;
  useEffect(() => {
    workspace.setState({ previewed: { count } });
    return () => workspace.setState({ previewed: undefined });
  }, [count, workspace]);
  return plan;
}
