import { type ReactElement, useEffect, useRef } from "react";
import { useEditorStore } from "@/components/editor/context";
import { classes } from "@/components/ui";
import { renamePart } from "@/lib/design/edit/rename";
import type { Id } from "@/lib/design/id";

/** Renames a model, an enum, a label or a member in place. Enter or leaving keeps the name, and Escape drops it. */
export function RenameField({ id, name, className }: { id: Id; name: string; className?: string }): ReactElement {
  const store = useEditorStore();
  const input = useRef<HTMLInputElement>(null);
  useEffect(() => {
    // A menu that has just closed takes the focus once more before the next frame.
    const take = (): void => {
      if (document.activeElement === input.current) return;
      input.current?.focus({ preventScroll: true });
      input.current?.select();
    };
    take();
    const frame = requestAnimationFrame(take);
    return () => cancelAnimationFrame(frame);
  }, []);

  const finish = (text: string, goesOn: boolean): void => {
    const { prompt, design, edit, amend, ask } = store.getState();
    if (prompt?.kind !== "rename" || prompt.id !== id) return;
    const isBare =
      (design.models.find((model) => model.id === id)?.fields ?? design.enums.find((item) => item.id === id)?.labels)
        ?.length === 0;
    ask(goesOn && isBare ? { kind: "addField" } : undefined);
    if (text.trim() !== "") edit("Rename", (current) => renamePart(current, id, text.trim()));
    if (prompt.isNew) amend((current) => ({ ...current, formerNames: design.formerNames }));
  };
  return (
    <input
      ref={input}
      aria-label={`New name for ${name}`}
      defaultValue={name}
      spellCheck={false}
      className={classes(
        "nodrag nopan h-6 w-full min-w-0 rounded bg-surface px-1 text-ink outline-2 outline-accent",
        className,
      )}
      onBlur={(event) => finish(event.target.value, false)}
      onKeyDown={(event) => {
        if (event.key === "Enter" && !event.nativeEvent.isComposing) finish(event.currentTarget.value, true);
        if (event.key === "Escape") finish("", false);
      }}
    />
  );
}
