import type { SceneStore } from "@/components/canvas/scene";
import { useSceneStore } from "@/components/canvas/scene-context";
import type { Model } from "@/lib/design/model";
import { useEditorStore } from "./context";
import type { EditorStore } from "./store";

/** The two stores that an action may touch. */
export interface Desk {
  editor: EditorStore;
  scene: SceneStore;
}

export function useDesk(): Desk {
  return { editor: useEditorStore(), scene: useSceneStore() };
}

export function selectedModels({ editor }: Pick<Desk, "editor">): Model[] {
  const { design, selection } = editor.getState();
  const ids = new Set(selection.ids);
  return design.models.filter(({ id }) => ids.has(id));
}
