import { type ReactElement, useMemo, useState } from "react";
import { ConsequenceList } from "@/components/commands/consequence-dialog";
import { useEditor } from "@/components/editor";
import { Notice } from "@/components/ui";
import { FormDialog } from "@/components/workspace/form-dialog";
import { useCloseDialog } from "@/components/workspace/store";
import { DIALECTS, dialectOf } from "@/lib/design/dialect";
import { convertDialect } from "@/lib/schema/conversion";
import { DialectChoice } from "./dialect-choice";

/** Converts the design for another database, after listing what that one cannot hold. */
export function ChangeDialectDialog(): ReactElement {
  const [design, replace] = [useEditor((state) => state.design), useEditor((state) => state.replace)];
  const [dialect, setDialect] = useState(dialectOf(design));
  const { design: converted, losses } = useMemo(() => convertDialect(design, dialect), [design, dialect]);
  const { label } = DIALECTS[dialect];
  const isChanged = dialect !== dialectOf(design);
  return (
    <FormDialog
      title="The design's database"
      description="Choose another to convert its types and SQL. One undo brings it all back, and no database is touched."
      verb={isChanged ? `Convert to ${label}` : "Convert"}
      danger={losses.length > 0}
      disabled={!isChanged}
      onSubmit={async () => replace(`Convert to ${label}`, converted)}
      onClose={useCloseDialog()}
    >
      <DialectChoice value={dialect} onChange={setDialect} />
      {isChanged && losses.length === 0 && <Notice tone="success">{label} can hold all of this design.</Notice>}
      <ConsequenceList consequences={[...new Set(losses.map(({ text }) => text))]} />
    </FormDialog>
  );
}
