import { enumTypeSql, parseType } from "../../../design/field-type";
import { rulesOf, uniqueColumnsOf } from "../../../schema/rule";
import { type Column, displayName, nameKey, type QualifiedName, qualifiedName } from "../../../schema/schema";
import { bracketed } from "../../../sql/fragment";
import { quoteName, quoteQualified, quoteText } from "../../../sql/quote";
import type { Planned } from "../plan";
import { asideName } from "../plan/live/asides";
import type { TablePair } from "../plan/live/pairs";
import { originalOf } from "../plan/live/pairs";
import { labelsAsText } from "../plan/parts/labels";
import { elementOf, isSameFamily } from "../plan/parts/types";
import type { Change, Retype } from "../plan/steps/change";
import type { Step } from "../plan/steps/step";
import { JOURNAL_SCHEMA } from "./journal";

/** What one step destroys or overwrites, in the names from before the upgrade. */
export interface Kept {
  kind: "table" | "column" | "conversion" | "update";
  /**
   * Its table in the journal's schema, which is missing once purged or where keeping was declined. All values are text,
   * so that they depend on no type. For a column, a function of the same name looks a value up by key.
   */
  name: string;
  summary: string;
  table: QualifiedName;
  column?: string;
  /** The columns by which a row is found again. Where they are not unique, they are all that the upgrade left alone. */
  key?: { columns: string[]; isUnique: boolean };
  /** Renamed stored values or labels, from new to old. They also serve the rows that come after the upgrade. */
  back?: [from: string, to: string][];
  /** The statements that give a table its owner and grants again. Older entries have none. */
  grants?: string[];
}

export interface Keeping {
  kept: Kept;
  before: string[];
  after: string[];
}

export function keptName({ name }: Pick<Kept, "name">): string {
  return quoteQualified({ schema: JOURNAL_SCHEMA, name });
}

/** A row's key as one text. A moment is taken in UTC, since its text depends on the session's time zone. */
export function keyText(columns: Column[]): string {
  const parts = columns.map(({ name, type }) =>
    parseType(type).name === "timestamptz" && !type.endsWith("[]")
      ? `${quoteName(name)} AT TIME ZONE 'UTC'`
      : quoteName(name),
  );
  return `ROW(${parts.join(", ")})::text`;
}

/** For each of these steps that loses something: the statements around it that keep a copy. */
export function planKeeping(planned: Planned, steps: Step[], entryId: number): Map<Step, Keeping> {
  const keepings = new Map<Step, Keeping>();
  for (const step of steps) {
    const { change } = step;
    const pair = "table" in change ? planned.pairs.get(nameKey(change.table)) : undefined;
    const name = `kept_${entryId}_${keepings.size + 1}`;
    const keeping =
      pair &&
      (change.kind === "dropTable" ? keepTable(planned, pair, name) : keepValues(planned, pair, step, steps, name));
    if (keeping) keepings.set(step, keeping);
  }
  return keepings;
}

function keepTable(planned: Planned, pair: TablePair, name: string): Keeping {
  const { live, original } = pair;
  const values = live.columns.map(
    (column) =>
      `${oldText(planned, column, quoteName(column.name))} AS ${quoteName(originalOf(pair, column)?.name ?? column.name)}`,
  );
  return {
    kept: {
      kind: "table",
      name,
      summary: `The rows of ${displayName(original)}`,
      table: qualifiedName(original),
    },
    before: [
      lockWriters(pair),
      `CREATE TABLE ${keptName({ name })} AS SELECT ${values.join(", ")} FROM ${live.partitionBy ? "" : "ONLY "}${quoteQualified(live)}`,
    ],
    after: [],
  };
}

type Lossy = Extract<Change, { kind: "dropColumn" | "retype" | "updateRows" }>;

function isLossy(planned: Planned, step: Step): step is Step & { change: Lossy } {
  const { change } = step;
  if (change.kind === "updateRows") return change.purpose === "fill" || change.purpose === "move";
  if (change.kind === "retype") return step.destructive || relabelledBy(planned, change).length > 0;
  return step.destructive && change.kind === "dropColumn" && change.column.generation?.kind !== "expression";
}

function keepValues(planned: Planned, pair: TablePair, step: Step, steps: Step[], name: string): Keeping | undefined {
  if (!isLossy(planned, step)) return undefined;
  const { change } = step;
  const original = originalOf(pair, change.column);
  if (!original) return undefined;
  const { columns, isUnique } = chooseKey(planned, pair, steps);
  const column = quoteName(change.column.name);
  const text = (sql: string): string => oldText(planned, change.column, sql);
  const typed = (sql: string): string => text(`${bracketed(sql)}::${change.column.type}`);
  const isFill = change.kind === "updateRows" && change.purpose === "fill";
  // A fill may be volatile, so what it wrote is read afterwards.
  const [where, after] =
    change.kind === "dropColumn"
      ? [change.column.default === undefined ? `${column}::text IS NOT NULL` : "true", "NULL"]
      : change.kind === "retype"
        ? ["true", typed(change.using ?? column)]
        : [
            change.where,
            `CASE WHEN ${change.where} THEN ${isFill ? "NULL" : typed(change.value)} ELSE ${text(column)} END`,
          ];
  const source = `${change.kind === "dropColumn" && !pair.live.partitionBy ? "ONLY " : ""}${quoteQualified(pair.live)}`;
  const list = `${keyText(columns)} AS key, ${oldText(planned, change.kind === "retype" ? change.from : change.column, column)} AS before, quote_nullable(${after}) AS after`;
  const select = isUnique
    ? `SELECT ${list}, 1::bigint AS copies FROM ${source} WHERE ${where}`
    : `SELECT ${list}, count(*) AS copies FROM ${source} GROUP BY 1, 2, 3`;
  const table = keptName({ name });
  const filled = `UPDATE ${table} kept SET after = filled.value
FROM (SELECT ${keyText(columns)} AS key, quote_nullable(${text(column)}) AS value FROM ${source}) filled WHERE kept.key = filled.key AND kept.after = 'NULL'`;
  // Rows that a key cannot tell apart get their old value back only where they all had the same.
  const lookUp = `SELECT CASE WHEN count(*) = 1 THEN min(before) ELSE $3 END FROM (SELECT before FROM ${table}
WHERE hashtextextended(key || after, 0) = hashtextextended($1 || quote_nullable($2), 0) AND key = $1 AND after = quote_nullable($2) LIMIT 2) found`;
  const kind = change.kind === "dropColumn" ? "column" : change.kind === "retype" ? "conversion" : "update";
  const path = `${displayName(pair.original)}.${original.name}`;
  return {
    kept: {
      kind,
      name,
      summary: {
        column: `The values of ${path}`,
        conversion: `The values of ${path} before their conversion`,
        update: `The values of ${path} before they were changed`,
      }[kind],
      table: qualifiedName(pair.original),
      column: original.name,
      key: { columns: columns.map((one) => originalOf(pair, one)?.name ?? one.name), isUnique },
      back:
        change.kind === "updateRows"
          ? change.back
          : change.kind === "retype"
            ? relabelledBy(planned, change)
            : undefined,
    },
    before: [...(change.kind === "updateRows" ? [] : [lockWriters(pair)]), `CREATE TABLE ${table} AS ${select}`],
    after: [
      ...(isFill ? [filled] : []),
      `CREATE INDEX ON ${table} (hashtextextended(key || after, 0))`,
      `CREATE FUNCTION ${table}(text, text, text) RETURNS text LANGUAGE sql STABLE AS ${quoteText(lookUp)}`,
    ],
  };
}

function lockWriters({ live }: TablePair): string {
  return `LOCK TABLE ${quoteQualified(live)} IN EXCLUSIVE MODE`;
}

/** A key whose columns read the same before the upgrade, at each of its steps, and in a revert. */
function chooseKey(planned: Planned, pair: TablePair, steps: Step[]): { columns: Column[]; isUnique: boolean } {
  const unsteady = new Set(
    steps.flatMap(({ change, destructive }) => {
      if (!("column" in change) || nameKey(change.table) !== nameKey(pair.live)) return [];
      const readsAlike =
        change.kind === "retype" &&
        !destructive &&
        isSameFamily(change.from.type, change.column.type) &&
        !/numeric|character\(/.test(change.column.type);
      return change.kind === "dropColumn" || change.kind === "updateRows" || (change.kind === "retype" && !readsAlike)
        ? [change.column.name]
        : [];
    }),
  );
  const steady = pair.live.columns.filter(
    (column) =>
      !unsteady.has(column.name) &&
      column.generation?.kind !== "expression" &&
      labelsBack(planned, column.type).length === 0,
  );
  // A key does not reach the children under INHERITS.
  const hasHeirs = [...planned.pairs.values()].some(({ live }) =>
    live.inherits?.some((parent) => nameKey(parent) === nameKey(pair.live)),
  );
  for (const rule of (hasHeirs ? [] : rulesOf(pair.live)).toSorted(
    (one, other) => Number(other.kind === "primaryKey") - Number(one.kind === "primaryKey"),
  )) {
    const columns = uniqueColumnsOf(rule)?.map((name) =>
      steady.find((column) => column.name === name && column.notNull),
    );
    if (columns?.every((column) => column !== undefined)) return { columns, isUnique: true };
  }
  return { columns: steady, isUnique: false };
}

/** Labels are renamed before anything is kept, and renamed back before anything is restored. */
function oldText(planned: Planned, { type }: Column, sql: string): string {
  const renames = labelsBack(planned, type);
  return renames.length === 0 ? `${sql}::text` : `${labelsAsText(sql, type, renames)}::text`;
}

/** From the new names of the labels to the old. The type is in the new names, or is an enum that is set aside. */
function labelsBack({ alignment }: Planned, type: string): [string, string][] {
  return alignment.renames.labels.flatMap(({ owner, from, to }): [string, string][] => {
    const { schema, name } = alignment.enum(owner);
    return [name, asideName(name)].some((one) => enumTypeSql({ schema, name: one }) === elementOf(type))
      ? [[to, from]]
      : [];
  });
}

/** A value that leaves or joins an enum does so under its label's new name, which a revert would take for the old. */
function relabelledBy(planned: Planned, { from, column }: Retype): [string, string][] {
  const [left, joined] = [labelsBack(planned, from.type), labelsBack(planned, column.type)];
  if (JSON.stringify(left) === JSON.stringify(joined)) return [];
  return left.length > 0 ? left : joined.map(([now, old]) => [old, now]);
}
