import { approvalsOf, heldSteps, revertApprovalsOf, wholeApprovalsOf } from "../../../upgrade/approvals";
import type { Choices } from "../../../upgrade/plan";
import type { Intent } from "../journal/intent";
import type { Planned } from "../plan";
import type { Expansion } from "../plan/expand";
import { withBridges } from "../plan/expand/bridges";
import type { ShadowFacts } from "../plan/shadow/shadow";
import type { Step } from "../plan/steps/step";
import { withShadowsCleared } from "./second-columns";

export interface ChosenSteps {
  planned: Planned;
  approvals: Map<Step, Step[]>;
  held: Set<Step>;
  running: Step[];
  /** The source is that of an earlier release, and nothing of it runs. */
  isSuperseded: boolean;
}

/** Which steps run and which are held, with those for bridges and second columns around them. `facts` are for low-lock mode. */
export function chooseSteps(
  given: Planned,
  { reverts, stop }: Intent,
  choices: Choices,
  { expansion, facts }: { expansion?: Expansion; facts?: ShadowFacts },
): ChosenSteps {
  const isLater = ({ id }: Step): boolean => expansion?.later.has(id) === true;
  const { key = "" } = stop ?? {};
  const approve = choices.approve?.flatMap((id) => (id.startsWith(key) ? id.slice(key.length) : []));
  const choose = (planned: Planned): ChosenSteps => {
    const { steps } = planned;
    const approvals = reverts ? revertApprovalsOf(steps) : stop ? wholeApprovalsOf(steps) : approvalsOf(steps);
    for (const step of steps.filter(isLater)) approvals.set(step, []);
    const held = new Set([...heldSteps(approvals, { ...choices, approve }), ...steps.filter(isLater)]);
    const running = steps.filter((step) => !held.has(step));
    const isSuperseded = running.length === 0 && steps.some(({ undoes }) => undoes === "laterRelease");
    return { planned, approvals, held, running, isSuperseded };
  };
  const chosen = choose(given);
  if (chosen.isSuperseded) return chosen;
  // A revert runs whole, so its bridges are those for all its steps.
  const bridged = reverts
    ? withBridges(given, given.steps, reverts.undo.bridges ?? [])
    : withBridges(given, chosen.running, expansion ? "expand" : "finish");
  const next = bridged === given ? chosen : choose(bridged);
  const cleared = withShadowsCleared(bridged, next.running, facts);
  return cleared === bridged ? next : choose(cleared);
}
