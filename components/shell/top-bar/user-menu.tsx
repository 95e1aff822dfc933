import { CircleUser, LogOut } from "lucide-react";
import type { ReactElement } from "react";
import { IconButton, Menu, MenuItem, MenuLabel } from "@/components/ui";
import { fetchRoute } from "@/components/workspace/requests";
import { useWorkspaceStore } from "@/components/workspace/store";
import { useBackgroundAction } from "@/components/workspace/use-background-action";

/** Shown only where the app has a sign-in. */
export function UserMenu(): ReactElement | undefined {
  const { user, editor, replica } = useWorkspaceStore().getState();
  const runInBackground = useBackgroundAction();
  if (!user) return undefined;
  const signOut = async (): Promise<void> => {
    // Edits that cannot be saved now stay in this browser for the next sign-in.
    editor.getState().settle();
    await replica.exchange();
    await fetchRoute("/sign-out", { method: "POST" });
    location.reload();
  };
  const words = user.name ? `Signed in as ${user.name}` : "Signed in";
  return (
    <Menu trigger={<IconButton icon={CircleUser} label={words} />} align="end">
      <MenuLabel>{words}</MenuLabel>
      <MenuItem icon={LogOut} onSelect={() => runInBackground(signOut)}>
        Sign out
      </MenuItem>
    </Menu>
  );
}
