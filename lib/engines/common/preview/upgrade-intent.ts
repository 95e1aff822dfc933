import type { Design } from "../../../design/design";
import { ModelwrightError } from "../../../design/error";
import { parseDesign } from "../../../design/file";
import type { Schema } from "../../../schema/schema";
import { sourceDigest } from "../../../upgrade/source-digest";
import type { Entry } from "../journal/entry";
import { isStanding, type Journal, readEntry } from "../journal/journal";
import { bindingsAfter } from "../plan/bindings";
import { type Change, idOf } from "../plan/change";
import { DesignGoals } from "../plan/design-goal";
import { diff } from "../plan/diff";
import type { Work } from "../plan/engine-sql";
import type { Goal } from "../plan/goal";
import type { Findings } from "../probe/finding";
import type { Session } from "../session";
import type { IntentSource } from "./intent";

/** How far back to look for a source that has been applied before. */
const RELEASES = 100;

/** An upgrade to a design, in the light of what the journal last left in the database. */
export function upgradeIntent(goals: DesignGoals): IntentSource {
  const { design } = goals;
  return async (session, live, journal) => {
    const aim = goals.aim(session.sql, live, journal.bindings);
    const [last] = journal.headings;
    return {
      ...aim,
      name: design.name,
      design,
      notes:
        last?.state === "unfinished"
          ? [`Entry ${last.id} of the history was interrupted. This plan starts where it stopped.`]
          : [],
      hold: ({ findings }, work) => hold(session, journal, design, aim.goal, work, findings),
      bindingsAfter: (pending, inspected) => bindingsAfter(journal.bindings, aim.goal, pending, inspected),
    };
  };
}

async function hold(
  session: Session,
  journal: Journal,
  design: Design,
  goal: Goal,
  work: Work,
  findings: Findings,
): Promise<void> {
  const superseded = await laterRelease(session, journal, design, goal.wanted);
  if (superseded) {
    for (const step of work.steps) findings.hold(step, "laterRelease", superseded);
    return;
  }
  const last = journal.headings.find(isStanding);
  // What an interrupted run left undone is no change by hand.
  if (!last || journal.headings[0]?.state === "unfinished") return;
  const undoing = await stepsBackTo(session, await readEntry(session, last), journal, goal.original);
  for (const step of work.steps.filter(({ change }) => undoing.has(idInOldNames(goal, change))))
    findings.hold(step, "handChange", "This undoes a change that was made by hand.");
}

/** The ids of the steps that would bring the database back to an upgrade's design, but for those that it never ran. */
async function stepsBackTo(
  session: Session,
  { design, undo }: Entry,
  { bindings }: Journal,
  live: Schema,
): Promise<Set<string>> {
  const { sql } = session;
  // A database that has been emptied is no longer the one that the journal tells of.
  if (design === undefined || !bindings.tables.some((bound) => live.tables.some(({ name }) => name === bound.name)))
    return new Set();
  let goal: Goal;
  try {
    goal = new DesignGoals(sql.dialect, parseDesign(design), { only: undo.only }).aim(sql, live, bindings).goal;
  } catch (error) {
    if (error instanceof ModelwrightError) return new Set();
    throw error;
  }
  const changes = diff(sql, (await session.refine?.(goal)) ?? goal);
  return new Set(
    changes
      .filter((change) => change.kind !== "updateRows" && !undo.pending.includes(idOf(change)))
      .map((change) => idInOldNames(goal, change)),
  );
}

function idInOldNames({ original, aligned }: Goal, change: Change): string {
  if (!("table" in change)) return idOf(change);
  const place = aligned.tables.findIndex(({ name }) => name === change.table.name);
  const table = original.tables[place] ?? change.table;
  if (!("column" in change)) return idOf({ ...change, table });
  const columnPlace = aligned.tables[place]?.columns.findIndex(({ name }) => name === change.column.name) ?? -1;
  return idOf({ ...change, table, column: table.columns[columnPlace] ?? change.column });
}

/** Where this design has been applied before, and another has changed its tables since: a sentence that says so. */
async function laterRelease(
  session: Session,
  { headings }: Journal,
  design: Design,
  wanted: Schema,
): Promise<string | undefined> {
  const releases = headings.filter(isStanding).slice(0, RELEASES);
  const place = releases.length < 2 ? -1 : releases.findIndex(({ source }) => source === sourceDigest(design));
  const own = new Set(wanted.tables.flatMap(({ name, origin }) => [name, origin?.id]));
  // Two designs may share a database. A later one is a release of this if it has one of its tables, or has changed one.
  for (const later of releases.slice(0, Math.max(place, 0))) {
    const { bindings, undo } = await readEntry(session, later);
    if (
      [...bindings.tables.flatMap(({ id, name }) => [id, name]), ...undo.before.tables.map(({ name }) => name)].some(
        (one) => own.has(one),
      )
    )
      return `This is the schema of upgrade ${releases[place]?.id}, which upgrade ${later.id} has superseded (${later.appliedAt}, by ${later.by}).`;
  }
  return undefined;
}
