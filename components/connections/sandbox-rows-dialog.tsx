import { Sparkles, Table2 } from "lucide-react";
import { type ReactElement, useCallback, useState } from "react";
import { browseSandbox, fillSandbox } from "@/app/actions/sandbox";
import type { EditorState } from "@/components/editor";
import { Button, Dialog, EmptyState, Notice, ScrollRegion, Select } from "@/components/ui";
import { LoadState } from "@/components/workspace/load-state";
import { resultOf, useLoaded, useTask } from "@/components/workspace/requests";
import { useCloseDialog, useWorkspaceStore } from "@/components/workspace/store";
import { counted } from "@/lib/design/inflection";
import type { Browsed } from "@/lib/sandbox/browse";
import type { SampleReport } from "@/lib/sandbox/sample-rows";
import { cachedCompilation } from "@/lib/schema/compile/cache";
import { displayName } from "@/lib/schema/schema";

export function SandboxRowsDialog(): ReactElement {
  const { id, save, lookAgain, editor } = useWorkspaceStore().getState();
  const [wanted, setWanted] = useState(() => selectedTable(editor.getState()));
  const browsed = useLoaded(useCallback(() => resultOf(browseSandbox(id, wanted)), [id, wanted]));
  const [report, setReport] = useState<SampleReport>();
  const task = useTask();
  const fill = async (): Promise<void> => {
    await save();
    setReport(await resultOf(fillSandbox(id)));
    browsed.reload();
    lookAgain();
  };
  const footer = (
    <>
      <p className="flex-1 text-muted text-xs">Adding rows first applies the waiting steps that destroy nothing.</p>
      <Button icon={Sparkles} busy={task.busy} onClick={() => task.run(fill)}>
        Add sample rows
      </Button>
    </>
  );
  const { tables = [], shown } = browsed.value ?? {};
  return (
    <Dialog
      wide
      title="The Sandbox's rows"
      description="The Sandbox is this design's own PostgreSQL database, built in, to try upgrades on."
      footer={footer}
      onClose={useCloseDialog()}
    >
      {task.error && <Notice tone="danger">{task.error}</Notice>}
      {report && !task.error && (
        <Notice tone={report.refused.length > 0 ? "warning" : "success"}>
          Added {counted(report.added, "row")}.
          {report.refused.map(({ table, reason }) => ` ${table} took none: ${reason}.`)}
        </Notice>
      )}
      {!browsed.value && <LoadState of={browsed} label="Opening the Sandbox…" />}
      {browsed.value && !shown && (
        <EmptyState icon={Table2} title="The Sandbox has no tables yet">
          Apply an upgrade to it, or add sample rows.
        </EmptyState>
      )}
      {shown && (
        <>
          <div className="flex items-center gap-3">
            <Select
              aria-label="Table"
              className="w-64"
              value={wanted && tables.includes(wanted) ? wanted : shown.table}
              options={tables.map((table) => ({ value: table, label: table }))}
              onChange={setWanted}
            />
            <p className="text-muted">
              {shown.count > shown.rows.length && `The first ${shown.rows.length} of `}
              {counted(shown.count, "row")}
            </p>
          </div>
          <Rows shown={shown} />
        </>
      )}
    </Dialog>
  );
}

function Rows({ shown: { table, columns, rows } }: { shown: NonNullable<Browsed["shown"]> }): ReactElement {
  return (
    <ScrollRegion label={`Rows of ${table}`} className="h-80 rounded-lg border">
      <table className="w-full whitespace-nowrap text-left font-mono text-xs">
        <thead className="sticky top-0 bg-sunken">
          <tr>
            {columns.map((column) => (
              <th key={column} className="px-3 py-2 font-semibold">
                {column}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {Array.from(rows.entries(), ([number, cells]) => (
            <tr key={number} className="border-t">
              {columns.map((column, place) => (
                <td key={column} title={cells[place] ?? undefined} className="max-w-72 truncate px-3 py-1.5">
                  {cells[place] ?? <i className="text-muted">null</i>}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
      {rows.length === 0 && <p className="p-8 text-center text-muted">This table has no rows yet.</p>}
    </ScrollRegion>
  );
}

function selectedTable({ design, selection }: EditorState): string | undefined {
  const table = cachedCompilation(design).tableOf(selection.ids[0] ?? "");
  return table && displayName(table);
}
