import { type KeyboardEvent, type MouseEvent, type ReactElement, useEffect, useId, useRef, useState } from "react";
import { useEditor, useEditorStore } from "@/components/editor/context";
import { classes } from "@/components/ui";
import type { Entry } from "./entries";

const LINE = 28;
/** Enough to fill a tall screen. Only these are rendered. */
const WINDOW = 70;

/** One stop for the Tab key, however long it is: the arrow keys move the selection. */
export function Outline({ entries }: { entries: Entry[] }): ReactElement {
  const store = useEditorStore();
  const ids = useEditor(({ selection }) => selection.ids);
  const prefix = useId();
  const list = useRef<HTMLDivElement>(null);
  const [top, setTop] = useState(0);
  const current = entries.findIndex(({ id }) => id === ids.at(-1));
  const first = Math.max(0, Math.min(top, entries.length - WINDOW / 2) - 10);

  useEffect(() => {
    const element = list.current;
    if (element && current >= 0)
      element.scrollTop = Math.min(
        (current - 1) * LINE,
        Math.max(element.scrollTop, (current + 1) * LINE - element.clientHeight),
      );
  }, [current]);

  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.key === "Enter" && current >= 0) store.getState().ask({ kind: "inspect" });
    const items = entries.filter(({ place }) => place);
    const at = items.findIndex(({ id }) => id === ids.at(-1));
    const next = { ArrowDown: at + 1, ArrowUp: Math.max(0, at - 1), Home: 0, End: items.length - 1 }[event.key];
    const { id, place } = (next !== undefined && items[next]) || {};
    if (!id || !place) return;
    event.preventDefault();
    if (event.shiftKey) store.getState().select([...ids.filter((other) => other !== id), id]);
    else store.getState().reveal(place);
  };
  const entryAt = ({ clientY, currentTarget }: MouseEvent): Entry | undefined =>
    entries[Math.floor((clientY - currentTarget.getBoundingClientRect().top + currentTarget.scrollTop) / LINE)];
  const onClick = (event: MouseEvent): void => {
    const { id, place } = entryAt(event) ?? {};
    if (!id || !place) return;
    if (!event.shiftKey && !event.ctrlKey && !event.metaKey) store.getState().reveal(place);
    else store.getState().select(ids.includes(id) ? ids.filter((other) => other !== id) : [...ids, id]);
  };
  const onContextMenu = (event: MouseEvent): void => {
    const entry = entryAt(event);
    if (!entry?.place) return;
    event.preventDefault();
    if (!ids.includes(entry.id)) store.getState().reveal(entry.place);
    store.getState().ask({ kind: "menu", menu: "selection", at: { x: event.clientX, y: event.clientY } });
  };

  return (
    <div
      ref={list}
      role="listbox"
      tabIndex={0}
      aria-label="Models, enums and definitions"
      aria-multiselectable
      aria-activedescendant={current >= first && current < first + WINDOW ? `${prefix}${current}` : undefined}
      className="min-h-0 flex-1 select-none overflow-y-auto px-2 -outline-offset-2"
      onScroll={(event) => setTop(Math.floor(event.currentTarget.scrollTop / LINE / 5) * 5)}
      onKeyDown={onKeyDown}
      onClick={onClick}
      onContextMenu={onContextMenu}
    >
      <div style={{ height: entries.length * LINE, paddingTop: first * LINE }}>
        {entries.slice(first, first + WINDOW).map(({ id, name, hint, depth, place }, offset) => (
          <div
            key={id}
            id={`${prefix}${first + offset}`}
            {...(place ? { role: "option", "aria-selected": ids.includes(id) } : { "aria-hidden": true })}
            title={name}
            style={{ paddingLeft: 8 + Math.min(depth, 6) * 14 }}
            className={classes(
              "flex h-7 gap-2 rounded-md pr-2",
              place
                ? "cursor-pointer items-center hover:bg-hover aria-selected:bg-accent-soft aria-selected:font-medium aria-selected:text-accent"
                : "items-end pb-0.5 font-semibold text-[11px] text-muted uppercase tracking-wider",
            )}
          >
            <span className="truncate">{name}</span>
            {hint && (
              <span className="ml-auto max-w-[40%] shrink-0 truncate font-normal text-[11px] text-muted">{hint}</span>
            )}
          </div>
        ))}
      </div>
    </div>
  );
}
