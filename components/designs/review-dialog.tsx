import { Download } from "lucide-react";
import { type ReactElement, useCallback, useState } from "react";
import { reviewVersions, type VersionReview } from "@/app/actions/review";
import { CopyButton } from "@/components/code/copy-button";
import { useEditor } from "@/components/editor";
import { Button, Dialog, Notice, Select } from "@/components/ui";
import { StepCard } from "@/components/upgrade/step-card";
import { download, fileStem } from "@/components/workspace/download";
import { LoadState } from "@/components/workspace/load-state";
import { resultOf, useLoaded } from "@/components/workspace/requests";
import { useWorkspaceStore } from "@/components/workspace/store";
import type { VersionRecord } from "@/prisma-free-db/versions";

const MOST_STEPS = 200;
const PRESENT = "present";

interface ReviewDialogProps {
  versions: VersionRecord[];
  /** The version that it starts from. */
  revision: number;
  onClose: () => void;
}

/** The upgrade from one version to another, for a review or for a tool that runs SQL. */
export function ReviewDialog({ versions, revision, onClose }: ReviewDialogProps): ReactElement {
  const { id, save } = useWorkspaceStore().getState();
  const name = useEditor(({ design }) => design.name);
  const [from, setFrom] = useState(String(revision));
  const [to, setTo] = useState(PRESENT);
  const loaded = useLoaded(
    useCallback(async () => {
      if (to === PRESENT) await save();
      return resultOf(reviewVersions({ id, from: Number(from), to: to === PRESENT ? undefined : Number(to) }));
    }, [id, save, from, to]),
  );
  const review = loaded.loading || loaded.error ? undefined : loaded.value;
  const options = versions.map((version) => ({
    value: String(version.revision),
    label: version.name ?? (version.revision === 0 ? "As it began" : new Date(version.savedAt).toLocaleString()),
  }));
  return (
    <Dialog
      wide
      title="Steps between two versions"
      description="What an upgrade does to a database that has the first."
      onClose={onClose}
      footer={
        review &&
        review.steps.length > 0 && (
          <>
            <CopyButton text={review.markdown} label="Copy as Markdown" />
            <Button
              variant="primary"
              icon={Download}
              disabled={review.blockers.length > 0}
              onClick={() => download(`${fileStem(name)}.sql`, review.sql)}
            >
              Download the SQL
            </Button>
          </>
        )
      }
    >
      <div className="flex items-center gap-2">
        From
        <Select aria-label="From" className="flex-1" value={from} options={options} onChange={setFrom} />
        to
        <Select
          aria-label="To"
          className="flex-1"
          value={to}
          options={[{ value: PRESENT, label: "The present" }, ...options]}
          onChange={setTo}
        />
      </div>
      {review ? <Steps review={review} /> : <LoadState of={loaded} label="Working out the steps…" />}
    </Dialog>
  );
}

function Steps({ review: { steps, blockers, likelyRenames, notes } }: { review: VersionReview }): ReactElement {
  if (steps.length + blockers.length === 0) return <p className="text-muted">The two give the same database.</p>;
  return (
    <>
      {blockers.map(({ message }) => (
        <Notice key={message} tone="danger">
          {message}
        </Notice>
      ))}
      {[...likelyRenames.map(({ message }) => message), ...notes].map((note) => (
        <Notice key={note}>{note}</Notice>
      ))}
      <ol aria-label="Steps" className="grid grid-cols-1 gap-2">
        {steps.slice(0, MOST_STEPS).map((step) => (
          <StepCard key={step.id} step={step} isHeld={false} isBrief={false} isApproved />
        ))}
      </ol>
      {steps.length > MOST_STEPS && <p className="text-muted">The SQL has {steps.length - MOST_STEPS} more.</p>}
    </>
  );
}
