import { definitionKey } from "../../../design/definition";
import { ModelwrightError } from "../../../design/error";
import { type Column, displayName, findByName, nameKey, type Schema } from "../../../schema/schema";
import { bracketed } from "../../../sql/fragment";
import { quoteName } from "../../../sql/quote";
import { noBindings } from "../../../upgrade/match/bindings";
import type { Choices } from "../../../upgrade/plan";
import type { Session } from "../connect/database";
import { Answers, asValueOf } from "../plan/goal/answers";
import { type Goal, plainGoal, type RowUpdate, type RowWork } from "../plan/goal/goal";
import { Alignment } from "../plan/live/alignment";
import { withAsides } from "../plan/live/asides";
import type { TablePair } from "../plan/live/pairs";
import { pairsOf } from "../plan/live/pairs";
import { relabel } from "../plan/parts/labels";
import { castTarget, conversionOf } from "../plan/parts/types";
import type { Retype } from "../plan/steps/change";
import { keyOf } from "../plan/steps/keys";
import { isReadable, keptLookUps, keptSizes } from "./history";
import type { Intent } from "./intent";
import { JOURNAL_SCHEMA, type Journal, readBindings, requireKnownFormat } from "./journal";
import { type Kept, keptName, keyText } from "./kept";
import type { Undo } from "./undo";

/** A revert is an upgrade like any other, to the tables as they were, with conversions and fills that read the kept data. */
export async function revertIntent(
  session: Session,
  journal: Journal,
  live: Schema,
  choices: Choices,
): Promise<Intent> {
  const [entry] = isReadable(journal)
    ? await session.query<{ id: number; format: number; name: string; undo: Undo }>(
        `SELECT id, format, design_name AS name, undo FROM modelwright.journal
         WHERE kind = 'upgrade' AND state <> 'reverted' ORDER BY id DESC LIMIT 1`,
      )
    : [];
  if (!entry) throw new ModelwrightError("There is nothing to revert: the journal has no upgrade that still stands.");
  requireKnownFormat(entry);
  const { before, created, renames, kept } = entry.undo;
  const [earlier] = await readBindings(session, `id < ${entry.id}`);
  const [tables, lookUps] = [await keptSizes(session), await keptLookUps(session)];
  const isAtHand = ({ kind, name }: Kept): boolean => tables.has(name) && (kind === "table" || lookUps.has(name));
  const wanted: Schema = {
    ...before,
    tables: before.tables.map((table) => ({
      ...table,
      indexes: table.indexes.map((index) => ({ ...index, kind: "index" })),
    })),
    definitions: before.definitions.map((definition) => ({
      ...definition,
      origin: { id: definitionKey(definition), label: definition.name },
    })),
  };
  requireRenamed(entry.undo, live);
  const removable = new Set([
    ...created.tables.map(keyOf.table),
    ...created.enums.map(keyOf.enum),
    ...created.definitions,
  ]);
  const alignment = new Alignment(live, withAsides(live, renames, wanted, removable));
  const rows = keptRows(kept, isAtHand, new Answers(choices), [wanted, live], pairsOf(alignment, wanted));
  for (const item of kept.filter((one) => one.kind === "table" && isAtHand(one)))
    rows.set(nameKey(item.table), { source: { schema: JOURNAL_SCHEMA, name: item.name } });
  const goal: Goal = { ...plainGoal(live, wanted), alignment, renames, isRevert: true, removable, rows };
  return {
    name: entry.name,
    reverts: entry.id,
    goal,
    doubts: [],
    notes: kept.flatMap((item) => limitsOf(item, isAtHand(item))),
    bindingsAfter: () => earlier?.bindings ?? noBindings(),
    goalAfter: (after) => ({ ...plainGoal(after, wanted), isRevert: true }),
  };
}

function requireRenamed({ renames }: Undo, live: Schema): void {
  const missing = [
    ...renames.tables.filter(({ from }) => !findByName(live.tables, from)).map(({ from }) => displayName(from)),
    ...renames.enums.filter(({ from }) => !findByName(live.enums, from)).map(({ from }) => displayName(from)),
    ...renames.columns
      .filter(
        ({ owner, from }) =>
          !live.tables.some(
            (table) => nameKey(table) === nameKey(owner) && table.columns.some(({ name }) => name === from),
          ),
      )
      .map(({ owner, from }) => `${displayName(owner)}.${from}`),
  ];
  if (missing.length > 0)
    throw new ModelwrightError(
      `The last upgrade cannot be reverted: ${missing.join(", ")}, which it renamed, has since been renamed or dropped by other means.`,
    );
}

function limitsOf(item: Kept, isAtHand: boolean): string[] {
  const { kind, summary, key } = item;
  if (!isAtHand)
    return item.back?.length && kind === "update"
      ? []
      : [`${summary} cannot be brought back: they were not kept, or have been purged.`];
  if (kind === "table" || key?.isUnique) return [];
  return [
    `${summary} come back only for rows that their other columns tell apart, since the table has no key to go by. All of them stay in ${keptName(item)}.`,
  ];
}

function keptRows(
  kept: Kept[],
  isAtHand: (item: Kept) => boolean,
  answers: Answers,
  schemas: Schema[],
  pairs: TablePair[],
): Map<string, RowWork> {
  const itemsOf = ({ table }: TablePair, { name }: Column): Kept[] =>
    kept.filter((item) => nameKey(item.table) === nameKey(table) && item.column === name).toReversed();
  /** The old value as text. A row that has been added or changed since keeps the value that it has. */
  const restored = (pair: TablePair, column: Column, items: Kept[]): string =>
    items.reduce(
      (current, item) => {
        const fallback =
          item.kind === "column"
            ? `${bracketed(column.default ?? "NULL")}::${column.type}::text`
            : relabel(current, item.back ?? []);
        if (!isAtHand(item)) return fallback;
        const key = (item.key?.columns ?? []).flatMap(
          (name) => pair.table.columns.find((one) => one.name === name) ?? [],
        );
        return `${keptName(item)}(${keyText(key)}, ${item.kind === "column" ? "NULL" : current}, ${fallback})`;
      },
      `${quoteName(column.name)}::text`,
    );
  const typed = (column: Column, text: string): string => `${bracketed(text)}::${castTarget(column.type, schemas)}`;
  const isUseful = (item: Kept): boolean => isAtHand(item) || (item.back ?? []).length > 0;

  const work = {
    conversion(pair: TablePair, column: Column, from: Column): Pick<Retype, "using" | "source"> | undefined {
      const given = answers.conversion(pair, column);
      if (given !== undefined) return { using: asValueOf(column, given, schemas), source: "answer" };
      const items = itemsOf(pair, column).filter(isUseful);
      const [name, text] = [quoteName(column.name), restored(pair, column, items)];
      // PostgreSQL casts jsonb to numbers and booleans, but none of them back. Their text is JSON.
      const isOneWay =
        column.type === "jsonb" && /^(smallint|integer|bigint|numeric|real|double|boolean)\b/.test(from.type);
      const throughText = isOneWay ? typed(column, `${name}::text`) : undefined;
      if (items.length === 0) return isOneWay ? { using: throughText, source: "kept" } : undefined;
      // Where the conversion lost nothing, a cast leads back, and text may not.
      const cast =
        throughText ??
        conversionOf(from, column, schemas) ??
        typed(column, from.type === column.type ? `${name}::text` : name);
      const isLossy = items.some(({ kind }) => kind === "conversion");
      const using = isLossy
        ? typed(column, text)
        : `CASE WHEN ${text} IS DISTINCT FROM ${name}::text THEN ${typed(column, text)} ELSE ${cast} END`;
      return { using, source: "kept" };
    },
    updates(pair: TablePair, column: Column, from: Column | undefined): RowUpdate[] {
      const items = itemsOf(pair, column).filter(isUseful);
      const name = quoteName(column.name);
      const text = restored(pair, column, items);
      const fill = answers.fill(pair, column);
      const updates: RowUpdate[] = [];
      if (items.length > 0)
        updates.push({
          purpose: "restore",
          value: typed(column, text),
          where: from ? `${text} IS DISTINCT FROM ${name}::text` : "true",
        });
      if (fill && !from?.notNull)
        updates.push({ purpose: "fill", value: asValueOf(column, fill.sql, schemas), where: `${name} IS NULL` });
      return updates;
    },
  };
  return new Map(
    pairs.map((pair) => {
      const [conversions, updates] = [new Map(), new Map()];
      for (const column of pair.table.columns) {
        const from = pair.live.columns.find(({ name }) => name === column.name);
        const conversion = from && work.conversion(pair, column, from);
        if (conversion) conversions.set(column.name, conversion);
        updates.set(column.name, work.updates(pair, column, from));
      }
      return [nameKey(pair.table), { conversions, updates }];
    }),
  );
}
