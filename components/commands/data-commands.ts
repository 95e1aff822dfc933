import { ListOrdered, Rows3, ScrollText } from "lucide-react";
import type { EditorStore } from "@/components/editor/store";
import { dialectOf, hasFeature } from "@/lib/design/dialect";
import { addDataStep } from "@/lib/design/edit/data";
import { newId } from "@/lib/design/id";
import { counted } from "@/lib/design/inflection";
import type { Command } from "./command";

export function createDataStep(editor: EditorStore): void {
  const stepId = newId();
  editor.getState().edit("Add a data step", (design) => addDataStep(design, stepId));
  editor.getState().ask({ kind: "dataSteps", stepId });
}

/** With one model selected, the grid is that model's. Otherwise it asks which. */
export function dataCommands(editor: EditorStore): Command[] {
  const { design, selection, ask } = editor.getState();
  if (!hasFeature(dialectOf(design), "data")) return [];
  const models = design.models.filter(({ abstract, external }) => !abstract && !external);
  const selected = selection.ids.length === 1 ? models.find(({ id }) => id === selection.ids[0]) : undefined;
  const choose = (): void => {
    const choices = models.map(({ id, name, rows }) => ({
      key: id,
      label: name,
      hint: rows && counted(rows.length, "row"),
      choose: () => ask({ kind: "rows", modelId: id }),
    }));
    ask({ kind: "choose", label: "Edit the reference rows of…", choices });
  };
  const keywords = "migration backfill sql";
  return [
    {
      label: "Edit reference rows…",
      icon: Rows3,
      keywords: "seed data grid lookup",
      enabled: models.length > 0,
      run: selected ? () => ask({ kind: "rows", modelId: selected.id }) : choose,
    },
    { label: "Add a data step", icon: ScrollText, keywords, run: () => createDataStep(editor) },
    { label: "Show the data steps", icon: ListOrdered, keywords, run: () => ask({ kind: "dataSteps" }) },
  ];
}
