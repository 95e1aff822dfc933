"use client";

import { Redo2, Undo2 } from "lucide-react";
import type { ReactElement, ReactNode } from "react";
import { IconButton, SidePanel } from "@/components/ui";
import type { Command } from "./command";
import { useEditor } from "./context";

export interface EditorProps {
  /** At the left of the top bar. */
  title: ReactNode;
  /** At the right of the top bar. */
  actions: ReactNode;
  /** Across the page, under the top bar. */
  banner?: ReactNode;
  /** Takes the inspector's place, in a column of full height. */
  panel?: ReactNode;
  /** Called when the user asks for the inspector while `panel` hides it. */
  onClosePanel?: () => void;
  /** Added to the editor's own. */
  commands?: Command[];
}

export function Editor({ title, actions, banner, panel }: EditorProps): ReactElement {
  const { undo, redo, past, future } = useEditor((state) => state);
  return (
    <div className="flex h-dvh flex-col overflow-hidden">
      <header className="flex h-12 shrink-0 items-center gap-2 border-b px-3">
        <div className="flex min-w-0 flex-1 items-center gap-2">{title}</div>
        <IconButton icon={Undo2} label="Undo" disabled={past.length === 0} onClick={undo} />
        <IconButton icon={Redo2} label="Redo" disabled={future.length === 0} onClick={redo} />
        <div className="flex flex-1 items-center justify-end gap-2">{actions}</div>
      </header>
      {banner}
      <div className="flex min-h-0 flex-1">
        <main className="flex-1 bg-canvas" />
        {panel && (
          <SidePanel label="Panel" side="right" width={540} min={380} max={1100}>
            {panel}
          </SidePanel>
        )}
      </div>
    </div>
  );
}
