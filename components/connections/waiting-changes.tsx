import { type ReactElement, useCallback, useState } from "react";
import { Badge } from "@/components/ui";
import { fetchRoute, resultOf, useLoaded } from "@/components/workspace/requests";
import { useConnection, useWorkspace } from "@/components/workspace/store";
import { useMeaning } from "@/components/workspace/use-meaning";
import { counted } from "@/lib/design/inflection";

const AFTER_EDIT_MS = 2000;

/** How many steps the chosen database is behind. */
export function WaitingChanges(): ReactElement | undefined {
  const { target, save, databaseRound, previewed } = useWorkspace((state) => state);
  const meaning = useMeaning();
  const isProduction = useConnection()?.production;
  const [opening] = useState({ meaning, databaseRound });
  // Merely opening a design starts no Sandbox, and production is read only when the user asks.
  const isUntouched = opening.meaning === meaning && opening.databaseRound === databaseRound;
  const isQuiet = isProduction || previewed !== undefined || (isUntouched && target.connectionId === null);
  const count = useCallback(async () => {
    if (isQuiet) return undefined;
    await save();
    const response = await fetchRoute("/api/waiting", { method: "POST", body: JSON.stringify(target) });
    return resultOf<number>(response.json());
  }, [isQuiet, save, target]);
  const { value } = useLoaded(count, AFTER_EDIT_MS, [meaning, databaseRound]);
  const waiting = previewed ?? value;
  if (!waiting) return undefined;
  return (
    <span title={`${counted(waiting, "change")} waiting`} className="flex">
      <Badge tone="accent">
        {waiting}
        <span className="sr-only"> waiting</span>
      </Badge>
    </span>
  );
}
