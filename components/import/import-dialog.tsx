import { type ReactElement, useState } from "react";
import { useEditor } from "@/components/editor";
import { Dialog, Notice, Tabs } from "@/components/ui";
import { useCloseDialog } from "@/components/workspace/store";
import { ImportSummary } from "./import-summary";
import { ProgressBar } from "./progress-bar";
import { DatabaseSource, FilesSource, PasteSource, type SourceProps } from "./sources";
import { useImport } from "./use-import";

const TABS = [
  { value: "database", label: "From a database" },
  { value: "files", label: "Files or a folder" },
  { value: "paste", label: "Paste" },
] as const;

export function ImportDialog(): ReactElement {
  const close = useCloseDialog();
  const target = useEditor(({ design }) => design.dialect);
  const [tab, setTab] = useState<(typeof TABS)[number]["value"]>("database");
  const [text, setText] = useState("");
  const [origin, setOrigin] = useState<{ what: string; connectionId?: string; isPasted: boolean }>();
  const { progress, found, error, start, cancel } = useImport<"files" | "database">();
  const onRead: SourceProps["onRead"] = (what, order, connectionId) => {
    setOrigin({ what, connectionId, isPasted: tab === "paste" });
    start(async () => {
      const request = await order();
      return request.kind === "files" ? { ...request, target } : request;
    });
  };
  if (found)
    return (
      <ImportSummary
        reading={found}
        connectionId={origin?.connectionId}
        isPasted={origin?.isPasted}
        onBack={cancel}
        onChooseSchemas={(schemas) =>
          start(async () => ({ kind: "database", connectionId: origin?.connectionId ?? "", schemas }))
        }
      />
    );
  const source = { busy: progress !== undefined, onRead };
  return (
    <Dialog wide title="Import" description="You will see what was found before anything is replaced." onClose={close}>
      <Tabs label="Source" tabs={TABS} value={tab} onChange={setTab}>
        <div className="flex min-h-68 flex-col gap-3 pt-3">
          {tab === "database" && <DatabaseSource {...source} />}
          {tab === "files" && <FilesSource {...source} />}
          {tab === "paste" && <PasteSource {...source} text={text} onChange={setText} />}
        </div>
      </Tabs>
      {progress && <ProgressBar title={`Reading ${origin?.what}`} progress={progress} stop="Cancel" onStop={cancel} />}
      {error && <Notice tone="danger">{error}</Notice>}
    </Dialog>
  );
}
