import { Redo2, Search, Undo2 } from "lucide-react";
import type { ReactElement } from "react";
import { shortcutText } from "@/components/commands/keys";
import { useEditor, useEditorStore } from "@/components/editor/context";
import { IconButton } from "@/components/ui";

/** The middle of the top bar. */
export function TopTools(): ReactElement {
  const { undo, redo, ask } = useEditorStore().getState();
  const canUndo = useEditor(({ past }) => past.length > 0);
  const canRedo = useEditor(({ future }) => future.length > 0);
  return (
    <div className="flex shrink-0 items-center gap-0.5">
      <IconButton icon={Undo2} label="Undo" shortcut={shortcutText("Mod+Z")} disabled={!canUndo} onClick={undo} />
      <IconButton icon={Redo2} label="Redo" shortcut={shortcutText("Mod+Shift+Z")} disabled={!canRedo} onClick={redo} />
      <button
        type="button"
        className="ml-1.5 flex h-8 items-center gap-2 rounded-md bg-sunken px-2.5 text-muted hover:text-ink"
        onClick={() => ask({ kind: "palette" })}
      >
        <Search aria-hidden className="size-3.5" />
        <span>
          Search<span className="max-[1400px]:sr-only"> or run a command</span>
        </span>
        <kbd suppressHydrationWarning className="pl-3 font-sans text-xs max-lg:hidden">
          {shortcutText("Mod+K")}
        </kbd>
      </button>
    </div>
  );
}
