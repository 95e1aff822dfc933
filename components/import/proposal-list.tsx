import type { ReactElement } from "react";
import { Checkbox, Notice } from "@/components/ui";
import type { Proposal } from "@/lib/import/inference/proposal";
import { ProgressBar } from "./progress-bar";
import type { Import } from "./use-import";

export interface ProposalListProps {
  inference: Import<"rows">;
  isAccepted: (proposal: Proposal) => boolean;
  onDecide: (proposal: Proposal, isAccepted: boolean) => void;
}

/** The models that a database's rows suggest, each with its evidence. */
export function ProposalList({ inference, isAccepted, onDecide }: ProposalListProps): ReactElement | undefined {
  const { progress, found, error, cancel } = inference;
  if (progress) return <ProgressBar title="Sampling the rows" progress={progress} stop="Skip" onStop={cancel} />;
  if (error) return <Notice tone="warning">The rows could not be sampled. {error}</Notice>;
  const { proposals = [], unchecked = [] } = found ?? {};
  if (proposals.length + unchecked.length === 0) return undefined;
  return (
    <section className="grid grid-cols-1 gap-1">
      <h3 className="font-semibold">
        What the rows suggest <span className="font-normal text-muted">· none of these changes a table</span>
      </h3>
      <ul aria-label="Proposals" className="divide-y rounded-lg border empty:hidden">
        {proposals.map((proposal) => (
          <li key={proposal.id} className="wrap-anywhere px-3 py-1.5">
            <Checkbox
              label={proposal.summary}
              className="font-medium"
              checked={isAccepted(proposal)}
              onChange={(checked) => onDecide(proposal, checked)}
            />
            {proposal.evidence.map((fact) => (
              <p key={fact} className="pl-5.5 text-muted text-xs leading-5">
                {fact}
              </p>
            ))}
          </li>
        ))}
      </ul>
      {unchecked.map((reason) => (
        <p key={reason} className="wrap-anywhere text-muted text-xs">
          {reason}
        </p>
      ))}
    </section>
  );
}
