"use client";

import { ReactFlowProvider } from "@xyflow/react";
import { type ReactElement, type ReactNode, useEffect, useEffectEvent, useLayoutEffect, useMemo } from "react";
import { Canvas } from "@/components/canvas/canvas";
import { createScene } from "@/components/canvas/scene";
import { SceneContext } from "@/components/canvas/scene-context";
import { Inspector } from "@/components/inspector/inspector";
import { Sidebar } from "@/components/sidebar/sidebar";
import { SidePanel } from "@/components/ui";
import { useAddress } from "./address";
import type { Command } from "./command";
import { useEditorStore } from "./context";
import { ProblemsProvider } from "./problems";
import { Prompts } from "./prompts";
import { applyTheme } from "./theme";
import { TopTools } from "./top-tools";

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

export function Editor({ title, actions, banner, panel, onClosePanel, commands = [] }: EditorProps): ReactElement {
  const editor = useEditorStore();
  const desk = useMemo(() => ({ editor, scene: createScene(editor) }), [editor]);
  useLayoutEffect(applyTheme, []);
  useAddress(desk);
  useLayoutEffect(() => desk.scene.getState().start(), [desk]);
  const showInspector = useEffectEvent(() => panel && onClosePanel?.());
  useEffect(
    () =>
      editor.subscribe(
        ({ prompt }, previous) =>
          prompt !== previous.prompt && (prompt?.kind === "addField" || prompt?.kind === "inspect") && showInspector(),
      ),
    [editor],
  );

  return (
    <SceneContext value={desk.scene}>
      <ReactFlowProvider>
        <ProblemsProvider>
          <div className="flex h-dvh flex-col overflow-hidden">
            <header className="flex h-12 shrink-0 items-center gap-3 border-b px-3">
              <div className="flex min-w-0 flex-1 items-center gap-2">{title}</div>
              <TopTools />
              <div className="flex flex-1 items-center justify-end gap-2">{actions}</div>
            </header>
            {banner}
            <div className="flex min-h-0 flex-1">
              <SidePanel label="Sidebar" side="left" width={216} min={160} max={420}>
                <Sidebar />
              </SidePanel>
              <Canvas />
              {panel ? (
                <SidePanel key="panel" label="Panel" side="right" width={540} min={380} max={1100}>
                  {panel}
                </SidePanel>
              ) : (
                <SidePanel key="inspector" label="Inspector" side="right" width={348} min={300} max={640}>
                  <Inspector />
                </SidePanel>
              )}
            </div>
          </div>
          <Prompts desk={desk} extraCommands={commands} />
        </ProblemsProvider>
      </ReactFlowProvider>
    </SceneContext>
  );
}
