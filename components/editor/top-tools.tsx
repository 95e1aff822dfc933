import { Keyboard, Redo2, Search, SunMoon, Undo2 } from "lucide-react";
import type { ReactElement } from "react";
import { IconButton, Menu, MenuItem } from "@/components/ui";
import { useEditor, useEditorStore } from "./context";
import { shortcutText } from "./keys";
import { chooseTheme, useTheme } from "./theme";

const THEMES = [
  ["system", "As the system"],
  ["light", "Light"],
  ["dark", "Dark"],
] as const;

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

/** The foot of the sidebar. */
export function Preferences(): ReactElement {
  const { ask } = useEditorStore().getState();
  const chosen = useTheme();
  return (
    <div className="flex shrink-0 gap-0.5 border-t px-2 py-1">
      <Menu trigger={<IconButton icon={SunMoon} label="Theme" />}>
        {THEMES.map(([theme, label]) => (
          <MenuItem key={theme} checked={theme === chosen} onSelect={() => chooseTheme(theme)}>
            {label}
          </MenuItem>
        ))}
      </Menu>
      <IconButton icon={Keyboard} label="Keyboard shortcuts" shortcut="?" onClick={() => ask({ kind: "shortcuts" })} />
    </div>
  );
}
