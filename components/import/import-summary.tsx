import { type ReactElement, useCallback, useEffect, useMemo, useState } from "react";
import { keepPresent } from "@/app/actions/revisions";
import { DifferenceList } from "@/components/designs/difference-list";
import { useCreateDesign } from "@/components/designs/use-create-design";
import { useEditor } from "@/components/editor";
import { Button, Dialog, Notice } from "@/components/ui";
import { resultOf, useTask } from "@/components/workspace/requests";
import { useCloseDialog, useWorkspaceStore } from "@/components/workspace/store";
import type { Design } from "@/lib/design/design";
import { mergeDesigns } from "@/lib/design/merge";
import { compareDesigns } from "@/lib/design/merge/comparison";
import type { Reading } from "@/lib/import/apart/tasks";
import { acceptProposals } from "@/lib/import/inference/accept";
import type { Proposal } from "@/lib/import/inference/proposal";
import { mergeImport } from "@/lib/import/merge";
import { followRenames } from "@/lib/schema/renames";
import { Contents } from "./contents";
import { type Destination, Destinations } from "./destinations";
import { ProposalList } from "./proposal-list";
import { SkippedList } from "./skipped-list";
import { useImport } from "./use-import";

const KINDS: Record<Reading["kind"], string> = {
  database: "the database",
  sql: "the SQL",
  rails: "the Rails app",
  drizzle: "the Drizzle schema",
  prisma: "the Prisma schema",
  dbml: "the DBML",
  design: "the design file",
};

export interface ImportSummaryProps {
  reading: Reading;
  /** The connection that it was read from. */
  connectionId?: string;
  onBack: () => void;
}

export function ImportSummary({ reading, connectionId, onBack }: ImportSummaryProps): ReactElement {
  const { kind, knowsModels, document, skipped } = reading;
  const { id, save, editor, connectTo, file } = useWorkspaceStore().getState();
  const present = useEditor(({ design }) => design);
  const isEmpty = present.models.length + present.enums.length + present.definitions.length === 0;
  const [destination, setDestination] = useState<Destination>(isEmpty ? "replace" : file ? "merge" : "new");
  const mergedInto = destination === "merge" ? present : undefined;

  const found: Design = useMemo(() => JSON.parse(document), [document]);
  const candidate = useMemo(
    () => (mergedInto ? mergeImport(mergedInto, { design: found, kind, knowsModels }) : found),
    [mergedInto, found, kind, knowsModels],
  );
  const inference = useImport<"rows">();
  const sample = inference.start;
  useEffect(() => {
    if (connectionId)
      sample(async () => ({ kind: "rows", connectionId, content: new Blob([JSON.stringify(candidate)]) }));
  }, [sample, connectionId, candidate]);
  // What the user turned down at the first import is proposed again by a merge, so there nothing is ticked for them.
  const [decisions, setDecisions] = useState<Record<string, boolean>>({});
  const isAccepted = useCallback(
    ({ id: proposalId, likely }: Proposal) => decisions[proposalId] ?? (likely && !mergedInto),
    [decisions, mergedInto],
  );
  const proposals = inference.found?.proposals;
  const result = useMemo(
    () => acceptProposals(candidate, proposals?.filter(isAccepted) ?? []),
    [candidate, proposals, isAccepted],
  );
  const differences = useMemo(() => mergedInto && compareDesigns(mergedInto, result), [mergedInto, result]);

  const create = useCreateDesign();
  const close = useCloseDialog();
  const task = useTask();
  const finish = async (): Promise<void> => {
    if (destination === "new")
      return create({ from: "text", text: JSON.stringify(result), source: "The import", connectionId });
    await save();
    if (!isEmpty) await resultOf(keepPresent(id, "Before an import"));
    // Edits that arrived from other tabs meanwhile stay.
    const { design: latest, replace } = editor.getState();
    replace("Import", mergeDesigns(present, { ...result, name: present.name }, latest, followRenames).design);
    if (connectionId) await connectTo(connectionId);
  };
  const footer = (
    <>
      <Button onClick={onBack}>Back</Button>
      <Button
        variant="primary"
        busy={task.busy}
        disabled={inference.progress !== undefined}
        onClick={() => task.run(() => finish().then(close))}
      >
        Import
      </Button>
    </>
  );
  return (
    <Dialog wide title={`Found in ${KINDS[kind]}`} footer={footer} onClose={close}>
      {task.error && <Notice tone="danger">{task.error}</Notice>}
      <Contents design={mergedInto ? found : result} />
      <Destinations name={present.name} isEmpty={isEmpty} value={destination} onChange={setDestination} />
      {differences && (
        <div className="rounded-lg border px-3 py-2">
          {differences.length > 0 ? <DifferenceList differences={differences} /> : "A merge changes nothing."}
        </div>
      )}
      {connectionId && (
        <ProposalList
          inference={inference}
          isAccepted={isAccepted}
          onDecide={(proposal, decision) => setDecisions({ ...decisions, [proposal.id]: decision })}
        />
      )}
      <SkippedList skipped={skipped} gaps={found.gaps.length} />
    </Dialog>
  );
}
