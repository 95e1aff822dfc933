import { ModelwrightError } from "../../../design/error";
import { listed } from "../../../design/inflection";
import type { Schema } from "../../../schema/schema";
import type { Choices } from "../../../upgrade/plan";
import type { Heading } from "../journal/entry";
import { isStanding, type Journal, readBindings, readEntry } from "../journal/journal";
import { align, NO_NAMES, namesBetween, reversed, withAsides } from "../plan/alignment";
import type { EngineSql } from "../plan/engine-sql";
import { folded } from "../plan/expressions";
import { plainGoal } from "../plan/goal";
import { refuseWhatIsNotOffered } from "../plan/refusals";
import { Answers } from "../plan/rows";
import type { Intent, IntentSource } from "./intent";
import { KeptRows } from "./kept-rows";
import { undone } from "./undone";
import { holdForWorkSince } from "./written-since";

/** A revert is planned like an upgrade: to the database as it is without that entry, with fills that read the kept data. */
export function revertIntent(dialect: EngineSql["dialect"], choices: Choices): IntentSource {
  refuseWhatIsNotOffered(dialect, undefined, choices);
  const answers = new Answers(dialect, choices);
  return async (session, live, journal) => {
    const { sql } = session;
    const { heading, restores } = chooseEntry(journal, choices.undoRevert === true);
    const entry = await readEntry(session, heading);
    const bindings = await readBindings(
      session,
      journal.headings.find(({ id }) => id < entry.id),
    );
    // An interrupted revert of the same entry has taken some of the names back already.
    const begun = journal.headings.filter(({ undoes, state }) => undoes === entry.id && state === "unfinished");
    let asLeft = live;
    for (const one of begun) asLeft = align(dialect, asLeft, reversed((await readEntry(session, one)).undo.names));

    const result = undone(sql, asLeft, entry.undo);
    const back = reversed(entry.undo.names);
    const wanted = { ...align(dialect, result.wanted, back), definitions: result.wanted.definitions };
    const obstacles = [...result.obstacles, ...(result.obstacles.length > 0 ? [] : namesInUse(wanted))];
    const names = obstacles.length > 0 ? NO_NAMES : withAsides(live, namesBetween(live, align(dialect, asLeft, back)));
    const aligned = align(dialect, live, names);
    const rows = new KeptRows(sql, entry.undo, journal.tables, { original: live, asLeft, aligned }, begun.length > 0);
    const intent: Intent = {
      name: entry.designName,
      reverts: entry,
      restores,
      goal: {
        ...plainGoal(live, wanted),
        aligned,
        removableTables: new Set(
          aligned.tables
            .filter((_, place) => result.removableTables.has(asLeft.tables[place]?.name ?? ""))
            .map(({ name }) => name),
        ),
        removableDefinitions: result.removableDefinitions,
        rows: rows.workFor(wanted, answers),
        isRevert: true,
      },
      doubts: [],
      blockers: obstacles.map((message) => ({ message })),
      notes: [
        ...(result.staying.length > 0
          ? [`What has been changed by hand since stays as it is: ${listed([...new Set(result.staying)], 10)}.`]
          : []),
        ...rows.limits(),
      ],
      hold: (asker, work) => holdForWorkSince(asker, work, rows, result.byHand, entry.undo),
      bindingsAfter: (pending) => (pending.length > 0 ? journal.bindings : bindings),
    };
    return intent;
  };
}

function chooseEntry({ headings }: Journal, isUndo: boolean): { heading: Heading; restores?: Heading } {
  if (!isUndo) {
    const heading = headings.find(isStanding);
    if (!heading)
      throw new ModelwrightError("There is nothing to revert: the journal has no upgrade that still stands.");
    return { heading };
  }
  // An upgrade that came after a revert was planned for the database without the reverted one.
  const lastUpgrade = headings.find(isStanding)?.id ?? 0;
  for (const heading of headings.filter(
    ({ id, kind, state }) => id > lastUpgrade && kind === "revert" && state === "applied",
  )) {
    const restores = headings.find(({ id, kind }) => id === heading.undoes && kind === "upgrade");
    if (restores) return { heading, restores };
  }
  throw new ModelwrightError("There is no revert to undo: the journal has none since the last upgrade.");
}

function namesInUse({ tables }: Schema): string[] {
  const twice = (all: { name: string }[], key: (name: string) => string): string[] => {
    const seen = new Set<string>();
    return all.flatMap(({ name }) => (seen.size === seen.add(key(name)).size ? name : []));
  };
  const names = [
    ...twice(tables, String),
    ...tables.flatMap(({ name, columns }) => twice(columns, folded).map((column) => `${name}.${column}`)),
  ];
  return names.map(
    (name) => `The old name ${name} cannot come back, because it is in use again. Rename or drop what has it first.`,
  );
}
