import { type ReactElement, useState } from "react";
import { Button, Checkbox } from "@/components/ui";
import { counted } from "@/lib/design/inflection";
import type { SchemaChoice } from "@/lib/import/imported";

interface SchemaListProps {
  schemas: SchemaChoice[];
  onRead: (chosen: string[]) => void;
}

/** Which of a database's schemas the design is to own. */
export function SchemaList({ schemas, onRead }: SchemaListProps): ReactElement {
  const [ticks, setTicks] = useState(new Map<string, boolean>());
  const chosen = schemas.filter(({ name, isOwn }) => ticks.get(name) ?? isOwn);
  const isChanged = schemas.some((schema) => chosen.includes(schema) !== schema.isOwn);
  return (
    <section aria-label="Schemas" className="grid grid-cols-1 gap-1">
      <h3 className="font-medium">Schemas</h3>
      <div className="flex flex-wrap items-center gap-x-4">
        {schemas.map((schema) => (
          <Checkbox
            key={schema.name}
            label={
              <>
                {schema.name} <span className="text-muted text-xs">{counted(schema.tables, "table")}</span>
              </>
            }
            checked={chosen.includes(schema)}
            onChange={(isOwn) => setTicks(new Map(ticks).set(schema.name, isOwn))}
          />
        ))}
        {isChanged && (
          <Button
            size="small"
            variant="primary"
            disabled={chosen.length === 0}
            onClick={() => onRead(chosen.map(({ name }) => name))}
          >
            Read again
          </Button>
        )}
      </div>
      <p className="text-muted text-xs">
        {isChanged
          ? "The choice counts once the database is read again."
          : "Of an unticked schema the design gets only what it points at, as external. No upgrade changes that."}
      </p>
    </section>
  );
}
