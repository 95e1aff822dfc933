import { type ReactElement, type RefObject, useEffect, useId, useRef, useState } from "react";
import { classes } from "@/components/ui";
import { ModelwrightError } from "@/lib/design/error";

interface BoxInputProps {
  label: string;
  initial: string;
  placeholder?: string;
  help?: string;
  className?: string;
  /** Gets the text on Enter, or when the focus leaves. A `ModelwrightError` is shown, and keeps the text. */
  onEnter(text: string, isByKey: boolean): void;
  /** Escape drops what was typed and not yet entered, and nothing else. */
  onCancel(): void;
}

/** A line of text that is typed on the canvas. After an entry it starts afresh, in case its owner asks for another. */
export function BoxInput({
  label,
  initial,
  placeholder,
  help,
  className,
  onEnter,
  onCancel,
}: BoxInputProps): ReactElement {
  const input = useFocusOnMount<HTMLInputElement>();
  const [fault, setFault] = useState<string>();
  const helpId = useId();
  const enter = (field: HTMLInputElement, text: string, isByKey: boolean): void => {
    try {
      onEnter(text, isByKey);
      field.value = initial;
    } catch (error) {
      if (!(error instanceof ModelwrightError)) throw error;
      setFault(error.message);
    }
  };
  return (
    <span className={classes("nodrag nopan relative block h-6 min-w-0 flex-1", className)}>
      <input
        ref={input}
        aria-label={label}
        aria-invalid={fault !== undefined}
        aria-describedby={(fault ?? help) ? helpId : undefined}
        defaultValue={initial}
        placeholder={placeholder}
        autoComplete="off"
        spellCheck={false}
        className="block size-full rounded bg-surface px-1 text-ink outline-2 outline-accent outline-offset-0 placeholder:text-muted aria-invalid:outline-danger"
        onChange={() => setFault(undefined)}
        // A switch to another window is no end of the typing.
        onBlur={({ currentTarget }) => document.hasFocus() && enter(currentTarget, currentTarget.value, false)}
        onKeyDown={({ key, nativeEvent, currentTarget }) => {
          if (nativeEvent.isComposing) return;
          // If the edit opens a question, this Enter must not answer it.
          if (key === "Enter") nativeEvent.preventDefault();
          if (key === "Enter") enter(currentTarget, currentTarget.value, true);
          if (key !== "Escape") return;
          currentTarget.value = initial;
          onCancel();
        }}
        onPaste={(event) => {
          const pasted = event.clipboardData.getData("text/plain").trim();
          if (initial !== "" || !pasted.includes("\n")) return;
          event.preventDefault();
          enter(event.currentTarget, pasted, true);
        }}
      />
      {(fault ?? help) && (
        <span
          id={helpId}
          aria-live="polite"
          className={classes(
            "absolute top-full left-0 z-1 mt-1.5 w-max max-w-72 whitespace-normal rounded border bg-raised px-1.5 py-0.5 font-normal font-sans text-xs shadow-sm",
            fault ? "text-danger" : "text-muted",
          )}
        >
          {fault ?? help}
        </span>
      )}
    </span>
  );
}

export function useFocusOnMount<Field extends HTMLInputElement | HTMLTextAreaElement>(): RefObject<Field | null> {
  const field = useRef<Field>(null);
  useEffect(() => {
    // A menu that has just closed takes the focus once more before the next frame.
    const take = (): void => {
      if (document.activeElement === field.current) return;
      field.current?.focus({ preventScroll: true });
      if (field.current instanceof HTMLInputElement) field.current.select();
      else field.current?.setSelectionRange(field.current.value.length, field.current.value.length);
    };
    take();
    const frame = requestAnimationFrame(take);
    return () => cancelAnimationFrame(frame);
  }, []);
  return field;
}
