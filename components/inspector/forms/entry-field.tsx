import { type ReactElement, useEffect, useId, useRef, useState } from "react";
import { useEditor, useEditorStore } from "@/components/editor/context";
import { Input } from "@/components/ui";
import { ModelwrightError } from "@/lib/design/error";
import type { Id } from "@/lib/design/id";

/** What was typed and not entered, by owner. It is there again when the selection comes back. */
const drafts = new Map<Id, string>();

interface EntryFieldProps {
  /** The model or enum that it adds to. */
  ownerId: Id;
  label: string;
  placeholder: string;
  /** Shown while the field has the focus. */
  help: string;
  /** Gets each line that is entered or pasted. A `ModelwrightError` is shown, and keeps the text. */
  onEnter: (lines: string[]) => void;
}

/** Takes one entry after another, without leaving the keyboard. */
export function EntryField({ ownerId, label, placeholder, help, onEnter }: EntryFieldProps): ReactElement {
  const store = useEditorStore();
  const [text, showText] = useState(drafts.get(ownerId) ?? "");
  const setText = (typed: string): void => {
    drafts.set(ownerId, typed);
    showText(typed);
  };
  const [fault, setFault] = useState<string>();
  const input = useRef<HTMLInputElement>(null);
  const helpId = useId();
  const isAskedFor = useEditor(({ prompt }) => prompt?.kind === "addField");
  useEffect(() => {
    if (!isAskedFor) return;
    input.current?.focus();
    store.getState().ask(undefined);
  }, [store, isAskedFor]);

  const enter = (entered: string): void => {
    const lines = entered.split(/\r?\n/).filter((line) => line.trim() !== "");
    try {
      if (lines.length > 0) onEnter(lines);
      setText("");
      requestAnimationFrame(() => input.current?.scrollIntoView({ block: "nearest" }));
    } catch (error) {
      if (!(error instanceof ModelwrightError)) throw error;
      setFault(error.message);
    }
  };
  return (
    <div className="group grid gap-1">
      <Input
        ref={input}
        aria-label={label}
        aria-describedby={helpId}
        aria-invalid={fault !== undefined}
        data-untouched={text === "" ? "" : undefined}
        placeholder={placeholder}
        className="scroll-my-14 border-dashed"
        value={text}
        onChange={(event) => {
          setText(event.target.value);
          setFault(undefined);
        }}
        onKeyDown={(event) => {
          if (event.key === "Escape") event.currentTarget.blur();
          if (event.key !== "Enter" || event.nativeEvent.isComposing) return;
          // If the entry opens a question, this Enter must not answer it.
          event.preventDefault();
          enter(text);
        }}
        onPaste={(event) => {
          const pasted = event.clipboardData.getData("text/plain");
          if (!pasted.trim().includes("\n")) return;
          event.preventDefault();
          enter(pasted);
        }}
      />
      {/* It keeps its room, so that nothing moves under the pointer when the focus leaves. */}
      <p
        id={helpId}
        aria-live="polite"
        className={fault ? "text-danger text-xs" : "invisible truncate text-muted text-xs group-focus-within:visible"}
      >
        {fault ?? help}
      </p>
    </div>
  );
}
