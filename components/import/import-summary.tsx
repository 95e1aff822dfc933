import { type ReactElement, useMemo, useState } from "react";
import type { Reading } from "@/app/actions/import";
import { keepPresent } from "@/app/actions/revisions";
import { useCreateDesign } from "@/components/designs/use-create-design";
import { useEditor } from "@/components/editor";
import { Button, Dialog, Notice } from "@/components/ui";
import { resultOf, useTask } from "@/components/workspace/requests";
import { useCloseDialog, useWorkspaceStore } from "@/components/workspace/store";
import type { Design } from "@/lib/design/design";
import { Contents } from "./contents";
import { SkippedList } from "./skipped-list";

const KINDS: Record<Reading["kind"], string> = {
  database: "the database",
  sql: "the SQL",
  rails: "the Rails app",
  drizzle: "the Drizzle schema",
  prisma: "the Prisma schema",
  dbml: "the DBML",
  design: "the design file",
};

type Destination = "new" | "replace";

export function ImportSummary({ reading, onBack }: { reading: Reading; onBack: () => void }): ReactElement {
  const { kind, document, skipped, connectionId } = reading;
  const { id, save, editor, connectTo, file } = useWorkspaceStore().getState();
  const present = useEditor(({ design }) => design);
  const found: Design = useMemo(() => JSON.parse(document), [document]);
  const isEmpty = present.models.length + present.enums.length + present.definitions.length === 0;
  const [destination, setDestination] = useState<Destination>(isEmpty || file ? "replace" : "new");
  const create = useCreateDesign();
  const close = useCloseDialog();
  const task = useTask();

  const destinations: { value: Destination; label: string }[] = [
    { value: "new", label: `Open it as a new design, ${found.name}` },
    {
      value: "replace",
      label: isEmpty ? `Put it in ${present.name}` : `Replace ${present.name}, which is kept as a version`,
    },
  ];
  const finish = async (): Promise<void> => {
    if (destination === "new")
      return create({ from: "text", text: JSON.stringify(found), source: "The import", connectionId });
    await save();
    if (!isEmpty) await resultOf(keepPresent(id, "Before an import"));
    editor.getState().replace("Import", { ...found, name: present.name });
    if (connectionId) await connectTo(connectionId);
  };
  const footer = (
    <>
      <Button onClick={onBack}>Back</Button>
      <Button variant="primary" busy={task.busy} onClick={() => task.run(() => finish().then(close))}>
        Import
      </Button>
    </>
  );
  return (
    <Dialog wide title={`Found in ${KINDS[kind]}`} footer={footer} onClose={close}>
      <Contents design={found} />
      <SkippedList skipped={skipped} gaps={found.gaps.length} />
      <fieldset className="grid grid-cols-1 gap-1">
        <legend className="mb-1 font-semibold">Where it goes</legend>
        {destinations.map(({ value, label }) => (
          <label key={value} className="wrap-anywhere flex min-h-6 items-center gap-2">
            <input
              type="radio"
              name="destination"
              className="size-4 shrink-0 accent-accent"
              checked={value === destination}
              onChange={() => setDestination(value)}
            />
            {label}
          </label>
        ))}
      </fieldset>
      {task.error && <Notice tone="danger">{task.error}</Notice>}
    </Dialog>
  );
}
