import { Sparkles, Table2 } from "lucide-react";
import { type ReactElement, useCallback, useState } from "react";
import { browseSandbox, fillSandbox } from "@/app/actions/sandbox";
import type { EditorState } from "@/components/editor";
import { useDialect } from "@/components/editor/dialect";
import { Button, Dialog, EmptyState, Notice, Select } from "@/components/ui";
import { LoadState } from "@/components/workspace/load-state";
import { resultOf, useLoaded, useTask } from "@/components/workspace/requests";
import { RowsTable } from "@/components/workspace/rows-table";
import { useCloseDialog, useWorkspaceStore } from "@/components/workspace/store";
import { DIALECTS } from "@/lib/design/dialect";
import { counted } from "@/lib/design/inflection";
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
      description={`The Sandbox is this design's own ${DIALECTS[useDialect()].label} database, built in, to try upgrades on.`}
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
          <RowsTable label={`Rows of ${shown.table}`} columns={shown.columns} rows={shown.rows} />
        </>
      )}
    </Dialog>
  );
}

function selectedTable({ design, selection }: EditorState): string | undefined {
  const table = cachedCompilation(design).tableOf(selection.ids[0] ?? "");
  return table && displayName(table);
}
