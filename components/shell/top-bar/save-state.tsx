import { Check, CloudOff, Ellipsis, FileJson, Trash2, TriangleAlert } from "lucide-react";
import type { ReactElement } from "react";
import { useWorkspace } from "@/components/workspace/store";

const LOOKS = {
  saved: { icon: Check, words: "Saved", colour: "text-muted" },
  saving: { icon: Ellipsis, words: "Saving", colour: "text-muted" },
  offline: { icon: CloudOff, words: "Offline", colour: "text-warning" },
  refused: { icon: TriangleAlert, words: "Not saved", colour: "text-danger" },
  deleted: { icon: Trash2, words: "Deleted", colour: "text-danger" },
  erased: { icon: Trash2, words: "Erased", colour: "text-danger" },
};

export function SaveState(): ReactElement {
  const { icon: Icon, words, colour } = LOOKS[useWorkspace(({ sync, status }) => status.removal ?? sync.status)];
  return (
    <output aria-label="Save state" className={`inline-flex shrink-0 items-center gap-1 text-xs ${colour}`}>
      <Icon aria-hidden className="size-3.5" />
      {words}
    </output>
  );
}

/** The file that the design is edited in. Where room is short, the start of its path gives way. */
export function FileName(): ReactElement | undefined {
  const file = useWorkspace((state) => state.file);
  if (file === undefined) return undefined;
  return (
    <p title={file} className="flex min-w-24 shrink-[9] items-center gap-1 text-muted text-xs">
      <FileJson role="img" aria-label="Kept in" className="size-3.5 shrink-0" />
      <span dir="rtl" className="truncate">
        <bdi dir="ltr">{file}</bdi>
      </span>
    </p>
  );
}
