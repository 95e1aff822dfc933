import {
  type ChangeEvent,
  type KeyboardEvent,
  type ReactElement,
  useEffect,
  useEffectEvent,
  useRef,
  useState,
} from "react";
import { useEditorStore } from "@/components/editor/context";
import { SqlEditor, type SqlScope } from "@/components/sql/sql-editor";
import { Input, Textarea } from "@/components/ui";
import type { Design } from "@/lib/design/design";
import type { Edit } from "@/lib/design/edit/revise";
import { newId } from "@/lib/design/id";
import { isSame } from "@/lib/design/same";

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
  /** Given, it is an SQL editor. */
  sql?: SqlScope;
  /** Given, it is a text area. */
  rows?: number;
  autoFocus?: boolean;
  className?: string;
}

/** One stay of the focus in a field. */
interface Visit {
  /** Joins its edits into one step of undo. */
  key: string;
  start: string;
  /** The last text that was accepted. */
  kept: string;
  /** The edit that waits for a pause. */
  waiting?: Edit;
  timer?: ReturnType<typeof setTimeout>;
  /** The design as the last edit left it. */
  left?: Design;
}

export const isFilled = (text: string): boolean => text !== "";

/** A text of the design. All that is typed in one visit is one step of undo, and is kept however the field is left. */
export function TextEdit({
  label,
  value = "",
  apply,
  accepts = () => true,
  rows,
  sql,
  ...looks
}: TextEditProps): ReactElement {
  const store = useEditorStore();
  const [draft, setDraft] = useState<string>();
  const visit = useRef<Visit>(undefined);

  const flush = (): void => {
    const { current } = visit;
    if (!current?.waiting) return;
    const { key, timer, waiting } = current;
    clearTimeout(timer);
    current.waiting = undefined;
    store.getState().edit(`Change ${label}`, waiting, key);
    current.left = store.getState().design;
  };
  const queue = (text: string): void => {
    visit.current ??= { key: newId(), start: value, kept: value };
    const { key, start, timer } = visit.current;
    clearTimeout(timer);
    const kept = accepts(text.trim()) ? text.trim() : start;
    const isBack = kept === start && store.getState().past.at(-1)?.typing === key;
    Object.assign(visit.current, { kept, waiting: (design: Design) => (isBack ? design : apply(design, kept)) });
    if (accepts(text.trim())) visit.current.timer = setTimeout(flush, PAUSE_MS);
    store.getState().defer(flush);
  };
  const finish = (): void => {
    flush();
    visit.current = undefined;
    setDraft(undefined);
  };
  // A field that is removed gets no blur event.
  useEffect(() => flush, []);
  // Where another's edit has replaced ours, the field shows theirs, and the next keystroke does not undo it unseen.
  const yieldToOthers = useEffectEvent((shown: string): void => {
    const { design } = store.getState();
    const { current } = visit;
    if (!current || current.waiting || current.left === design || shown === current.kept) return;
    if (!isSame(apply(design, current.kept), design)) finish();
  });
  useEffect(() => yieldToOthers(value), [value]);

  const type = (text: string): void => {
    setDraft(text);
    queue(text);
  };
  // Escape leaves the field, so that the letters are shortcuts again. Only undo takes text back.
  const leave = (): void => (document.activeElement as HTMLElement | null)?.blur();
  if (sql)
    return (
      <SqlEditor
        {...looks}
        label={label}
        scope={sql}
        rows={rows}
        value={draft ?? value}
        isUntouched={draft === undefined}
        onChange={type}
        onBlur={finish}
        onEnter={finish}
        onEscape={leave}
      />
    );
  const props = {
    ...looks,
    "aria-label": label,
    "aria-invalid": (draft !== undefined && !accepts(draft.trim())) || undefined,
    "data-untouched": draft === undefined ? "" : undefined,
    value: draft ?? value,
    onChange: ({ target }: ChangeEvent<HTMLInputElement | HTMLTextAreaElement>) => type(target.value),
    onBlur: finish,
    onKeyDown({ key, nativeEvent }: KeyboardEvent<HTMLElement>): void {
      if (nativeEvent.isComposing) return;
      if (key === "Escape") leave();
      if (key === "Enter" && rows === undefined) finish();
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
