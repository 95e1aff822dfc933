import { nameStep } from "../../../design/data";
import type { Design } from "../../../design/design";
import { DIALECTS, type Dialect } from "../../../design/dialect";
import { ModelwrightError } from "../../../design/error";
import type { Route } from "../../../upgrade/data/route";
import type { Blocker, Choices } from "../../../upgrade/plan";

/** What only the PostgreSQL engine does is refused by name, so that nobody takes it for done. */
export function refuseWhatIsNotOffered(dialect: Dialect, design: Design | undefined, choices: Choices): void {
  const asked: [isAsked: unknown, what: string, wayOut: string][] = [
    [choices.online, "Low-lock mode (--online)", "Run the upgrade without it"],
    [choices.expand, "An upgrade in two halves (--expand)", "Run the upgrade without it"],
    [design?.access, "Owners and grants", "Remove them from the design"],
  ];
  const [, what, wayOut] = asked.find(([isAsked]) => isAsked) ?? [];
  if (what) throw new ModelwrightError(`${what}: not offered on ${DIALECTS[dialect].label}. ${wayOut}.`);
}

/** These engines make no stop at a waypoint, and going straight on would give other rows than the releases did in turn. */
export function outgrownBlockers(route: Route): Blocker[] {
  if (!route.outgrown) return [];
  const message = `This database is still to have ${nameStep(route.outgrown)}, and the design has changed its columns since. First upgrade it to the release that brought that. Or withdraw that answer, and give it again.`;
  return [{ message }];
}
