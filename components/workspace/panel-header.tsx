import { X } from "lucide-react";
import type { ReactElement, ReactNode } from "react";
import { IconButton } from "@/components/ui";
import { useWorkspace } from "./store";

export function PanelHeader({ title, children }: { title: string; children?: ReactNode }): ReactElement {
  const showPanel = useWorkspace((state) => state.showPanel);
  const isRunning = useWorkspace((state) => state.isRunning);
  return (
    <div className="flex h-11 shrink-0 items-center gap-2 pr-2 pl-4">
      <h2 className="truncate font-semibold text-base">{title}</h2>
      <div className="flex flex-1 items-center gap-2">{children}</div>
      <IconButton icon={X} label="Close the panel" disabled={isRunning} onClick={() => showPanel(undefined)} />
    </div>
  );
}
