import {
  type KeyboardEvent,
  type MouseEvent,
  type ReactElement,
  useEffect,
  useId,
  useMemo,
  useRef,
  useState,
} from "react";
import { useShallow } from "zustand/react/shallow";
import { useEditor, useEditorStore } from "@/components/editor/context";
import { useProblems } from "@/components/editor/problems";
import { useScene } from "@/components/scene/scene-context";
import { diagramOf } from "@/lib/design/edit/sheets";
import { itemIdOf } from "@/lib/design/place";
import type { Entry, Section } from "./entries";
import { EntryRow, SectionRow } from "./outline-rows";

const LINE = 28;
/** Enough to fill a tall screen. Only these are rendered. */
const WINDOW = 70;

/** One stop for the Tab key, however long it is: the arrow keys move the selection. */
export function Outline({ sections, isFiltered }: { sections: Section[]; isFiltered: boolean }): ReactElement {
  const store = useEditorStore();
  const { ids, memberId } = useEditor(({ selection }) => selection);
  const diagramId = useScene(({ view }) => view.diagramId);
  const chosenIds = useEditor(({ design }) => diagramOf(design, diagramId)?.modelIds);
  const problems = useProblems();
  const severities = useMemo(
    () =>
      new Map(
        [...problems, ...problems.filter(({ severity }) => severity === "error")].map((problem) => [
          itemIdOf(problem),
          problem.severity,
        ]),
      ),
    [problems],
  );
  const prefix = useId();
  const list = useRef<HTMLDivElement>(null);
  const [top, setTop] = useState(0);
  const [folds, setFolds] = useState<Record<string, boolean>>({});
  const closedIds = useScene(useShallow(({ picture }) => [...picture.closed.keys()]));
  const entries = sections.flatMap((section) => section.entries);
  const currentId = entries.some(({ id }) => id === memberId) ? memberId : ids.at(-1);
  const homeId = sections.find((section) => section.entries.some(({ id }) => id === currentId))?.id;
  const isFolded = ({ id }: Section): boolean =>
    !isFiltered && (Object.hasOwn(folds, id) ? folds[id] === true : closedIds.includes(id));
  const lines = sections.flatMap((section): (Section | Entry)[] => [
    section,
    ...(isFolded(section) ? [] : section.entries),
  ]);
  const current = lines.findIndex((line) => "place" in line && line.id === currentId);
  const first = Math.max(0, Math.min(top, lines.length - WINDOW / 2) - 10);

  // A section follows its group on the canvas, until the user folds or unfolds it.
  useEffect(() => setFolds({}), [closedIds]);
  useEffect(() => {
    if (homeId !== undefined) setFolds((all) => (all[homeId] ? { ...all, [homeId]: false } : all));
  }, [homeId, currentId]);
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
    const at = entries.findIndex(({ id }) => id === currentId);
    const next = { ArrowDown: at + 1, ArrowUp: Math.max(0, at - 1), Home: 0, End: entries.length - 1 }[event.key];
    const entry = next === undefined ? undefined : entries[next];
    if (!entry) return;
    event.preventDefault();
    if (!event.shiftKey || entry.kind === "field") store.getState().reveal(entry.place);
    else store.getState().select([...ids.filter((other) => other !== entry.id), entry.id]);
  };
  const lineAt = ({ clientY, currentTarget }: MouseEvent): Section | Entry | undefined =>
    lines[Math.floor((clientY - currentTarget.getBoundingClientRect().top + currentTarget.scrollTop) / LINE)];
  const onClick = (event: MouseEvent): void => {
    const line = lineAt(event);
    if (!line) return;
    if (!("place" in line)) setFolds({ ...folds, [line.id]: !isFolded(line) });
    else if (line.kind !== "field" && (event.shiftKey || event.ctrlKey || event.metaKey))
      store.getState().select(ids.includes(line.id) ? ids.filter((other) => other !== line.id) : [...ids, line.id]);
    else store.getState().reveal(line.place);
  };
  const onContextMenu = (event: MouseEvent): void => {
    const line = lineAt(event);
    if (!line || !("place" in line)) return;
    event.preventDefault();
    if (!ids.includes(line.id)) store.getState().reveal(line.place);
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
      className="group/list min-h-0 flex-1 select-none overflow-y-auto px-2 outline-none"
      onScroll={(event) => setTop(Math.floor(event.currentTarget.scrollTop / LINE / 5) * 5)}
      onKeyDown={onKeyDown}
      onClick={onClick}
      onContextMenu={onContextMenu}
    >
      <div style={{ height: lines.length * LINE, paddingTop: first * LINE }}>
        {lines
          .slice(first, first + WINDOW)
          .map((line, offset) =>
            "place" in line ? (
              <EntryRow
                key={line.id}
                id={`${prefix}${first + offset}`}
                entry={line}
                isSelected={ids.includes(line.id) || line.id === memberId}
                isCurrent={first + offset === Math.max(1, current)}
                isElsewhere={line.place.modelId !== undefined && chosenIds?.includes(line.place.modelId) === false}
                severity={severities.get(line.id)}
              />
            ) : (
              <SectionRow key={`section ${line.id}`} section={line} isFolded={isFolded(line)} />
            ),
          )}
      </div>
    </div>
  );
}
