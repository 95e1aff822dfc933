import {
  ArrowRightLeft,
  CircleHelp,
  Code,
  Info,
  KeyRound,
  Lock,
  type LucideIcon,
  RefreshCw,
  ScanSearch,
  TriangleAlert,
} from "lucide-react";
import { memo, type ReactElement } from "react";
import { useEditor } from "@/components/editor";
import { Badge, Checkbox, classes } from "@/components/ui";
import type { Hazard, PlannedStep, Undone } from "@/lib/upgrade/plan";
import { KeepButton } from "./keep-button";
import { RISKS } from "./risks";
import { SqlBlock } from "./sql-block";

const HAZARDS: Record<Hazard["kind"], { icon: LucideIcon; colour: string }> = {
  lock: { icon: Lock, colour: "text-muted" },
  scan: { icon: ScanSearch, colour: "text-muted" },
  rewrite: { icon: RefreshCw, colour: "text-warning" },
  losesData: { icon: TriangleAlert, colour: "text-danger" },
  changesValues: { icon: TriangleAlert, colour: "text-danger" },
  movesRows: { icon: ArrowRightLeft, colour: "text-ink" },
  converts: { icon: ArrowRightLeft, colour: "text-ink" },
  sideEffect: { icon: TriangleAlert, colour: "text-warning" },
  breaksCode: { icon: Code, colour: "text-warning" },
  access: { icon: KeyRound, colour: "text-warning" },
  notChecked: { icon: CircleHelp, colour: "text-warning" },
  outlastsFailure: { icon: TriangleAlert, colour: "text-warning" },
  notReverted: { icon: TriangleAlert, colour: "text-warning" },
  note: { icon: Info, colour: "text-muted" },
};

const UNDONE: Record<Undone, { words: string; tick: string }> = {
  handChange: { words: "changed by hand", tick: "Undo it" },
  laterRelease: { words: "later release", tick: "Undo it" },
  writes: { words: "written since", tick: "Include" },
};

export interface StepCardProps {
  step: PlannedStep;
  isHeld: boolean;
  /** Leaves out the SQL, and the hazards that are routine. */
  isBrief: boolean;
  /** The summaries of other steps that must be included first. */
  waitsFor?: string;
  isApproved: boolean;
  /** Whether what it undoes can be taken into the design, as in an upgrade. */
  canKeep?: boolean;
  /** Left out where there is nothing to choose. */
  onApprove?: (steps: PlannedStep[], isApproved: boolean) => void;
}

export const StepCard = memo(function StepCard(props: StepCardProps): ReactElement {
  const { step, isHeld, isBrief, waitsFor, isApproved, canKeep, onApprove } = props;
  const reveal = useEditor((state) => state.reveal);
  const isWaiting = step.approvals.includes(step.id);
  const { word, tone } = RISKS[step.risk];
  return (
    <li
      aria-label={step.summary}
      className={classes(
        "grid grid-cols-1 gap-1.5 rounded-lg border p-3",
        isHeld && "border-line-strong border-dashed",
      )}
    >
      <div className="flex items-start gap-2">
        {step.undoes && <Badge tone="warning">{UNDONE[step.undoes].words}</Badge>}
        {!(step.undoes && step.risk === "safe") && <Badge tone={tone}>{word}</Badge>}
        <div className="min-w-0 flex-1">
          <button
            type="button"
            title="Show on the canvas"
            className="wrap-anywhere text-left font-semibold hover:underline"
            onClick={() => reveal(step.subject)}
          >
            {step.summary}
          </button>
        </div>
        {isHeld && <Badge>{step.afterDeploy ? "after the deploy" : "held back"}</Badge>}
        {isWaiting && !step.undoes && onApprove && (
          <Checkbox
            label="Include"
            className="-my-0.5 shrink-0"
            checked={isApproved}
            onChange={(checked) => onApprove([step], checked)}
          />
        )}
      </div>
      {step.undoes && (
        <div className="flex flex-wrap items-center gap-x-3 gap-y-1.5 rounded-md bg-warning-soft px-2.5 py-2">
          <p className="wrap-anywhere w-full">{step.hazards[0]?.message}</p>
          {canKeep && <KeepButton stepId={step.id} />}
          {onApprove && (
            <Checkbox
              label={UNDONE[step.undoes].tick}
              checked={isApproved}
              onChange={(checked) => onApprove([step], checked)}
            />
          )}
        </div>
      )}
      {waitsFor && <p className="text-muted text-xs">Runs only with: {waitsFor}.</p>}
      {step.hazards
        .slice(step.undoes ? 1 : 0)
        .filter(({ kind }) => !isBrief || HAZARDS[kind].colour !== "text-muted")
        .map(({ kind, message }) => {
          const { icon: Icon, colour } = HAZARDS[kind];
          return (
            <p key={kind + message} className={classes("wrap-anywhere flex gap-1.5 text-xs leading-4.5", colour)}>
              <Icon aria-hidden className="mt-0.5 size-3.5 shrink-0" />
              {message}
            </p>
          );
        })}
      {step.sql && !isBrief && <SqlBlock sql={step.sql} />}
    </li>
  );
});
