import type { Choices } from "../../upgrade/plan";
import type { Preview } from "./preview/preview";
import { Recording } from "./recording";
import type { Session } from "./session";

/** The upgrade as a script for the database's own client, with its kept data and its entry in the journal. */
export function scriptOf(session: Session, seen: Preview, choices: Choices): string {
  const { plan, intent, units, work } = seen;
  const comment = (text: string): string =>
    `${text
      .split(/\r\n?|\n/)
      .map((line) => `-- ${line}`)
      .join("\n")}\n`;
  const blocks = (parts: string[]): string =>
    [comment(`Upgrades the database ${plan.server.database} to the design ${intent.name}.`), ...parts].join("\n");
  if (plan.blockers.length > 0)
    return blocks(plan.blockers.map(({ message }) => comment(`Blocked, so there is nothing to run: ${message}`)));
  const held = plan.steps
    .filter((step) => step.held)
    .map(({ summary, sql }) => comment(`Held back: ${summary}\n${sql}`));
  if (units.length === 0) return blocks(held.length > 0 ? held : [comment("The database is up to date.")]);
  const recording = new Recording(session, seen, choices);
  const steps = [...recording.batches()].flatMap(({ statements }) => statements);
  return blocks([session.sql.script([...recording.opening(), ...steps, ...recording.closing()], work), ...held]);
}
