import { messageOf } from "../../../design/error";
import { stepsOf } from "../../common/plan/change";
import type { Unit, Work } from "../../common/plan/engine-sql";
import { namesIn } from "../../common/plan/expressions";
import type { Failure } from "../../common/session";
import { errorNumber } from "../connect/failure";
import type { Session } from "../connect/session";
import type { ServerState } from "../inspect/server";
import { definitionParts } from "../plan/canonical";
import { quoteText } from "../plan/clauses";
import { prepare, type Trials } from "./trial";

const [SYNTAX_ERROR, CANNOT_PREPARE] = [1064, 1295];

/** The privileges that a statement needs, by how it starts. */
const PRIVILEGES: [RegExp, ...string[]][] = [
  [/^CREATE TABLE/, "CREATE"],
  [/^ALTER TABLE/, "ALTER"],
  [/^RENAME TABLE/, "ALTER", "DROP", "CREATE", "INSERT"],
  [/^DROP (TABLE|VIEW)/, "DROP"],
  [/^LOCK TABLES/, "LOCK TABLES"],
  [/^CREATE OR REPLACE/, "DROP"],
  [/^CREATE [^(]*?\bVIEW /, "CREATE VIEW"],
  [/^(CREATE (DEFINER=\S+ )?|DROP )TRIGGER/, "TRIGGER"],
  [/^(CREATE (DEFINER=\S+ )?|DROP )EVENT/, "EVENT"],
  [/^CREATE (DEFINER=\S+ )?(FUNCTION|PROCEDURE)/, "CREATE ROUTINE"],
];

/** What the server would refuse halfway, found before the first statement and with nothing changed. */
export async function rehearse(
  session: Session,
  server: ServerState,
  trials: Trials,
  work: Work,
  units: Unit[],
): Promise<Failure[]> {
  const failures = missingRights(server, units);
  if (trials.wasNotAllowed && server.may("ALTER"))
    failures.push({
      message: `Grant ${server.user} CREATE TEMPORARY TABLES, without which the server cannot tell a change from another spelling.`,
    });
  const tables = [
    ...work.tables.map(({ after, steps }) => ({ table: after, step: steps.at(-1) })),
    ...stepsOf(work.steps, "createTable").map((step) => ({ table: step.change.table, step })),
  ];
  for (const { table, step } of tables) {
    const trial = await trials.of(table);
    // A table may hold what the server no longer takes in a new one.
    const old = "refusal" in trial ? work.tables.find(({ after }) => after === table)?.aligned : undefined;
    const oldTrial = old && (await trials.of(old));
    if ("refusal" in trial && !(oldTrial && "refusal" in oldTrial && oldTrial.refusal === trial.refusal))
      failures.push({
        stepId: step?.id,
        message: `The server would refuse the table ${table.name}: ${trial.refusal}. Correct it in the design.`,
      });
    const isUnverifiable = "isNotAllowed" in trial && table.constraints.some(({ kind }) => kind === "check");
    if (isUnverifiable && server.may("ALTER") && !trials.wasNotAllowed)
      failures.push({
        stepId: step?.id,
        message: `Grant ${server.user} CREATE TEMPORARY TABLES, which it takes to verify the checks of ${table.name}.`,
      });
  }
  const changing = new Set(
    work.steps.map(({ change }) => ("table" in change ? change.table : change.definition).name.toLowerCase()),
  );
  for (const { id, change } of stepsOf(work.steps, "createDefinition")) {
    const { kind, name, sql } = change.definition;
    const error = await prepare(session, quoteText(sql));
    // A view is read against the database as it is, which tells nothing where it names what the upgrade changes.
    const isTelling =
      kind === "view" &&
      ![...namesIn("mysql", definitionParts(change.definition)?.body ?? "")].some((one) => changing.has(one));
    const number = errorNumber(error);
    if (
      number === SYNTAX_ERROR ||
      (isTelling && number !== undefined && ![CANNOT_PREPARE, 1050, 1142, 1305].includes(number))
    )
      failures.push({
        stepId: id,
        message: `The server would refuse the ${kind} ${name}: ${messageOf(error).replace(/\.$/, "")}. Correct its SQL.`,
      });
    if (!server.mayMakePrograms && (kind === "trigger" || kind === "function"))
      failures.push({
        stepId: id,
        message: `The server keeps a binary log, and so lets only a superuser make the ${kind} ${name}. Set log_bin_trust_function_creators, or upgrade as such a user.`,
      });
  }
  return failures;
}

/** A user that can change nothing is told so once, and gets the preview and the script. */
function missingRights(server: ServerState, units: Unit[]): Failure[] {
  if (!server.may("ALTER") && !server.may("CREATE")) return [];
  const needed = new Map<string, string | undefined>(
    ["CREATE", "INSERT", "UPDATE", "SELECT"].map((privilege) => [privilege, undefined]),
  );
  for (const { steps, statements } of units)
    for (const statement of statements) {
      const own = PRIVILEGES.flatMap(([start, ...privileges]) => (start.test(statement) ? privileges : []));
      if (!server.facts.isMariadb && /^(CREATE|ALTER) TABLE.*\) REFERENCES `/s.test(statement)) own.push("REFERENCES");
      for (const privilege of own) if (!needed.has(privilege)) needed.set(privilege, steps.at(-1)?.id);
    }
  return [...needed].flatMap(([privilege, stepId]) =>
    server.may(privilege)
      ? []
      : {
          stepId,
          message: `User ${server.user} lacks the ${privilege} privilege on this database, which the upgrade needs. Grant it first.`,
        },
  );
}
