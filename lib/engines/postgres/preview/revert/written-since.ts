import { commonType, parseType } from "../../../../design/field-type";
import { counted } from "../../../../design/inflection";
import { type Column, displayName, nameKey, type QualifiedName, qualifiedName } from "../../../../schema/schema";
import { bracketed } from "../../../../sql/fragment";
import { quoteName, quoteQualified } from "../../../../sql/quote";
import { codeTokens, isIdentifier, isSymbol } from "../../../../sql/tokens";
import { storedName } from "../../bridge-mark";
import type { Session } from "../../connect/database";
import type { Entry } from "../../journal/entry";
import type { Hold } from "../../journal/intent";
import { madeBy } from "../../journal/starting-point";
import type { Planned } from "../../plan";
import { originalOf } from "../../plan/live/pairs";
import { isOneOf } from "../../plan/parts/new-keys";
import { conversionOf } from "../../plan/parts/types";
import { carriedBy } from "../../plan/steps/move";
import type { Step } from "../../plan/steps/step";
import { columnPart, type Part, PartSet, tablePart } from "../../plan/touched/part";
import { askAtOnce } from "../../probe/batch";
import type { KeptRows } from "./kept-rows";

/** The rows of one table whose values a step of a revert would lose, though the upgrade did not put them there. */
interface Question {
  table: QualifiedName;
  /** In the names that the database has now. */
  where: string;
  /** The same in the names at the step, for asking again under its lock. */
  guard?: string;
  /** Completes "3 rows of pets". */
  words: string;
}

interface Age {
  /** The condition for a row that was written after the entry. */
  isYounger: string;
  /** Whether this table or column had values when the entry was done. */
  wasFilled(part: Part): boolean;
}

/** The steps of a revert that would drop or change what has been written since its upgrade. */
export async function holdsForWrites(
  session: Session,
  planned: Planned,
  entry: Entry,
  rows: KeptRows,
  timeoutMs: number,
): Promise<Map<string, Hold>> {
  const filled = new PartSet(entry.undo.touched.flatMap(({ part }) => (part.property === "values" ? part : [])));
  const made = new PartSet(madeBy(entry.undo));
  // Where the upgrade gave the values, all that tells the app's from them is that their row is younger than the entry.
  const isYounger = `age(xmin) < (SELECT age(entry.xmin) FROM modelwright.journal entry WHERE entry.id = ${entry.id})`;
  const wasFilled = (part: Part): boolean => !made.covers(part) || filled.covers({ ...part, property: "values" });
  const asked = planned.steps.flatMap((step) => {
    const question = questionOf(planned, step, rows, { isYounger, wasFilled });
    return question ? { step, ...question } : [];
  });
  const queries = asked.map(
    ({ table, where }) =>
      `SELECT count(*) FROM ${quoteQualified(storedName(planned.original.bridges, table))} WHERE ${where}`,
  );
  const counts = await countAll(session, queries, timeoutMs);
  const holds = new Map<string, Hold>();
  for (const [place, { step, table, guard, words }] of asked.entries()) {
    const count = counts[place];
    const since = `written since ${entry.kind} ${entry.id}`;
    const message =
      count === undefined
        ? `It could not be checked whether this loses values that were ${since}.`
        : `${counted(count, "row")} of ${displayName(table)}, ${since}, ${words}.`;
    if (count !== 0) holds.set(step.id, { undoes: "writes", message });
    else if (guard !== undefined) holds.set(step.id, { mustStayFalse: guard });
  }
  return holds;
}

function questionOf(
  planned: Planned,
  { change, role, destructive, needs }: Step,
  rows: KeptRows,
  { isYounger, wasFilled }: Age,
): Question | undefined {
  if (change.kind === "dropDefinition" && change.definition.kind === "partition" && !role)
    return { table: qualifiedName(change.definition), where: isYounger, words: "would be lost" };
  const pair =
    "table" in change
      ? planned.pairs.get(nameKey(change.kind === "moveRows" ? change.source : change.table))
      : undefined;
  if (!pair || "isCarried" in change) return undefined;
  const table = qualifiedName(pair.original);
  if (change.kind === "moveRows") {
    const { move, stage } = change;
    if (move.kind !== "rows" || stage === "keys" || !destructive) return undefined;
    const typeColumn = originalOf(pair, { name: move.from.typeColumn ?? "" })?.name ?? "";
    const left = pair.original.columns.filter(
      (_, place) => !carriedBy(move).includes(pair.live.columns[place]?.name ?? ""),
    );
    return {
      table,
      where: `${isOneOf(quoteName(typeColumn), move.types)} AND ${isYounger} AND (${left.map(differsFromDefault).join(" OR ")})`,
      words: `would lose the values that ${displayName(change.table)} has no columns for`,
    };
  }
  if (change.kind === "dropTable")
    return {
      table,
      words: "would be lost",
      ...(wasFilled(tablePart(table)) ? { where: isYounger } : { where: "true", guard: "true" }),
    };
  const live = "column" in change ? originalOf(pair, change.column) : undefined;
  if (!live || live.generation?.kind === "expression") return undefined;
  const name = quoteName(live.name);
  if (change.kind === "dropColumn") {
    const words = `would lose a value of ${live.name}`;
    const usual = live.default !== undefined && isConstant(live.default) ? live.default : undefined;
    const isGiven = live.generation !== undefined || live.default !== usual || wasFilled(columnPart(table, live.name));
    const differs = differsFromDefault(live);
    const left = needs.flatMap((need) => leftBy(planned, need, change));
    if (isGiven || left.length > 0) return { table, where: [differs, isYounger, ...left].join(" AND "), words };
    return {
      table,
      where: differs,
      words,
      ...(usual === undefined && { guard: `${quoteName(change.column.name)}::text IS NOT NULL` }),
    };
  }
  const words = `would have a value of ${live.name} changed`;
  if (change.kind !== "retype") return undefined;
  if (change.source !== "kept")
    return destructive ? { table, where: `${name} IS NOT NULL AND ${isYounger}`, words } : undefined;
  // A value that an enum or a type of the user's refuses is a blocker, so only the common types can change one quietly.
  if (![live, change.column].every(({ type }) => commonType(parseType(type).name))) return undefined;
  const nameOf = (column: Column): string => quoteName(originalOf(pair, column)?.name ?? column.name);
  const via = conversionOf(live, change.column, []) === undefined ? "" : "::text";
  const back = `${name}${via}::${change.column.type}${via}::${live.type}::text`;
  const isUnkept = `${isYounger} AND ${rows.restored(pair, change.column, nameOf)} = ${name}::text`;
  return { table, where: `CASE WHEN ${isUnkept} THEN ${back} <> ${name}::text END`, words };
}

function differsFromDefault({ name, type, default: given }: Column): string {
  const usual = given !== undefined && isConstant(given) ? given : "NULL";
  return `${quoteName(name)}::text IS DISTINCT FROM ${bracketed(usual)}::${type}::text`;
}

/** The condition for the rows from which a move takes nothing, since they are linked to no row. */
function leftBy({ pairs }: Planned, { change }: Step, drop: { table: QualifiedName; column: Column }): string[] {
  if (change.kind !== "moveRows" || change.move.kind !== "fields" || nameKey(change.source) !== nameKey(drop.table))
    return [];
  const { link, columns } = change.move;
  const [source, target] = [pairs.get(nameKey(change.source)), pairs.get(nameKey(change.table))];
  if (!source || !target || !columns.some(([name]) => name === drop.column.name)) return [];
  const [own, other] = link.side === "from" ? [link.column, link.key] : [link.key, link.column];
  const [mine, theirs] = [originalOf(source, { name: own }), originalOf(target, { name: other })];
  if (!mine || !theirs) return [];
  const isLinked = `other.${quoteName(theirs.name)} = ${quoteName(source.original.name)}.${quoteName(mine.name)}`;
  return [`NOT EXISTS (SELECT FROM ${quoteQualified(target.original)} other WHERE ${isLinked})`];
}

/** Whether every row gets the same from this default: it calls nothing, with or without brackets. */
function isConstant(sql: string): boolean {
  const tokens = codeTokens(sql);
  const isCall = tokens.some((token, place) => isIdentifier(token) && isSymbol(tokens[place + 1], "("));
  return !isCall && (!isIdentifier(tokens[0]) || ["true", "false", "array"].includes(tokens[0].value));
}

/** Nothing for a count that could not be had. A value that does not convert counts as none, since it blocks the step. */
async function countAll(session: Session, queries: string[], timeoutMs: number): Promise<(number | undefined)[]> {
  const counts: (number | undefined)[] = [];
  while (counts.length < queries.length) {
    const questions = queries.slice(counts.length).map((query) => ({ query }));
    for (const { rows, error } of await askAtOnce(session, questions, timeoutMs))
      counts.push(rows ? Number((rows[0] as { count: number }).count) : error.state.startsWith("22") ? 0 : undefined);
  }
  return counts;
}
