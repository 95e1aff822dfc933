import { ChevronLeft, ChevronRight, Download } from "lucide-react";
import { type ReactElement, useCallback, useState } from "react";
import { readKeptData } from "@/app/actions/upgrade";
import type { KeptRequest } from "@/app/server/kept";
import { Button, Dialog, IconButton } from "@/components/ui";
import { downloadFrom, fileStem } from "@/components/workspace/download";
import { LoadState } from "@/components/workspace/load-state";
import { resultOf, useLoaded } from "@/components/workspace/requests";
import { RowsTable } from "@/components/workspace/rows-table";
import { useWorkspace } from "@/components/workspace/store";
import { counted } from "@/lib/design/inflection";
import type { KeptItem } from "@/lib/upgrade/plan";

const PAGE = 100;

interface KeptDialogProps {
  item: KeptItem;
  summary: string;
  onClose: () => void;
}

/** The values that an upgrade or a revert destroyed, as its copy has them. */
export function KeptDialog({ item, summary, onClose }: KeptDialogProps): ReactElement {
  const target = useWorkspace((state) => state.target);
  const [offset, setOffset] = useState(0);
  const kept = useLoaded(
    useCallback(() => resultOf(readKeptData({ target, item, offset, limit: PAGE })), [target, item, offset]),
  );
  const { columns = [], rows = [], total = 0 } = kept.value ?? {};
  const save = (): void => {
    const of = JSON.stringify({ target, item } satisfies KeptRequest);
    downloadFrom(`${fileStem(summary)}-${item.entryId}.csv`, `/api/kept?${new URLSearchParams({ of })}`);
  };
  const footer = (
    <>
      {total > PAGE && (
        <>
          <IconButton
            icon={ChevronLeft}
            label="Earlier rows"
            disabled={offset === 0}
            onClick={() => setOffset(offset - PAGE)}
          />
          <IconButton
            icon={ChevronRight}
            label="Later rows"
            disabled={offset + PAGE >= total}
            onClick={() => setOffset(offset + PAGE)}
          />
        </>
      )}
      <p className="flex-1 text-muted">
        {total > PAGE &&
          `${(offset + 1).toLocaleString("en")} to ${Math.min(total, offset + PAGE).toLocaleString("en")} of `}
        {kept.value && counted(total, "row")}
      </p>
      <Button icon={Download} disabled={!kept.value} onClick={save}>
        Download CSV
      </Button>
    </>
  );
  return (
    <Dialog
      wide
      title={summary}
      description="The copy is in the database itself, until you purge it."
      footer={footer}
      onClose={onClose}
    >
      {kept.value ? (
        <RowsTable label="Kept rows" columns={columns} rows={rows} />
      ) : (
        <LoadState of={kept} label="Reading the copy…" />
      )}
    </Dialog>
  );
}
