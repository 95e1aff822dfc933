import { type ReactElement, useEffect, useMemo, useRef } from "react";
import { useEditor } from "@/components/editor";
import { classes, ScrollRegion } from "@/components/ui";
import type { ExportedFile } from "@/lib/export";
import { cachedCompilation } from "@/lib/schema/compile/cache";
import { Highlighted } from "./highlighted";
import { passageAbout, passagesOf } from "./passages";

const LINE_REM = 1.25;

/** A file's code, scrolled to the model that is selected. */
export function FileView({ file: { path, text } }: { file: ExportedFile }): ReactElement {
  const passages = useMemo(() => passagesOf(text), [text]);
  const model = useEditor(({ design, selection }) => design.models.find(({ id }) => id === selection.ids[0])?.name);
  const table = useEditor(({ design, selection }) => cachedCompilation(design).tableOf(selection.ids[0] ?? "")?.name);
  const marked = useMemo(() => model && passageAbout(passages, model, table), [passages, model, table]);
  const markedLine = marked ? marked.line : undefined;
  const frame = useRef<HTMLElement>(null);
  useEffect(() => {
    frame.current?.querySelector(`[data-line="${markedLine}"]`)?.scrollIntoView({ block: "nearest", inline: "start" });
  }, [markedLine]);
  return (
    <ScrollRegion ref={frame} label={path} className="flex-1 bg-sunken py-3">
      <pre className="w-max min-w-full">
        {passages.map((passage) => (
          <span
            key={passage.line}
            data-line={passage.line}
            aria-current={passage === marked || undefined}
            style={{ height: `${passage.lines * LINE_REM}rem` }}
            className={classes(
              "block border-l-2 px-3.5",
              passage === marked ? "border-accent bg-surface" : "border-transparent",
            )}
          >
            <Highlighted text={`${passage.text}\n`} language={path.split(".").at(-1) ?? ""} />
          </span>
        ))}
      </pre>
    </ScrollRegion>
  );
}
