import { type ReactElement, useCallback, useEffect, useMemo, useState } from "react";
import { keepPresent } from "@/app/actions/revisions";
import { useCreateDesign } from "@/components/designs/use-create-design";
import { useEditor } from "@/components/editor";
import { Button, Dialog, Notice } from "@/components/ui";
import { resultOf, useTask } from "@/components/workspace/requests";
import { useCloseDialog, useWorkspaceStore } from "@/components/workspace/store";
import type { Design } from "@/lib/design/design";
import { DIALECTS, dialectOf } from "@/lib/design/dialect";
import { listed } from "@/lib/design/inflection";
import { mergeDesigns } from "@/lib/design/merge";
import type { Reading } from "@/lib/import/apart/tasks";
import { acceptProposals } from "@/lib/import/inference/accept";
import type { Proposal } from "@/lib/import/inference/proposal";
import { mergeImport } from "@/lib/import/merge";
import { chooseChanges, withImportedIds } from "@/lib/import/merge/choices";
import { followRenames } from "@/lib/schema/renames";
import { Contents } from "./contents";
import { type Destination, Destinations } from "./destinations";
import { MergeList } from "./merge-list";
import { ProposalList } from "./proposal-list";
import { SchemaList } from "./schema-list";
import { SkippedList } from "./skipped-list";
import { useImport } from "./use-import";

const KINDS: Record<Reading["kind"], string> = {
  database: "the database",
  sql: "the SQL",
  rails: "the Rails app",
  models: "model files",
  drizzle: "the Drizzle schema",
  prisma: "the Prisma schema",
  dbml: "the DBML",
  design: "the design file",
};

export interface ImportSummaryProps {
  reading: Reading;
  /** The connection that it was read from. */
  connectionId?: string;
  /** Pasted text has no name, so a new design is named after what it holds. */
  isPasted?: boolean;
  onBack: () => void;
  onChooseSchemas: (schemas: string[]) => void;
}

export function ImportSummary({
  reading,
  connectionId,
  isPasted,
  onBack,
  onChooseSchemas,
}: ImportSummaryProps): ReactElement {
  const { kind, knowsModels, document, skipped, appliedIds } = reading;
  const { id, save, editor, connectTo, file } = useWorkspaceStore().getState();
  const present = useEditor(({ design }) => design);
  const isEmpty = present.models.length + present.enums.length + present.definitions.length === 0;
  const found: Design = useMemo(() => JSON.parse(document), [document]);
  const canMerge = found.dialect === present.dialect;
  const [destination, setDestination] = useState<Destination>(isEmpty ? "replace" : file && canMerge ? "merge" : "new");
  const mergedInto = destination === "merge" && canMerge ? present : undefined;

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
  const [ticks, setTicks] = useState<Record<string, boolean>>({});
  const chosen = useMemo(
    () => mergedInto && chooseChanges(mergedInto, candidate, { appliedIds }, ticks),
    [mergedInto, candidate, appliedIds, ticks],
  );
  const result = useMemo(() => {
    const accepted = acceptProposals(chosen?.design ?? candidate, proposals?.filter(isAccepted) ?? []);
    return chosen || kind === "design" ? accepted : withImportedIds(accepted);
  }, [chosen, candidate, kind, proposals, isAccepted]);

  const create = useCreateDesign();
  const close = useCloseDialog();
  const task = useTask();
  const finish = async (): Promise<void> => {
    const parts = [...result.models, ...result.enums, ...result.definitions].map((part) => part.name);
    const name = isPasted && kind !== "design" ? listed(parts, 3) : result.name;
    if (destination === "new")
      return create({ from: "text", text: JSON.stringify({ ...result, name }), source: "The import", connectionId });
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
    <Dialog
      wide
      title={`Found in ${KINDS[kind]}`}
      description={`A schema for ${DIALECTS[dialectOf(found)].label}.`}
      footer={footer}
      onClose={close}
    >
      {task.error && <Notice tone="danger">{task.error}</Notice>}
      <Contents design={mergedInto ? found : result} />
      {reading.schemas && reading.schemas.length > 1 && (
        <SchemaList schemas={reading.schemas} onRead={onChooseSchemas} />
      )}
      <Destinations
        name={present.name}
        isEmpty={isEmpty}
        canMerge={canMerge}
        value={destination}
        onChange={setDestination}
      />
      {chosen && <MergeList lines={chosen.lines} onDecide={(line, tick) => setTicks({ ...ticks, [line.id]: tick })} />}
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
