import { Trash2 } from "lucide-react";
import { type ClipboardEvent, type KeyboardEvent, type ReactElement, useMemo, useRef } from "react";
import { useEditor, useEditorStore } from "@/components/editor/context";
import { useProblems } from "@/components/editor/problems";
import { Button, Dialog, IconButton, Notice } from "@/components/ui";
import { cellOf, cellText, pastedLines } from "@/lib/design/edit/cell-text";
import { removeRows, writeCells } from "@/lib/design/edit/data";
import { shortType } from "@/lib/design/field-type";
import type { Id } from "@/lib/design/id";
import { counted, listed, underscore } from "@/lib/design/inflection";
import { cachedCompilation } from "@/lib/schema/compile/cache";
import { plainDefaultOf, referenceColumnsOf, referenceRowsOf } from "@/lib/schema/data/reference-rows";
import { GridCell } from "./grid-cell";

/** A model's reference rows as a grid. Its last line is empty, and typing there adds a row. */
export function RowsDialog({ modelId, onClose }: { modelId: Id; onClose: () => void }): ReactElement | undefined {
  const store = useEditorStore();
  const design = useEditor((state) => state.design);
  const problem = useProblems().find((one) => one.modelId === modelId && /reference row/i.test(one.message));
  const body = useRef<HTMLTableSectionElement>(null);
  const compiled = cachedCompilation(design);
  const sets = useMemo(() => referenceRowsOf(compiled), [compiled]);
  const model = compiled.lineage.model(modelId);
  if (!model) return undefined;
  const { edit, undo, redo } = store.getState();
  const { rows = [] } = model;
  const columns = referenceColumnsOf(compiled, model);
  const ids = columns.map(({ id }) => id);
  const key = sets.find(({ table }) => table === compiled.tableOf(modelId))?.set.key ?? [];

  const write = (down: number, columnIds: string[], lines: string[][]): void =>
    edit("Change reference rows", (current) =>
      writeCells(
        current,
        modelId,
        down,
        columnIds,
        lines.map((line) => line.map(cellOf)),
      ),
    );
  const remove = (id: Id): void => edit("Delete a reference row", (current) => removeRows(current, modelId, [id]));
  const focus = (down: number, across: number): void => {
    const cell = body.current?.rows[down]?.querySelectorAll("input")[across];
    cell?.focus();
    cell?.select();
  };
  const onPaste = (event: ClipboardEvent, down: number, across: number): boolean => {
    const [first = [], ...rest] = pastedLines(event.clipboardData.getData("text/plain"));
    if (first.length <= 1 && rest.length === 0) return false;
    event.preventDefault();
    const named = first.flatMap(
      (text) => columns.find(({ column }) => column.name === underscore(text.trim()))?.id ?? [],
    );
    if (named.length === first.length && rest.length > 0) write(down, named, rest);
    else write(down, ids.slice(across), [first, ...rest]);
    return true;
  };
  const onKey = (event: KeyboardEvent<HTMLInputElement>, down: number, across: number): void => {
    const { selectionStart, selectionEnd, value } = event.currentTarget;
    const isCommand = event.ctrlKey || event.metaKey;
    const row = rows[down];
    if (isCommand && event.key === "Delete" && row) remove(row.id);
    else if (isCommand && event.key.toLowerCase() === "z") (event.shiftKey ? redo : undo)();
    else if (event.key === "ArrowUp" || (event.key === "Enter" && event.shiftKey)) focus(down - 1, across);
    else if (event.key === "ArrowDown" || event.key === "Enter") focus(down + 1, across);
    else if (event.key === "ArrowLeft" && selectionStart === 0 && !event.shiftKey) focus(down, across - 1);
    else if (event.key === "ArrowRight" && selectionEnd === value.length && !event.shiftKey) focus(down, across + 1);
    else return;
    event.preventDefault();
  };

  return (
    <Dialog
      wide
      title={`Reference rows of ${model.name}`}
      description="Upgrades keep these rows in every database, and leave alone those that the app adds. Type them, or paste from a spreadsheet."
      onClose={onClose}
      footer={
        <>
          <p className="mr-auto text-muted">
            {counted(rows.length, "row")}
            {key.length > 0 && `, kept in step by ${listed(key)}`}. An empty cell gets the default, and NULL is no
            value.
          </p>
          <Button onClick={onClose}>Done</Button>
        </>
      }
    >
      <div className="max-h-[52vh] scroll-pt-12 overflow-auto rounded-md border">
        <table aria-label="Reference rows" className="w-full border-separate border-spacing-0 text-left">
          <thead>
            <tr className="*:sticky *:top-0 *:border-b *:bg-raised *:px-2 *:py-1">
              <th className="w-8">
                <span className="sr-only">Row</span>
              </th>
              {columns.map(({ id, column }) => (
                <th key={id} className="whitespace-nowrap border-l font-medium">
                  {column.name}
                  <span className="block font-mono font-normal text-muted text-xs">
                    {shortType(column.type, design.dialect)}
                    {key.includes(column.name)
                      ? ", key"
                      : column.notNull && !column.generation && column.default === undefined && ", required"}
                  </span>
                </th>
              ))}
              <th className="w-8 border-l">
                <span className="sr-only">Delete</span>
              </th>
            </tr>
          </thead>
          <tbody ref={body}>
            {[...rows, undefined].map((row, down) => (
              // By place, so that the empty line keeps the focus as it becomes a row.
              <tr key={down} className="not-last:*:border-b">
                <th className="px-2 text-right font-normal text-muted text-xs">{row ? down + 1 : "+"}</th>
                {columns.map(({ id, column }, across) => (
                  <GridCell
                    key={id}
                    label={`${column.name} of ${row ? `row ${down + 1}` : "a new row"}`}
                    value={cellText(row && Object.hasOwn(row.values, id) ? row.values[id] : undefined)}
                    placeholder={row && (plainDefaultOf(compiled, model, column) ?? undefined)}
                    onCommit={(text) => write(down, [id], [[text]])}
                    onPaste={(event) => onPaste(event, down, across)}
                    onKey={(event) => onKey(event, down, across)}
                  />
                ))}
                <td className="border-l">
                  {row && (
                    <IconButton
                      icon={Trash2}
                      tabIndex={-1}
                      label={`Delete row ${down + 1}`}
                      shortcut="Ctrl Delete"
                      onClick={() => remove(row.id)}
                    />
                  )}
                </td>
              </tr>
            ))}
          </tbody>
        </table>
      </div>
      {problem && <Notice tone="danger">{problem.message}</Notice>}
    </Dialog>
  );
}
