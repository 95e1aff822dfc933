import { useShallow } from "zustand/react/shallow";
import { useEditor } from "@/components/editor";

/** An object that is another one after each edit that can change a plan or exported code. Moving a box is none. */
export function useMeaning(): object {
  return useEditor(useShallow(({ design: { layout: _layout, ...meaning } }) => meaning));
}
