import { parseType, shortType } from "../../../design/field-type";
import { counted } from "../../../design/inflection";
import { placeName } from "../../../schema/place-name";
import { nameKey } from "../../../schema/schema";
import { bracketed } from "../../../sql/fragment";
import { mentionedColumns } from "../../../sql/mentions";
import { quoteName, quoteText } from "../../../sql/quote";
import { codeTokens } from "../../../sql/tokens";
import { nameColumn } from "../../../upgrade/names";
import type { WayOut } from "../../../upgrade/plan";
import type { TablePair } from "../plan/live/pairs";
import { originalOf } from "../plan/live/pairs";
import { castTarget, isWidening } from "../plan/parts/types";
import type { Retype } from "../plan/steps/change";
import type { Step } from "../plan/steps/step";
import { probeConversion } from "./conversion";
import type { Failure } from "./failure";
import { withoutStandIns } from "./failure";
import { emptyFinding, type Finding, notChecked, noteFailure, type Probing, refuseRows, rowsThat } from "./finding";
import { ROW_KEY } from "./projection";

/** One change of type, as the probes speak of it. */
interface Cast {
  probing: Probing;
  change: Retype;
  finding: Finding;
  /** The rows before the change. */
  rows: string;
  column: string;
  /** The new value before it is assigned, and its type, with stand-ins for enums. */
  value: string;
  type: string;
  /** "pets.age (Pet) becomes integer". */
  lead: string;
  wayOut: WayOut;
}

const WAY_OUT = "Give a conversion, or correct the rows first.";

/** Asks which values would not convert, and which would not come back the same if converted back. */
export async function probeCast(probing: Probing, step: Step, change: Retype): Promise<Finding> {
  const { planned, projection } = probing;
  const { table, column, from, source } = change;
  const finding = emptyFinding();
  const pair = planned.pairs.get(nameKey(table));
  if (!pair || (!source && isWidening(from.type, column.type))) return finding;
  const name = quoteName(column.name);
  const cast: Cast = {
    probing,
    change,
    finding,
    rows: projection.rows(table, [column.name, ...mentionedColumns(change.using ?? "")], { before: step }),
    column: name,
    value: change.using === undefined ? name : bracketed(planned.samples.sql(change.using)),
    type: planned.samples.typeSql(column.type),
    lead: `${nameColumn(table, column)} becomes ${shortType(column.type)}`,
    wayOut: {
      kind: "convert",
      target: placeName(table, column.name),
      columnId: column.origin?.id,
      from: originalOf(pair, from)?.type ?? from.type,
      to: column.type,
    },
  };
  const removed = projection.removedLabels(from);
  if (removed && change.staysInEnum && !source) await probeLabels(cast, removed);
  else {
    const pairs = `SELECT ${name}::text AS before, ${cast.value}::${cast.type}::text AS after FROM ${cast.rows}`;
    await probeValues(cast, pair);
    await probeConversion(probing, finding, change, pairs);
  }
  finding.isUnpredictable = source === "answer" && isUnpredictable(probing, change.using ?? "");
  finding.amendment.destructive = finding.losesData;
  return finding;
}

async function probeLabels({ probing, change, finding, rows, column, wayOut }: Cast, removed: string[]): Promise<void> {
  const name = nameColumn(change.table, change.column);
  for (const label of removed) {
    const holds = change.from.type.endsWith("[]")
      ? `${quoteText(label)} = ANY (${column})`
      : `${column} = ${quoteText(label)}`;
    const shown = quoteText(label);
    await refuseRows(probing, finding, `${rows} WHERE ${holds}`, {
      question: `whether any row holds ${shown}`,
      subject: `Moving ${name}`,
      message: (count) =>
        `The label ${shown} leaves ${shortType(change.column.type)}, but ${rowsThat(count, "holds", "hold")} it in ${name}. ${WAY_OUT}`,
      wayOut,
    });
  }
}

async function probeValues(cast: Cast, pair: TablePair): Promise<void> {
  const { probing, change, finding, rows, value, type, lead, wayOut } = cast;
  const { asker, projection } = probing;
  const unknown = (failure: Failure): void => {
    noteFailure(finding, failure, "whether every value converts and stays the same", `${lead}, which`, wayOut);
    finding.losesData = failure.kind === "unchecked";
  };
  const { failure: unreadable } = await asker.rows(`SELECT ${value}::${type} FROM ${rows} LIMIT 0`, {
    readsNoRow: true,
  });
  if (unreadable?.state === "42846" && !change.source) return probeNoCast(cast);
  if (unreadable?.kind === "unchecked" && !change.source) {
    // Whatever the new type turns out to be, an empty column has no value to lose.
    const held = `${cast.column} IS NOT NULL`;
    const { value: found } = await asker.rows(`SELECT FROM ${rows} WHERE ${held} LIMIT 1`);
    if (found?.length === 0) {
      finding.amendment.mustStayFalse = held;
      return;
    }
  }
  if (unreadable && unreadable.kind !== "data") return unknown(unreadable);

  let changed: number | undefined;
  // The projection shows an enum that is made anew as text, which has casts that the enum lacks.
  const ways = projection.removedLabels(change.from)
    ? (["throughText"] as const)
    : (["direct", "throughText"] as const);
  for (const way of change.source === "kept" ? [] : ways) {
    const had = projection.typeOf(pair, change.from);
    const printed = [`${value}::${type}`, turnedBack(value, type, had, way)].map((sql) =>
      printsOtherwise(sql, cast.column),
    );
    const reply = await asker.rows<{ changed: number; reprinted: number }>(
      `SELECT count(*) FILTER (WHERE ${differs(cast, value, type, had, way)}) AS changed,
         count(*) FILTER (WHERE ${printed.join(" OR ")}) AS reprinted FROM ${rows}`,
    );
    if (reply.failure?.kind === "unchecked") return unknown(reply.failure);
    const [counts] = reply.value ?? [];
    if (!counts) continue;
    changed = counts.changed;
    if (changed > 0) break;
    if (counts.reprinted > 0) {
      const message = `${counted(counts.reprinted, "stored value")} would be written differently, and mean the same.`;
      finding.hazards.push({ kind: "converts", message });
      finding.amendment.keepsCopy = true;
    }
    finding.amendment.mustStayFalse = differs(
      cast,
      bracketed(change.using ?? cast.column),
      change.column.type,
      // The old enum has its name aside only once the new one is made, which may be later or held.
      projection.removedLabels(change.from) ? projection.typeOf(pair, change.from) : change.from.type,
      way,
    );
    return;
  }
  const failure = await probeFailures(cast, changed !== undefined);
  if (failure) return unknown(failure);
  if (finding.blockers.length > 0 || change.source === "kept") return;

  finding.losesData = true;
  const message =
    changed === undefined
      ? "The new values cannot be turned back into the old ones, so each counts as changed."
      : `${counted(changed, "stored value")} would change.`;
  finding.hazards.push({ kind: "changesValues", message });
}

/** Numbers are compared as numbers, since 1.5 and 1.50 are one value. Not every other type has an equality, but each has a text. */
function differs({ column }: Cast, value: string, to: string, from: string, way: Way): string {
  const back = turnedBack(value, to, from, way);
  const isNumber = ["numeric", "real", "float"].includes(parseType(from).name);
  return isNumber ? `${back} IS DISTINCT FROM ${column}` : printsOtherwise(back, column);
}

type Way = "direct" | "throughText";

function turnedBack(value: string, to: string, from: string, way: Way): string {
  return `${value}::${to}${way === "throughText" ? "::text" : ""}::${from}`;
}

function printsOtherwise(value: string, column: string): string {
  return `${value}::text COLLATE "C" IS DISTINCT FROM ${column}::text COLLATE "C"`;
}

/** With no value to convert, any expression of the right type will do. */
async function probeNoCast({ probing, change, finding, rows, column, lead, wayOut }: Cast): Promise<void> {
  const { planned } = probing;
  const held = `${column} IS NOT NULL`;
  await refuseRows(probing, finding, `${rows} WHERE ${held}`, {
    question: "whether the column is empty, as it must be with no cast between the two types",
    subject: `${lead}, which`,
    message: (count) =>
      `${lead}, but no cast leads there from ${shortType(change.from.type)}, and ${rowsThat(count, "holds", "hold")} a value. Give a conversion.`,
    wayOut,
  });
  const using = `${column}::text::${castTarget(change.column.type, [planned.wanted, planned.original])}`;
  finding.amendment.change = { ...change, using };
  probing.projection.amend(change, { ...change, using });
  finding.amendment.mustStayFalse = held;
}

/** Adds a blocker for the values that do not convert. `casts` tells that an explicit cast, which may cut, takes them all. */
async function probeFailures(cast: Cast, casts: boolean): Promise<Failure | undefined> {
  const { probing, change, finding, rows, value, type, lead, wayOut } = cast;
  const { failure } = casts ? {} : await probing.asker.count(`SELECT count(${value}::${type}) FROM ${rows}`);
  if (failure && failure.kind !== "data") return failure;
  const { limit, array, name } = parseType(change.column.type);
  if (!failure && limit !== undefined && !array) {
    await refuseRows(probing, finding, `${rows} WHERE ${isTooLong(value, limit)}`, {
      question: "whether every value fits",
      subject: `${lead}, which`,
      message: (count) => `${lead}, but ${rowsThat(count, "is", "are")} too long for it. ${WAY_OUT}`,
      wayOut,
    });
    return undefined;
  }
  const { planned } = probing;
  const mayCut =
    name !== "numeric" && castTarget(change.column.type, [planned.wanted, planned.original]) !== change.column.type;
  if (!failure && !mayCut) return undefined;
  const counts = await countFailures(cast);
  if (counts && counts.rows > 0) {
    const message = `${lead}, but ${rowsThat(counts.rows, "does", "do")} not convert (${counts.reason}). ${WAY_OUT}`;
    finding.blockers.push({ message, rows: counts.rows, keys: counts.keys, wayOut });
  } else if (failure) {
    finding.blockers.push({
      message: `${lead}, but at least 1 row does not convert (${failure.reason}). ${WAY_OUT}`,
      wayOut,
    });
  } else if (!counts)
    notChecked(finding, "whether every value fits", { kind: "unchecked", reason: "there are too many to try" });
  return undefined;
}

/** PostgreSQL lets a value pass that is too long by spaces alone. */
export function isTooLong(value: string, limit: number): string {
  return `length(rtrim(${value}::text)) > ${limit}`;
}

/** Tries the rows one by one. A PL/pgSQL variable takes a value as a column does: it refuses what does not fit. */
async function countFailures({
  probing,
  change,
  rows,
  value,
  type,
}: Cast): Promise<{ rows: number; keys: string[]; reason: string } | undefined> {
  const pair = probing.planned.pairs.get(nameKey(change.table));
  const isColumn = (name: string): boolean =>
    [change.table, pair?.live].some((table) => table?.columns.some((column) => column.name === name));
  const fields = [...mentionedColumns(value)].filter(isColumn).map((name) => `modelwright_row.${quoteName(name)}`);
  const body = `DECLARE
      modelwright_row record; modelwright_value ${type}; modelwright_count bigint := 0;
      modelwright_keys text[] := '{}'; modelwright_reason text;
    BEGIN
      FOR modelwright_row IN SELECT * FROM ${rows} LOOP
        BEGIN
          modelwright_value := (SELECT ${value} FROM (SELECT ${fields.join(", ")}) ${quoteName(change.table.name)});
        EXCEPTION WHEN data_exception OR integrity_constraint_violation THEN
          modelwright_count := modelwright_count + 1;
          modelwright_reason := coalesce(modelwright_reason, SQLERRM);
          IF modelwright_count <= 3 THEN modelwright_keys := modelwright_keys || modelwright_row.${ROW_KEY}; END IF;
        END;
      END LOOP;
      PERFORM set_config('modelwright.failures', json_build_object('rows', modelwright_count,
        'keys', array_remove(modelwright_keys, NULL), 'reason', coalesce(modelwright_reason, ''))::text, true);
    END`;
  const { value: found } = await probing.asker.rows<{ counts: { rows: number; keys: string[]; reason: string } }>(
    "SELECT current_setting('modelwright.failures')::json AS counts",
    { first: `DO ${quoteText(body)}`, vetted: `${rows} ${value}` },
  );
  const counts = found?.[0]?.counts;
  return counts && { ...counts, reason: withoutStandIns(counts.reason) };
}

/** These are not volatile, but depend on when they run, or on other tables. */
const PASSING = /^(now|age|select|(current_|local)(date|time|timestamp)|(statement|transaction)_timestamp)$/;

function isUnpredictable({ asker }: Probing, sql: string): boolean {
  return (
    asker.volatileCalls(sql).length > 0 ||
    codeTokens(sql).some(({ kind, value }) => kind === "word" && PASSING.test(value))
  );
}
