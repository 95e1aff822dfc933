"use client";

import { type ReactNode, useState } from "react";
import { createEditorStore, Editor, EditorProvider } from "@/components/editor";
import { exampleDesign } from "@/lib/sandbox/example-design";

export default function ExamplePage(): ReactNode {
  const [store] = useState(() => createEditorStore(exampleDesign()));
  return (
    <EditorProvider store={store}>
      <Editor title="Vet clinic" actions={null} />
    </EditorProvider>
  );
}
