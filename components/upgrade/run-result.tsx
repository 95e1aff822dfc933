import { X } from "lucide-react";
import { type ReactElement, useEffect, useRef } from "react";
import { IconButton, Notice } from "@/components/ui";
import { useRun } from "@/components/workspace/store";
import { useSchemaVersion } from "@/components/workspace/use-schema-version";
import { endingWords } from "./run-words";

/** How the last run ended, or why it did not start. It is news only until the next edit. */
export function RunResult(): ReactElement | undefined {
  const { run, trouble, dismiss } = useRun((state) => state);
  const schemaVersion = useSchemaVersion();
  const firstVersion = useRef(schemaVersion);
  useEffect(() => {
    if (schemaVersion !== firstVersion.current) dismiss();
  }, [schemaVersion, dismiss]);
  const words = run?.ending ? endingWords(run.kind, run.ending) : trouble && { tone: "danger" as const, text: trouble };
  if (!words) return undefined;
  return (
    <div className="relative mx-4 mt-3 shrink-0">
      <Notice tone={words.tone} className="max-h-48 overflow-y-auto whitespace-pre-line pr-9">
        {words.text}
      </Notice>
      <IconButton icon={X} label="Dismiss" className="absolute top-1 right-1" onClick={dismiss} />
    </div>
  );
}
