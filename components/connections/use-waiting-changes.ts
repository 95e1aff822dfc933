import { useCallback, useEffect, useState } from "react";
import { fetchRoute, resultOf, useLoaded } from "@/components/workspace/requests";
import { isUnderWay } from "@/components/workspace/run-store";
import { useConnection, useHasSandbox, useRun, useWorkspace, useWorkspaceStore } from "@/components/workspace/store";
import { useSchemaVersion } from "@/components/workspace/use-schema-version";
import { counted } from "@/lib/design/inflection";

const AFTER_EDIT_MS = 2000;

export interface WaitingChanges {
  /** Undefined while it is not known. */
  count?: number;
  /** The count in words, or why there is none yet. Undefined where nothing is being counted. */
  words?: string;
  /** Has it counted now, for a database that is otherwise left in peace. */
  ask(): void;
}

/** How many steps the chosen database is behind. */
export function useWaitingChanges(): WaitingChanges {
  const target = useWorkspace((state) => state.target);
  const { save } = useWorkspaceStore().getState();
  const round = useWorkspace((state) => state.databaseRound);
  const previewed = useWorkspace((state) => state.previewed);
  const isRunning = useRun(isUnderWay);
  const schemaVersion = useSchemaVersion();
  const isProduction = useConnection()?.production;
  const isSandbox = target.connectionId === null;
  const isAbsent = !useHasSandbox() && isSandbox;
  const behindKey = `modelwright.behind.${target.designId}`;
  /** The state of things in which the user last opened the menu, or else opened the design. */
  const [seen, setSeen] = useState(() => ({
    schemaVersion,
    round,
    isAsked: isSandbox && localStorage.getItem(behindKey) !== null,
  }));
  const isUntouched = seen.schemaVersion === schemaVersion && seen.round === round;
  const isAsked = isUntouched && seen.isAsked;
  // Production is read only when the user asks, and merely opening a design starts no Sandbox that was left up to date.
  const isQuiet =
    isAbsent || isRunning || previewed !== undefined || (!isAsked && (isProduction || (isSandbox && isUntouched)));
  const load = useCallback(async () => {
    if (isQuiet) return undefined;
    await save();
    const response = await fetchRoute("/api/waiting", { method: "POST", body: JSON.stringify(target) });
    return { target, count: await resultOf<number>(response.json()) };
  }, [isQuiet, save, target]);
  const { value, error } = useLoaded(load, isAsked ? 0 : AFTER_EDIT_MS, [schemaVersion, round]);
  const count = previewed?.count ?? (value?.target === target ? value.count : undefined);
  useEffect(() => {
    if (isSandbox && count === 0) localStorage.removeItem(behindKey);
    else if (isSandbox && count !== undefined) localStorage.setItem(behindKey, "");
  }, [isSandbox, count, behindKey]);
  const ask = (): void => setSeen({ schemaVersion, round, isAsked: true });
  if (count !== undefined)
    return { count, ask, words: count === 0 ? "up to date" : `${counted(count, "change")} waiting` };
  return { ask, words: isQuiet ? undefined : error ? "could not be compared" : "comparing…" };
}
