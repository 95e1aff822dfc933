import { Database, FileUp, Plus } from "lucide-react";
import { type ReactElement, useState } from "react";
import { ConnectionForm } from "@/components/connections/connection-form";
import { ConnectionMarks } from "@/components/connections/connection-marks";
import { Button, classes, EmptyState, Textarea } from "@/components/ui";
import { pickFiles } from "@/components/workspace/pick-files";
import { useWorkspace } from "@/components/workspace/store";
import { counted } from "@/lib/design/inflection";
import { describeAddress } from "@/lib/upgrade/address";
import { orderOf, type Upload, uploadOf, uploadOfDrop } from "./upload";
import type { Order } from "./use-import";

export interface SourceProps {
  busy: boolean;
  /** `what` completes "Reading …". */
  onRead: (what: string, order: () => Promise<Order<"files" | "database">>, connectionId?: string) => void;
}

const KINDS = "SQL (a dump, a script or migrations), a Rails app, Drizzle, Prisma, DBML or a design file";

export function DatabaseSource({ busy, onRead }: SourceProps): ReactElement {
  const connections = useWorkspace((state) => state.connections);
  const [isAdding, setAdding] = useState(false);
  const read = (connectionId: string, name = "the database"): void =>
    onRead(name, async () => ({ kind: "database", connectionId }), connectionId);
  const add = (
    <Button icon={Plus} disabled={busy} onClick={() => setAdding(true)}>
      Add a connection…
    </Button>
  );
  return (
    <>
      <p className="text-muted">Importing only reads the database. Nothing in it is changed.</p>
      {connections.length === 0 ? (
        <EmptyState icon={Database} title="No connections yet" action={add} />
      ) : (
        <>
          <ul className="divide-y rounded-lg border">
            {connections.map((connection) => (
              <li key={connection.id} className="flex items-center gap-2 px-3 py-2">
                <span className="truncate font-medium">{connection.name}</span>
                <ConnectionMarks connection={connection} />
                <span className="min-w-0 flex-1 truncate font-mono text-muted text-xs">
                  {describeAddress(connection.address)}
                </span>
                <Button
                  size="small"
                  aria-label={`Read ${connection.name}`}
                  disabled={busy}
                  onClick={() => read(connection.id, connection.name)}
                >
                  Read
                </Button>
              </li>
            ))}
          </ul>
          <div>{add}</div>
        </>
      )}
      {isAdding && <ConnectionForm forImport onSaved={read} onClose={() => setAdding(false)} />}
    </>
  );
}

export function FilesSource({ busy, onRead }: SourceProps): ReactElement {
  const [isOver, setOver] = useState(false);
  const read = (upload: Upload): void => {
    const [first, second] = upload.files;
    if (first)
      onRead(second ? `${upload.name} (${counted(upload.files.length, "file")})` : first.path, async () =>
        orderOf(upload),
      );
  };
  const buttons = (
    <>
      <Button disabled={busy} onClick={async () => read(uploadOf(await pickFiles({ multiple: true })))}>
        Choose files…
      </Button>
      <Button disabled={busy} onClick={async () => read(uploadOf(await pickFiles({ webkitdirectory: true })))}>
        Choose a folder…
      </Button>
    </>
  );
  return (
    <section
      aria-label="Drop zone"
      className={classes(
        "flex flex-1 rounded-lg border border-dashed",
        isOver ? "border-accent bg-accent-soft" : "border-line-strong",
      )}
      onDragOver={(event) => {
        event.preventDefault();
        setOver(true);
      }}
      onDragLeave={() => setOver(false)}
      onDrop={(event) => {
        event.preventDefault();
        setOver(false);
        const upload = uploadOfDrop(event.dataTransfer);
        if (!busy) onRead("what you dropped", async () => orderOf(await upload));
      }}
    >
      <EmptyState icon={FileUp} title="Drop files or a folder here" action={buttons}>
        {KINDS}. The kind is detected.
      </EmptyState>
    </section>
  );
}

interface PasteSourceProps extends SourceProps {
  text: string;
  onChange: (text: string) => void;
}

export function PasteSource({ busy, onRead, text, onChange }: PasteSourceProps): ReactElement {
  const read = async (): Promise<Order<"files">> =>
    orderOf({ name: "The text", files: [{ path: "pasted text", content: new Blob([text]) }] });
  return (
    <>
      <Textarea
        code
        rows={10}
        aria-label="Text to import"
        placeholder={"CREATE TABLE …\n\nOr a schema.rb, or a Drizzle, Prisma or DBML schema. The kind is detected."}
        value={text}
        onChange={(event) => onChange(event.target.value)}
      />
      <Button
        variant="primary"
        className="self-end"
        disabled={busy || text.trim() === ""}
        onClick={() => onRead("the text", read)}
      >
        Read
      </Button>
    </>
  );
}
