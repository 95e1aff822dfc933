import type { Design } from "../../../design/design";
import { DIALECTS, type Dialect } from "../../../design/dialect";
import { ModelwrightError } from "../../../design/error";
import type { Choices } from "../../../upgrade/plan";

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
