"use client";

import { ReactFlowProvider } from "@xyflow/react";
import { type ReactElement, type ReactNode, useEffect, useEffectEvent, useLayoutEffect, useMemo } from "react";
import { Canvas } from "@/components/canvas/canvas";
import type { Command } from "@/components/commands/command";
import { Prompts } from "@/components/commands/prompts";
import { useEditor, useEditorStore } from "@/components/editor/context";
import { ProblemsProvider } from "@/components/editor/problems";
import { applyTheme } from "@/components/editor/theme";
import { DataStepsDialog } from "@/components/inspector/data-steps";
import { Inspector } from "@/components/inspector/inspector";
import { createScene } from "@/components/scene/scene";
import { SceneContext } from "@/components/scene/scene-context";
import { Sidebar } from "@/components/sidebar/sidebar";
import { SidePanel } from "@/components/ui";
import { TopTools } from "./top-bar/top-tools";
import { useAddress } from "./use-address";
import { useDesignDetails } from "./use-design-details";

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
  const stores = useMemo(() => ({ editor, scene: createScene(editor) }), [editor]);
  useLayoutEffect(applyTheme, []);
  useLayoutEffect(() => stores.scene.getState().start(), [stores]);
  useAddress(stores);
  const hasSelection = useEditor(({ selection }) => selection.ids.length > 0);
  const designDetails = useDesignDetails(editor, Boolean(panel));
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
    <SceneContext value={stores.scene}>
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
              <Canvas designDetails={designDetails} />
              {panel ? (
                <SidePanel key="panel" label="Panel" side="right" width={540} min={380} max={1100}>
                  {panel}
                </SidePanel>
              ) : (
                (hasSelection || designDetails.isShown) && (
                  <SidePanel key="inspector" label="Inspector" side="right" width={348} min={300} max={640}>
                    <Inspector />
                  </SidePanel>
                )
              )}
            </div>
          </div>
          <Prompts stores={stores} extraCommands={commands} />
          <DataStepsDialog />
        </ProblemsProvider>
      </ReactFlowProvider>
    </SceneContext>
  );
}
