import { definitionKey } from "../../../../design/definition";
import { ModelwrightError } from "../../../../design/error";
import { listed } from "../../../../design/inflection";
import { displayName, findByName, type Schema } from "../../../../schema/schema";
import { afterRevert } from "../../../../upgrade/data-record";
import { noBindings } from "../../../../upgrade/match/bindings";
import type { Choices } from "../../../../upgrade/plan";
import type { Session } from "../../connect/database";
import type { Entry, Kept } from "../../journal/entry";
import type { Intent } from "../../journal/intent";
import { isReadable, type Journal, readEntry, STANDING } from "../../journal/journal";
import { keptSizes } from "../../journal/kept/names";
import { madeBy, renamesBack } from "../../journal/starting-point";
import { Answers } from "../../plan/goal/answers";
import { type Goal, plainGoal } from "../../plan/goal/goal";
import { Alignment } from "../../plan/live/alignment";
import { withAsides } from "../../plan/live/asides";
import { pairsOf } from "../../plan/live/pairs";
import { definitionPart, namePart, type Part, PartSet } from "../../plan/touched/part";
import { changedSince, holdsForHandChanges, partsToChange } from "../hand-changes";
import { underSettingsOf } from "../recorded-settings";
import { PROBE_TIMEOUT_MS } from "../timeouts";
import { rowsBack, stepsThatStay } from "./data";
import { KeptRows } from "./kept-rows";
import { movesBack } from "./moves";
import { asWanted, undone } from "./undone";
import { holdsForWrites } from "./written-since";

/** A revert is planned like an upgrade: to the database as it is without that entry, with conversions and fills that read the kept data. */
export async function revertIntent(
  session: Session,
  journal: Journal,
  inspected: Schema,
  choices: Choices,
): Promise<Intent> {
  const { entry, restores } = await chooseEntry(session, journal, choices.undoRevert === true);
  const live = await underSettingsOf(entry, session, journal, inspected);
  const strangers = restores ? [] : unlisted(live, entry);
  const byHand = restores
    ? await partsToChange(session, () => revertedGoal(live, restores))
    : await changedSince(session, live, entry);
  const changed = [...byHand, ...strangers];
  const { wanted, borrowed, removable, staying, obstacles } = undone(live, entry.undo, changed);
  const { bindings = noBindings() } = restores ?? (await readEntry(session, `${STANDING} AND id < ${entry.id}`)) ?? {};
  const intent: Intent = {
    name: entry.designName,
    reverts: entry,
    restores,
    goal: plainGoal(live, { tables: [], enums: [], definitions: [] }),
    doubts: [],
    notes: [],
    blockers: obstacles.map((message) => ({ message })),
    bindingsAfter: () =>
      restores || !journal.bindings.data
        ? bindings
        : { ...bindings, data: afterRevert(bindings.data, journal.bindings.data, entry.id) },
    goalAfter: (after) => ({ ...plainGoal(after, wanted), borrowed, isRevert: true }),
  };
  if (obstacles.length > 0) return intent;

  const { kept } = entry.undo;
  const sizeOf = await keptSizes(session);
  const lostKey = ({ table, key }: Kept): string | undefined =>
    key?.columns.find((name) => findByName(wanted.tables, table)?.columns.every((column) => column.name !== name));
  const isAtHand = (item: Kept): boolean => sizeOf(item) !== undefined && lostKey(item) === undefined;
  const renames = renamesBack(entry.undo);
  const alignment = new Alignment(live, withAsides(live, renames, wanted, removable));
  const answers = new Answers(choices);
  const back = movesBack(entry.undo, { alignment, wanted, answers }, isAtHand);
  if (back.obstacles.length > 0) return { ...intent, blockers: back.obstacles.map((message) => ({ message })) };
  const rows = new KeptRows(back.kept, isAtHand, answers, [wanted, live]);
  const known = new PartSet(byHand);
  const stays = [
    ...new Set(staying.filter((part) => known.covers(part) && part.property !== "collation").map(namePart)),
  ];
  return {
    ...intent,
    goal: {
      ...plainGoal(live, wanted),
      borrowed,
      alignment,
      renames,
      isRevert: true,
      removable,
      moves: back.moves,
      rows: rows.workFor(pairsOf(alignment, wanted)),
      data: rowsBack(entry, wanted, live),
    },
    notes: [
      ...(restores ? [] : stepsThatStay(entry, bindings.data)),
      ...(stays.length > 0 ? [`What has been changed by hand since stays as it is: ${listed(stays, 10)}.`] : []),
      ...[...back.kept, ...kept.filter(({ move }) => move?.stage === "keys")].flatMap((item) =>
        limitsOf(item, sizeOf(item) !== undefined, lostKey(item)),
      ),
    ],
    holds: async (planned) =>
      new Map([
        ...(await holdsForWrites(session, planned, entry, rows, choices.probeTimeoutMs ?? PROBE_TIMEOUT_MS)),
        ...holdsForHandChanges(planned, changed, (touches, step) =>
          step.change.kind === "dropTable" || step.change.kind === "dropColumn"
            ? touches.reachedBy(step)
            : touches.meantBy(step),
        ),
      ]),
  };
}

async function chooseEntry(
  session: Session,
  journal: Journal,
  isUndo: boolean,
): Promise<{ entry: Entry; restores?: Entry }> {
  // An upgrade that came after a revert was planned for the database without the reverted one.
  const lastRevert = `kind = 'revert' AND state = 'applied' AND id > ALL (
    SELECT id FROM modelwright.journal WHERE ${STANDING} AND undo->'undoes' IS NULL)`;
  const entry = isReadable(journal) ? await readEntry(session, isUndo ? lastRevert : STANDING) : undefined;
  if (!entry)
    throw new ModelwrightError(
      isUndo
        ? "There is no revert to undo: the journal has none since the last upgrade."
        : "There is nothing to revert: the journal has no upgrade that still stands.",
    );
  if (!isUndo) return { entry };
  const { undoes } = entry.undo;
  if (undoes === undefined)
    throw new ModelwrightError(
      `Revert ${entry.id} was made by an older Modelwright, and cannot be undone. What it kept can be downloaded from the history.`,
    );
  return { entry, restores: await readEntry(session, `id = ${undoes}`) };
}

/** Where the revert of this upgrade left the database. */
function revertedGoal(live: Schema, { undo: { before } }: Entry): Goal {
  return plainGoal(live, {
    ...before,
    definitions: before.definitions.filter(({ implied }) => !implied).map(asWanted),
  });
}

/** An upgrade leaves alone the definitions that its design does not list, so no step shows that they are somebody else's. */
function unlisted(live: Schema, { bindings, undo }: Entry): Part[] {
  const listed = new Set(bindings.definitions.map(({ key }) => key));
  const made = new PartSet(madeBy(undo));
  return live.definitions
    .filter((definition) => !definition.implied && !listed.has(definitionKey(definition)))
    .map(definitionPart)
    .filter((part) => !made.covers(part));
}

function limitsOf({ kind, summary, key, back, table }: Kept, isThere: boolean, lostKey: string | undefined): string[] {
  if (!isThere)
    return back?.length && kind === "update"
      ? []
      : [`${summary} cannot be brought back: they were not kept, or have been purged.`];
  const download = "All of them can be downloaded from the history.";
  if (lostKey !== undefined)
    return [
      `${summary} cannot be brought back: they go by ${displayName(table)}.${lostKey}, which is gone. ${download}`,
    ];
  if (kind === "table" || key?.isUnique) return [];
  return [
    `${summary} come back only to rows whose other columns are unchanged and tell them apart, since the table has no key to go by. ${download}`,
  ];
}
