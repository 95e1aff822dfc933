import { useShallow } from "zustand/react/shallow";
import { useEditor } from "@/components/editor";

/** A token that changes with each edit that can change a plan or exported code. Moving a box leaves it alone. */
export function useSchemaVersion(): object {
  return useEditor(useShallow(({ design: { layout: _layout, ...schema } }) => schema));
}
