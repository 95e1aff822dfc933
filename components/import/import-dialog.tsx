import { type ReactElement, useState } from "react";
import type { Reading } from "@/app/actions/import";
import { Dialog, Notice, Spinner, Tabs } from "@/components/ui";
import { useTask } from "@/components/workspace/requests";
import { useCloseDialog } from "@/components/workspace/store";
import { ImportSummary } from "./import-summary";
import { DatabaseSource, FilesSource, PasteSource, type SourceProps } from "./sources";

const SOURCES = { database: DatabaseSource, files: FilesSource, paste: PasteSource };
const TABS = [
  { value: "database", label: "From a database" },
  { value: "files", label: "Files or a folder" },
  { value: "paste", label: "Paste" },
] as const;

export function ImportDialog(): ReactElement {
  const close = useCloseDialog();
  const [tab, setTab] = useState<keyof typeof SOURCES>("database");
  const [what, setWhat] = useState<string>();
  const [reading, setReading] = useState<Reading>();
  const task = useTask();
  const onRead: SourceProps["onRead"] = (source, read) => {
    setWhat(source);
    void task.run(async () => setReading(await read()));
  };
  if (reading) return <ImportSummary reading={reading} onBack={() => setReading(undefined)} />;
  const Source = SOURCES[tab];
  return (
    <Dialog wide title="Import" description="You will see what was found before anything is replaced." onClose={close}>
      <Tabs label="Source" tabs={TABS} value={tab} onChange={setTab}>
        <div className="flex min-h-68 flex-col gap-3 pt-3">
          <Source busy={task.busy} onRead={onRead} />
        </div>
      </Tabs>
      {task.busy && <Spinner label={`Reading ${what}…`} />}
      {task.error && <Notice tone="danger">{task.error}</Notice>}
    </Dialog>
  );
}
