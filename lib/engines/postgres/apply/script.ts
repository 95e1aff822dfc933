import { quoteText } from "../../../sql/quote";
import { SETTINGS, searchPathStatement } from "../connect/transaction";
import { UPGRADE_LOCK } from "../journal/upgrade-lock";
import { dollarQuoted } from "../plan/statements/dollar-quoted";
import { joinStatements } from "../plan/statements/statements";
import type { Step } from "../plan/steps/step";
import type { Preview } from "../preview/preview";
import { Recording } from "./recording";
import { CONCURRENT_PATIENCE, LOCK_TIMEOUT_MS } from "./run";

/** A psql script that does what an apply would, kept data and the journal's entry included. */
export function scriptOf(preview: Preview, lockTimeoutMs = LOCK_TIMEOUT_MS): string {
  const { plan, intent, batches } = preview;
  const title = comment(
    `Upgrades the database ${plan.server.database} to the design ${intent.name}. Run it with psql -f.`,
  );
  const held = plan.steps
    .filter((step) => step.held)
    .map(({ summary, sql }) => comment(`Held back: ${summary}\n${sql}`));
  const blocks = (parts: string[]): string => `${[title, ...parts].join("\n\n")}\n`;
  if (plan.blockers.length > 0)
    return blocks(plan.blockers.map(({ message }) => comment(`Blocked, so there is nothing to run: ${message}`)));
  if (batches.length === 0) return blocks(held.length > 0 ? held : [comment("The database is up to date.")]);

  const recording = new Recording(preview);
  const done = new Set<Step>();
  let hasEntry = false;
  const transaction = (parts: string[]): string[] => [
    "BEGIN;\nSET CONSTRAINTS ALL IMMEDIATE;",
    ...parts.filter(Boolean),
    "COMMIT;",
  ];
  const recorded = (steps: Step[], isLast: boolean): string[] => {
    for (const step of steps) done.add(step);
    const isFirst = !hasEntry;
    hasEntry = true;
    const entry = recording.entry(done, { isFirst, isLast });
    return transaction([
      joinStatements(isFirst ? recording.opening() : []),
      ...steps.map(told),
      entry.length > 0 ? `${comment("The journal")}\n${joinStatements(entry)}` : "",
    ]);
  };
  const told = (step: Step): string => `${comment(step.summary)}\n${joinStatements(recording.statementsOf(step))}`;
  const patience = (times: number): string => `SET lock_timeout = ${Math.round(lockTimeoutMs * times)}`;

  const body = batches.flatMap((batch) => {
    if (batch.kind === "transaction") return recorded(batch.steps, batch === batches.at(-1));
    const opening = batch.kind === "staged" && !hasEntry ? recorded([], false) : [];
    for (const step of batch.steps) done.add(step);
    if (batch.kind !== "staged") return transaction(batch.steps.map(told));
    const stages = recording
      .stagesOf(batch)
      .map(({ statements, isAlone }) =>
        joinStatements(
          isAlone ? [patience(CONCURRENT_PATIENCE), ...statements, patience(1)] : ["BEGIN", ...statements, "COMMIT"],
        ),
      );
    return [...opening, [...batch.steps.map((step) => comment(step.summary)), ...stages].join("\n")];
  });
  const closing = batches.at(-1)?.kind === "transaction" ? [] : recorded([], true);
  const settings = Object.entries({
    client_encoding: "UTF8",
    ...SETTINGS,
    ...preview.probed.settings,
    statement_timeout: "0",
  }).map(([name, value]) => `SET ${name} = ${quoteText(value)}`);
  const lock = `BEGIN IF NOT pg_try_advisory_lock(${UPGRADE_LOCK}) THEN RAISE 'Another upgrade is running on this database'; END IF; END`;
  const start = `\\set ON_ERROR_STOP on\n${joinStatements([...settings, searchPathStatement("session"), patience(1), `DO ${dollarQuoted(lock)}`])}`;
  return blocks([start, ...body, ...closing, ...held]);
}

/** Every line is a comment, whatever a name holds. */
function comment(text: string): string {
  return text
    .split(/\r\n?|\n/)
    .map((line) => `-- ${line}`)
    .join("\n");
}
