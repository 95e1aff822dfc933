import { type ReactElement, useState } from "react";
import { useEditor } from "@/components/editor";
import { useDialect } from "@/components/editor/dialect";
import { SqlEditor } from "@/components/sql/sql-editor";
import { Badge, Button, Input, Select } from "@/components/ui";
import type { Dialect } from "@/lib/design/dialect";
import { shortType } from "@/lib/design/field-type";
import { quoteText } from "@/lib/sql/quote";
import type { Blocker, WayOut } from "@/lib/upgrade/plan";

const FILL_KINDS = [
  { value: "value", label: "The value" },
  { value: "sql", label: "The SQL" },
] as const;

export interface BlockerCardProps {
  blocker: Blocker;
  onAnswer: (wayOut: WayOut, sql: string) => void;
}

export function BlockerCard({
  blocker: { message, keys, rows, subject, wayOut },
  onAnswer,
}: BlockerCardProps): ReactElement {
  const reveal = useEditor((state) => state.reveal);
  return (
    <li className="grid grid-cols-1 gap-2 rounded-lg border border-danger p-3">
      <div className="flex items-start gap-2">
        <Badge tone="danger">blocked</Badge>
        <button
          type="button"
          disabled={!subject}
          className="wrap-anywhere text-left font-medium"
          onClick={() => subject && reveal(subject)}
        >
          {message}
        </button>
      </div>
      {keys && keys.length > 0 && (
        <p className="wrap-anywhere font-mono text-muted text-xs">
          {keys.join(" · ")}
          {(rows ?? 0) > keys.length && " · …"}
        </p>
      )}
      {wayOut && <AnswerForm wayOut={wayOut} modelId={subject?.modelId} onAnswer={(sql) => onAnswer(wayOut, sql)} />}
    </li>
  );
}

function AnswerForm({
  wayOut,
  modelId,
  onAnswer,
}: {
  wayOut: WayOut;
  modelId?: string;
  onAnswer: (sql: string) => void;
}): ReactElement {
  const given = useEditor(({ design }) => {
    if (wayOut.kind === "redefine")
      return wayOut.sql ?? design.definitions.find(({ id }) => id === wayOut.definitionId)?.sql;
    const answer = design.answers[wayOut.columnId ?? ""];
    return wayOut.kind === "fill" ? answer?.fill : answer?.conversion?.expression;
  });
  const [sql, setSql] = useState(given ?? "");
  const [kind, setKind] = useState<"value" | "sql">(wayOut.kind === "fill" && !given ? "value" : "sql");
  const { label, verb, hint } = wordsFor(wayOut, kind === "sql", useDialect());
  return (
    <form
      className="grid grid-cols-1 gap-1"
      onSubmit={(event) => {
        event.preventDefault();
        onAnswer(kind === "sql" ? sql.trim() : quoteText(sql));
      }}
    >
      <div className="flex items-end gap-2">
        {wayOut.kind === "fill" && (
          <Select
            aria-label="Kind of fill"
            className="w-28 shrink-0"
            value={kind}
            options={FILL_KINDS}
            onChange={setKind}
          />
        )}
        {kind === "sql" ? (
          <SqlEditor
            label={label}
            placeholder={label}
            scope={{ kind: wayOut.kind === "redefine" ? "statement" : "value", modelId }}
            rows={wayOut.kind === "redefine" ? 6 : 1}
            value={sql}
            onChange={setSql}
          />
        ) : (
          <Input
            code
            aria-label={label}
            placeholder={label}
            value={sql}
            onChange={({ target }) => setSql(target.value)}
          />
        )}
        <Button type="submit" disabled={sql.trim() === ""}>
          {verb}
        </Button>
      </div>
      <p className="text-muted text-xs">{hint}</p>
    </form>
  );
}

function wordsFor(wayOut: WayOut, isSql: boolean, dialect: Dialect): { label: string; verb: string; hint: string } {
  if (wayOut.kind === "redefine")
    return { label: "New definition", verb: "Redefine", hint: "It replaces the one in the design." };
  const kept = wayOut.columnId ? "It is kept in the design, for other databases too." : "It holds for this run.";
  return wayOut.kind === "fill"
    ? {
        label: "Fill them with",
        verb: "Fill",
        hint: isSql ? `Such as CURRENT_TIMESTAMP, or lower(email). ${kept}` : kept,
      }
    : {
        label: "Convert with",
        verb: "Convert",
        hint: `SQL that makes ${shortType(wayOut.to, dialect)} of the old ${shortType(wayOut.from, dialect)} column. ${kept}`,
      };
}
