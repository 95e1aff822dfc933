import { X } from "lucide-react";
import { type ReactElement, type ReactNode, useEffect, useRef } from "react";
import { IconButton } from "@/components/ui";
import { useWorkspace } from "./store";

export function PanelHeader({ title, children }: { title: string; children?: ReactNode }): ReactElement {
  const showPanel = useWorkspace((state) => state.showPanel);
  const heading = useRef<HTMLHeadingElement>(null);
  // The keyboard goes on from the new panel, unless the user has moved on while it loaded.
  useEffect(() => {
    if (!document.activeElement?.closest("[role=dialog], [role=menu], input, textarea")) heading.current?.focus();
  }, []);
  return (
    <div className="flex h-11 shrink-0 items-center gap-2 pr-2 pl-4">
      <h2 ref={heading} tabIndex={-1} className="truncate font-semibold text-base outline-none">
        {title}
      </h2>
      <div className="flex flex-1 items-center gap-2">{children}</div>
      <IconButton icon={X} label="Close the panel" onClick={() => showPanel(undefined)} />
    </div>
  );
}
