import { Keyboard, SunMoon } from "lucide-react";
import type { ReactElement } from "react";
import { useEditorStore } from "@/components/editor/context";
import { chooseTheme, useTheme } from "@/components/editor/theme";
import { IconButton, Menu, MenuItem } from "@/components/ui";

const THEMES = [
  ["system", "As the system"],
  ["light", "Light"],
  ["dark", "Dark"],
] as const;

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
