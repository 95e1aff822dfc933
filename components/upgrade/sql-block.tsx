import { type ReactElement, useState } from "react";
import { Highlighted } from "@/components/code/highlighted";

const LINES_SHOWN = 8;

export function SqlBlock({ sql }: { sql: string }): ReactElement {
  const [isWhole, setWhole] = useState(false);
  const lines = sql.trimEnd().split("\n");
  const isCut = !isWhole && lines.length > LINES_SHOWN + 2;
  return (
    <div className="rounded-md bg-sunken px-2.5 py-1.5">
      <pre className="wrap-anywhere whitespace-pre-wrap">
        <Highlighted text={lines.slice(0, isCut ? LINES_SHOWN : undefined).join("\n")} language="sql" />
      </pre>
      {isCut && (
        <button type="button" className="h-6 text-accent text-xs hover:underline" onClick={() => setWhole(true)}>
          Show all {lines.length} lines
        </button>
      )}
    </div>
  );
}
