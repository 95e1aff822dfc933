import type { Blocker, Hazard, Undone } from "../../../upgrade/plan";
import type { Step } from "../plan/change";

/** What the rows, the journal and the source's gaps tell of one step. */
export interface Finding {
  hazards: Hazard[];
  blockers: Blocker[];
  /** It would touch no row, so it is left out. */
  isIdle?: true;
  destructive?: true;
  losesData?: true;
  undoes?: Undone;
  /** It waits only because its source has a gap. */
  destroysNothing?: true;
}

export class Findings {
  private readonly all = new Map<string, Finding>();

  of({ id }: Pick<Step, "id">): Finding {
    const finding = this.all.get(id) ?? { hazards: [], blockers: [] };
    this.all.set(id, finding);
    return finding;
  }

  /** Makes a step wait, and says why before all else. */
  hold(step: Step, undoes: Undone, message: string): void {
    const finding = this.of(step);
    finding.undoes = undoes;
    finding.hazards.unshift({ kind: "note", message });
  }

  /** The final steps. */
  amend(steps: readonly Step[]): Step[] {
    return steps.flatMap((step) => {
      const { isIdle, destructive = false, undoes } = this.of(step);
      return isIdle ? [] : Object.freeze({ ...step, destructive: step.destructive || destructive, undoes });
    });
  }
}
