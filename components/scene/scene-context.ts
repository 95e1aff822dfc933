import { createContext, use } from "react";
import { useStore } from "zustand";
import type { SceneState, SceneStore } from "./scene";

export const SceneContext = createContext<SceneStore | undefined>(undefined);

export function useSceneStore(): SceneStore {
  const scene = use(SceneContext);
  if (!scene) throw new Error("The canvas needs the Editor above it.");
  return scene;
}

export function useScene<Slice>(selector: (state: SceneState) => Slice): Slice {
  return useStore(useSceneStore(), selector);
}
