import { quoteText } from "../../../sql/quote";
import type { Plan } from "../../../upgrade/plan";
import { SETTINGS, searchPathStatement } from "../connect/transaction";
import { UPGRADE_LOCK } from "../journal/upgrade-lock";
import { dollarQuoted } from "../plan/statements/dollar-quoted";
import { lockFirst } from "../plan/statements/lock-first";
import { joinStatements } from "../plan/statements/statements";
import type { Preview } from "../preview/preview";
import { Recording } from "./recording";
import { CONCURRENT_PATIENCE, LOCK_TIMEOUT_MS } from "./run";

/** A psql script that does what an apply would, kept data and the journal's entry included. */
export function scriptOf(
  { legs, plan, isAtomic }: { legs: Preview[]; plan: Plan; isAtomic: boolean },
  lockTimeoutMs = LOCK_TIMEOUT_MS,
): string {
  const { intent, settings: recorded } = legs[0] as Preview;
  const title = comment(
    `Upgrades the database ${plan.server.database} to the design ${intent.name}. Run it with psql -f.`,
  );
  const held = plan.steps
    .filter((step) => step.held)
    .map(({ summary, sql }) => comment(`Held back: ${summary}\n${sql}`));
  const blocks = (parts: string[]): string => `${[title, ...parts].join("\n\n")}\n`;
  if (plan.blockers.length > 0)
    return blocks(plan.blockers.map(({ message }) => comment(`Blocked, so there is nothing to run: ${message}`)));
  if (held.length === plan.steps.length)
    return blocks(held.length > 0 ? held : [comment("The database is up to date.")]);

  const units = legs.flatMap((leg) => {
    const recording = new Recording(leg);
    return recording.units.map((unit) => ({ recording, unit, isOnline: leg.isOnline }));
  });
  const isJoined = isAtomic && legs.length > 1;
  const patience = (times: number): string => `SET lock_timeout = ${Math.round(lockTimeoutMs * times)}`;
  const titled = (title: string | undefined, statements: string[]): string[] =>
    statements.length === 0
      ? []
      : [[...(title === undefined ? [] : [comment(title)]), joinStatements(statements)].join("\n")];
  const body = units.flatMap(({ recording, unit, isOnline }, place) => {
    const parts = unit.parts.flatMap(({ step, statements }) =>
      titled(
        step?.summary ?? unit.note,
        unit.isAlone ? [patience(CONCURRENT_PATIENCE), ...statements, patience(1)] : statements,
      ),
    );
    if (unit.isAlone) return parts;
    return [
      ...(isJoined && place > 0 ? [] : ["BEGIN;\nSET CONSTRAINTS ALL IMMEDIATE;"]),
      ...titled(undefined, recording.opening(unit)),
      ...titled("All the locks first, so that the app never deadlocks with this", lockFirst(unit.locks, isOnline)),
      ...parts,
      ...titled("The journal", recording.closing(unit)),
      ...(isJoined && place < units.length - 1 ? [] : ["COMMIT;"]),
    ];
  });
  const { transaction_timeout, ...common } = SETTINGS;
  const all = {
    client_encoding: "UTF8",
    ...common,
    ...recorded,
    ...(plan.server.version >= 17 && { transaction_timeout }),
    statement_timeout: "0",
  };
  const settings = Object.entries(all).map(([name, value = ""]) => `SET ${name} = ${quoteText(value)}`);
  const lock = `BEGIN IF NOT pg_try_advisory_lock(${UPGRADE_LOCK}) THEN RAISE 'Another upgrade is running on this database'; END IF; END`;
  const start = `\\set ON_ERROR_STOP on\n${joinStatements([...settings, searchPathStatement("session"), patience(1), `DO ${dollarQuoted(lock)}`])}`;
  return blocks([start, ...body, ...held]);
}

/** Every line is a comment, whatever a name holds. */
function comment(text: string): string {
  return text
    .split(/\r\n?|\n/)
    .map((line) => `-- ${line}`)
    .join("\n");
}
