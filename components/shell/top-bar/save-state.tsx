import { Check, CloudOff, Ellipsis, TriangleAlert } from "lucide-react";
import type { ReactElement } from "react";
import { useWorkspace } from "@/components/workspace/store";

const LOOKS = {
  saved: { icon: Check, words: "Saved", colour: "text-muted" },
  saving: { icon: Ellipsis, words: "Saving", colour: "text-muted" },
  offline: { icon: CloudOff, words: "Offline", colour: "text-warning" },
  refused: { icon: TriangleAlert, words: "Not saved", colour: "text-danger" },
};

export function SaveState(): ReactElement {
  const { icon: Icon, words, colour } = LOOKS[useWorkspace(({ sync }) => sync.status)];
  const file = useWorkspace((state) => state.file);
  return (
    <output
      aria-label="Save state"
      title={file && `Kept in ${file}`}
      className={`inline-flex shrink-0 items-center gap-1 text-xs ${colour}`}
    >
      <Icon aria-hidden className="size-3.5" />
      {words}
    </output>
  );
}
