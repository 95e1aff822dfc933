import { type ChangeEvent, type KeyboardEvent, type ReactElement, useEffect, useRef, useState } from "react";
import { useEditorStore } from "@/components/editor/context";
import { Input, Textarea } from "@/components/ui";
import type { Design } from "@/lib/design/design";
import { newId } from "@/lib/design/id";

/** A keystroke changes only the field. The design follows at the next pause, so its size never slows typing. */
const PAUSE_MS = 350;

export interface TextEditProps {
  label: string;
  value: string | undefined;
  /** Gets the text without the spaces around it. */
  apply(design: Design, text: string): Design;
  /** Text that fails this is not applied, and is dropped on leaving the field. */
  accepts?: (text: string) => boolean;
  placeholder?: string;
  code?: boolean;
  /** Given, it is a text area. */
  rows?: number;
  autoFocus?: boolean;
  className?: string;
}

export const isFilled = (text: string): boolean => text !== "";

/** A text of the design. All that is typed in one visit is one step of undo, and Escape takes it back. */
export function TextEdit({
  label,
  value = "",
  apply,
  accepts = () => true,
  rows,
  ...looks
}: TextEditProps): ReactElement {
  const store = useEditorStore();
  const [draft, setDraft] = useState<string>();
  const visit = useRef<{ key: string; start: string; timer?: ReturnType<typeof setTimeout>; waiting?: () => void }>(
    undefined,
  );

  const flush = (): void => {
    const { timer, waiting } = visit.current ?? {};
    clearTimeout(timer);
    if (visit.current) visit.current.waiting = undefined;
    waiting?.();
  };
  const queue = (text: string): void => {
    visit.current ??= { key: newId(), start: value };
    const { key, timer } = visit.current;
    clearTimeout(timer);
    const kept = accepts(text.trim()) ? text.trim() : visit.current.start;
    const isBack = kept === visit.current.start && store.getState().past.at(-1)?.typing === key;
    visit.current.waiting = () =>
      store.getState().edit(`Change ${label}`, (design) => (isBack ? design : apply(design, kept)), key);
    if (accepts(text.trim())) visit.current.timer = setTimeout(flush, PAUSE_MS);
  };
  const finish = (): void => {
    flush();
    visit.current = undefined;
    setDraft(undefined);
  };
  // A field that is removed gets no blur event.
  useEffect(() => flush, []);

  const props = {
    ...looks,
    "aria-label": label,
    "aria-invalid": (draft !== undefined && !accepts(draft.trim())) || undefined,
    "data-untouched": draft === undefined ? "" : undefined,
    value: draft ?? value,
    onChange({ target }: ChangeEvent<HTMLInputElement | HTMLTextAreaElement>): void {
      setDraft(target.value);
      queue(target.value);
    },
    onBlur: finish,
    onKeyDown({ key, nativeEvent }: KeyboardEvent): void {
      if (nativeEvent.isComposing || !visit.current) return;
      if (key === "Escape") queue(visit.current.start);
      if (key === "Escape" || (key === "Enter" && rows === undefined)) finish();
    },
  };
  return rows === undefined ? <Input {...props} /> : <Textarea rows={rows} {...props} />;
}

export interface NumberEditProps extends Pick<TextEditProps, "label" | "placeholder"> {
  value: number | undefined;
  apply(design: Design, value: number | undefined): Design;
  fractions?: boolean;
}

export function NumberEdit({ value, apply, fractions, ...rest }: NumberEditProps): ReactElement {
  return (
    <TextEdit
      {...rest}
      code
      value={value?.toString()}
      accepts={(text) => (fractions ? /^(-?\d{1,15}(\.\d+)?)?$/ : /^(-?\d{1,9})?$/).test(text)}
      apply={(design, text) => apply(design, text === "" ? undefined : Number(text))}
    />
  );
}
