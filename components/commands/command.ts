import type { LucideIcon } from "lucide-react";

/** One thing that the user can do. The palette, the context menus, the keys and the shortcut sheet all read these. */
export interface Command {
  label: string;
  icon?: LucideIcon;
  /** Such as `Mod+Shift+Z`, where Mod is Ctrl, or Cmd on a Mac. */
  shortcut?: string;
  /** The browser answers the shortcut by itself, as it does for copy and paste. */
  native?: boolean;
  /** False while it cannot run. */
  enabled?: boolean;
  /** The context menu that offers it. */
  menu?: "selection" | "canvas";
  /** Its heading on the shortcut sheet. */
  topic?: string;
  /** Other words by which the palette finds it, in lower case. */
  keywords?: string;
  run(): void;
}
