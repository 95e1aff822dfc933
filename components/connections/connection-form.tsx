import { Eye, EyeOff } from "lucide-react";
import { type ReactElement, useState } from "react";
import { saveConnection, testConnection } from "@/app/actions/connections";
import type { ServerFacts } from "@/app/server/server-facts";
import { useDialect } from "@/components/editor/dialect";
import { Button, Checkbox, IconButton, Input, Labelled, Notice } from "@/components/ui";
import { FormDialog } from "@/components/workspace/form-dialog";
import { resultOf, useTask } from "@/components/workspace/requests";
import { useCloseDialog, useWorkspace } from "@/components/workspace/store";
import { DIALECTS, type Dialect, dialectOf } from "@/lib/design/dialect";
import { counted } from "@/lib/design/inflection";
import { describeAddress, dialectOfUrl } from "@/lib/upgrade/address";
import type { Connection } from "@/prisma-free-db/connections";

const URLS: Record<Dialect, { example: string; hint: string }> = {
  postgres: {
    example: "postgres://user:password@host:5432/database",
    hint: "PostgreSQL 14 or later. Or mysql://…, or sqlite:PATH.",
  },
  mysql: {
    example: "mysql://user:password@host:3306/database",
    hint: "MySQL 8.4 or MariaDB 10.11. Or postgres://…, or sqlite:PATH.",
  },
  sqlite: {
    example: "sqlite:/path/to/app.db",
    hint: "A file on the machine that runs Modelwright. Or postgres://…, or mysql://….",
  },
};

export function AddConnectionDialog(): ReactElement {
  return <ConnectionForm onSaved={useWorkspace((state) => state.connectTo)} onClose={useCloseDialog()} />;
}

export interface ConnectionFormProps {
  /** Left out, a new one is made. */
  connection?: Connection;
  /** Any kind of database can be imported. */
  forImport?: boolean;
  onSaved?: (id: string) => unknown;
  onClose: () => void;
}

export function ConnectionForm({ connection, forImport, onSaved, onClose }: ConnectionFormProps): ReactElement {
  const reloadConnections = useWorkspace((state) => state.reloadConnections);
  const lookAgain = useWorkspace((state) => state.lookAgain);
  const [url, setUrl] = useState("");
  const [isUrlShown, setUrlShown] = useState(false);
  const [name, setName] = useState(connection?.name ?? "");
  const [readOnly, setReadOnly] = useState(connection?.readOnly ?? false);
  const [production, setProduction] = useState(connection?.production ?? false);
  const [tested, setTested] = useState<{ url: string; facts?: ServerFacts }>();
  const test = useTask();
  const typed = url.trim() || undefined;
  const isIncomplete = !connection && !typed;
  const own = useDialect();
  const dialect = dialectOfUrl(url) ?? (connection ? dialectOf(connection.address) : own);
  const suggestedName = nameIn(typed ?? "");

  const tryIt = async (): Promise<void> => {
    setTested({ url });
    const facts = await resultOf(testConnection(connection && !typed ? { id: connection.id } : { url }));
    setTested({ url, facts });
  };
  const save = async (): Promise<void> => {
    const input = { id: connection?.id, name: name.trim() || (suggestedName ?? "database"), url: typed };
    const id = await resultOf(saveConnection({ ...input, readOnly, production }));
    await reloadConnections();
    await onSaved?.(id);
    if (connection && typed) lookAgain();
  };
  const facts = tested?.url === url ? tested.facts : undefined;
  return (
    <FormDialog
      title={connection ? `Edit ${connection.name}` : "Add a connection"}
      description="The URL is stored encrypted, and its password is never sent back to a browser."
      verb="Save"
      disabled={isIncomplete}
      aside={
        <Button busy={test.busy} disabled={isIncomplete} onClick={() => test.run(tryIt)}>
          Test
        </Button>
      }
      onSubmit={save}
      onClose={onClose}
    >
      <div className="relative">
        <Labelled
          label="URL"
          hint={connection ? `Leave it empty to keep ${describeAddress(connection.address)}.` : URLS[dialect].hint}
        >
          <Input
            code
            value={url}
            placeholder={URLS[dialect].example}
            className={
              isUrlShown || dialectOfUrl(url) === "sqlite"
                ? "pr-9"
                : "pr-9 not-placeholder-shown:[-webkit-text-security:disc]"
            }
            onChange={(event) => setUrl(event.target.value)}
          />
        </Labelled>
        <IconButton
          icon={isUrlShown ? EyeOff : Eye}
          label={isUrlShown ? "Hide what is typed" : "Show what is typed"}
          className="absolute top-6.5 right-0.5"
          onClick={() => setUrlShown(!isUrlShown)}
        />
      </div>
      <Labelled label="Name">
        <Input
          value={name}
          placeholder={suggestedName ?? "staging"}
          onChange={(event) => setName(event.target.value)}
        />
      </Labelled>
      <div className="grid">
        <Checkbox label="Read-only: import and preview, but never apply" checked={readOnly} onChange={setReadOnly} />
        <Checkbox
          label="Production: ask for its name before each change"
          checked={production}
          onChange={setProduction}
        />
      </div>
      {dialect !== own && !forImport && (
        <Notice tone="warning">
          This design is for {DIALECTS[own].label}, so it cannot upgrade a {DIALECTS[dialect].label} database. Import
          that database, or change the design's.
        </Notice>
      )}
      {tested?.url === url && test.error && <Notice tone="danger">{test.error}</Notice>}
      {facts && (
        <Notice tone="success">
          Connected to {facts.server}
          {facts.user && ` as ${facts.user}`}. The database has {counted(facts.tables, "table")}
          {facts.isReplica && ", and is a read-only replica"}.
        </Notice>
      )}
    </FormDialog>
  );
}

/** The database's or the file's name. Only what follows the last @ is looked at, so that no part of a password becomes a name. */
function nameIn(url: string): string | undefined {
  const pattern =
    dialectOfUrl(url) === "sqlite" ? /([\w-]+)(?:\.\w+)?$/ : /^\w+:\/\/(?:.*@)?[^/@]*\/([\w-]+)(?:\?[^@]*)?$/;
  return pattern.exec(url)?.[1];
}
