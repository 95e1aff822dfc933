import { type ClipboardEvent, type KeyboardEvent, type ReactElement, useEffect, useEffectEvent, useState } from "react";
import { flushSync } from "react-dom";

interface GridCellProps {
  label: string;
  value: string;
  placeholder?: string;
  onCommit(text: string): void;
  /** Tells whether the grid has taken what was pasted. */
  onPaste(event: ClipboardEvent): boolean;
  /** For a key that is not for the text. What has been typed is in the design by then. */
  onKey(event: KeyboardEvent<HTMLInputElement>): void;
}

const LEAVING = ["Enter", "Tab", "ArrowUp", "ArrowDown"];

/** What is typed is kept however the cell is left. */
export function GridCell({ label, value, placeholder, onCommit, onPaste, onKey }: GridCellProps): ReactElement {
  const [draft, setDraft] = useState<string>();
  const commit = (): void => {
    if (draft !== undefined && draft !== value) onCommit(draft);
    setDraft(undefined);
  };
  // A field that is removed gets no blur event.
  const onRemoved = useEffectEvent(commit);
  useEffect(() => () => onRemoved(), []);
  return (
    <td className="border-l p-0">
      <input
        aria-label={label}
        spellCheck={false}
        autoComplete="off"
        size={8}
        value={draft ?? value}
        placeholder={placeholder}
        className="h-7 w-full min-w-24 bg-transparent px-2 font-mono text-xs outline-accent -outline-offset-2 placeholder:text-muted focus:outline-2"
        onChange={({ target }) => setDraft(target.value)}
        onBlur={commit}
        onPaste={(event) => onPaste(event) && setDraft(undefined)}
        onKeyDown={(event) => {
          const isCommand = event.ctrlKey || event.metaKey;
          if (event.nativeEvent.isComposing || (isCommand && draft !== undefined)) return;
          // The line below has to be there before the focus can go to it.
          if (LEAVING.includes(event.key)) flushSync(commit);
          onKey(event);
        }}
      />
    </td>
  );
}
