import { useEditorStore } from "@/components/editor/context";
import type { EditorStore } from "@/components/editor/store";
import type { Model } from "@/lib/design/model";
import type { SceneStore } from "./scene";
import { useSceneStore } from "./scene-context";

/** The two stores that an action may touch. */
export interface Stores {
  editor: EditorStore;
  scene: SceneStore;
}

export function useStores(): Stores {
  return { editor: useEditorStore(), scene: useSceneStore() };
}

export function selectedModels({ editor }: Pick<Stores, "editor">): Model[] {
  const { design, selection } = editor.getState();
  const ids = new Set(selection.ids);
  return design.models.filter(({ id }) => ids.has(id));
}
