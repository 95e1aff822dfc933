import { Keyboard, SunMoon } from "lucide-react";
import type { ReactElement } from "react";
import { useEditorStore } from "@/components/editor/context";
import { useDialect } from "@/components/editor/dialect";
import { chooseTheme, useTheme } from "@/components/editor/theme";
import { Button, IconButton, Menu, MenuItem } from "@/components/ui";
import { useWorkspace } from "@/components/workspace/store";
import { DIALECTS } from "@/lib/design/dialect";

const THEMES = [
  ["system", "As the system"],
  ["light", "Light"],
  ["dark", "Dark"],
] as const;

/** The foot of the sidebar. */
export function Preferences(): ReactElement {
  const { ask } = useEditorStore().getState();
  const { label: database } = DIALECTS[useDialect()];
  const showDialog = useWorkspace((state) => state.showDialog);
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
      <Button
        size="small"
        variant="ghost"
        aria-label={`A design for ${database}`}
        title="Change the design's database"
        className="ml-auto min-w-0 shrink! self-center font-normal text-muted"
        onClick={() => showDialog("changeDialect")}
      >
        {database}
      </Button>
    </div>
  );
}
