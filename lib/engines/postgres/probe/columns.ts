import { parseType } from "../../../design/field-type";
import { derivedId } from "../../../design/id";
import { counted } from "../../../design/inflection";
import { columnsOf } from "../../../schema/rule";
import {
  type Column,
  displayName,
  nameKey,
  type QualifiedName,
  type SchemaDefinition,
  type Sequence,
  type Table,
} from "../../../schema/schema";
import { bracketed } from "../../../sql/fragment";
import { mentionedColumns } from "../../../sql/mentions";
import { quoteName, quoteQualified, quoteText } from "../../../sql/quote";
import { nameColumn } from "../../../upgrade/names";
import { storedName } from "../bridge-mark";
import { originalOf } from "../plan/live/pairs";
import { domainOf } from "../plan/parts/domain";
import { sequenceOf } from "../plan/parts/sequence";
import type { Alteration, Change, UpdateRows } from "../plan/steps/change";
import { isRestriction } from "../plan/steps/change";
import type { Step } from "../plan/steps/step";
import { isTooLong } from "./cast";
import { type Finding, fillWayOut, notChecked, noteFailure, type Probing, refuseRows, rowsThat } from "./finding";
import { pathForTriggers } from "./trigger-path";

/** The rows that would have no value in a required column. Without `before`, at the end of the plan. */
export function probeNulls(
  probing: Probing,
  finding: Finding,
  table: Table,
  column: Column,
  before?: Step,
): Promise<void> {
  const name = nameColumn(table, column);
  const rows = probing.projection.rows(table, [column.name], { before });
  return refuseRows(probing, finding, `${rows} WHERE num_nulls(${quoteName(column.name)}) = 1`, {
    question: "whether every row has a value",
    subject: `Requiring ${name}`,
    message: (count) =>
      `${name} becomes required, but ${rowsThat(count, "has", "have")} none. Give a value to fill them with.`,
    wayOut: fillWayOut(table, column),
  });
}

export async function probeNewColumn(
  probing: Probing,
  finding: Finding,
  step: Step,
  { table, column }: Change & { kind: "addColumn" },
): Promise<void> {
  const { projection, asker } = probing;
  const name = nameColumn(table, column);
  const hasValue = column.default !== undefined || column.generation !== undefined;
  const domain = domainOf(column.type, [probing.planned.wanted, probing.planned.original]);
  if (column.generation?.kind === "expression") {
    const { failure } = await asker.count(
      `SELECT count(${quoteName(column.name)}) FROM ${projection.rows(table, [column.name])}`,
    );
    if (failure) noteFailure(finding, failure, "whether it can be computed for every row", `Computing ${name}`);
    else if (column.notNull) await probeNulls(probing, finding, table, column);
  } else if (
    !hasValue &&
    (domain ? domain.default === undefined && (column.notNull || domain.notNull) : column.notNull)
  ) {
    await refuseRows(probing, finding, projection.rows(table, []), {
      question: "whether the table is empty, as it must be for a required column with no default",
      subject: `Adding ${name}`,
      message: (count) =>
        `${name} is new and required, but ${rowsThat(count, "has", "have")} no value for it. Give it a default${domain?.notNull ? "" : ", or a value to fill them with"}.`,
      // The column is added before it is filled, which such a domain refuses.
      wayOut: domain?.notNull ? undefined : fillWayOut(table, column),
    });
  } else if (
    column.default !== undefined &&
    !column.storedValues &&
    (domain || parseType(column.type).limit !== undefined)
  ) {
    await probeDefault(probing, finding, table, column);
  } else if (column.storedValues && table.origin && column.origin?.id === derivedId(table.origin.id, "type")) {
    const { value: rows = 0 } = await asker.count(
      `SELECT count(*) FROM ${projection.rows(table, [], { before: step })}`,
    );
    const message = `${rowsThat(rows, "has no type, and stays", "have no type, and stay")} ${table.origin.label}.`;
    if (rows > 0) finding.hazards.push({ kind: "movesRows", message });
  }
}

/** A default is held against a length or a domain only when a row gets it. */
async function probeDefault(
  { asker, planned }: Probing,
  finding: Finding,
  table: Table,
  column: Column,
): Promise<void> {
  const value = planned.samples.sql(column.default ?? "NULL");
  // A variable takes a value as a column does, where a cast would cut it.
  const body = `DECLARE modelwright_value ${planned.samples.typeSql(column.type)} := ${bracketed(value)}; BEGIN END`;
  const { failure } = await asker.rows("SELECT", { first: `DO ${quoteText(body)}`, vetted: value });
  if (failure?.kind === "data")
    finding.blockers.push({
      message: `The default of ${nameColumn(table, column)} does not suit it: ${failure.reason}. Correct it in the design.`,
    });
}

export async function probeUpdate(probing: Probing, finding: Finding, step: Step, change: UpdateRows): Promise<void> {
  const { projection, asker, planned } = probing;
  const { table, column, purpose } = change;
  const searchPath = pathForTriggers(probing, change);
  if (searchPath !== undefined) finding.amendment.change = { ...change, searchPath };
  const [value, where] = [bracketed(planned.samples.sql(change.value)), planned.samples.sql(change.where)];
  const source = `${projection.rows(table, mentionedColumns(`${value} ${where}`), { before: step })} WHERE ${bracketed(where)}`;
  const name = nameColumn(table, column);
  const wayOut = purpose === "fill" ? fillWayOut(table, column) : undefined;
  const { value: rows, failure } = await asker.count(`SELECT count(*) FROM ${source}`);
  if (failure) {
    noteFailure(finding, failure, "how many rows it changes", `Changing ${name}`, wayOut);
    return;
  }
  // Rows may yet come that a fill or a carry has to serve. A former name that no row holds is history.
  finding.amendment.isIdle =
    rows === 0 &&
    (purpose === "move" ||
      purpose === "sort" ||
      (purpose === "fill" && !column.notNull && step.partners.length === 0 && !change.isForCheck));
  finding.destroysNothing = purpose === "sort";
  finding.hazards.push({ kind: "movesRows", message: `Changes ${counted(rows, "row")}.` });
  const { failure: unfit } = await asker.count(
    `SELECT count(${value}::${planned.samples.typeSql(column.type)}) FROM ${source}`,
  );
  if (!unfit) await probeUnvalidated(probing, finding, step, change);
  const { limit, array } = parseType(column.type);
  if (unfit)
    noteFailure(
      finding,
      unfit,
      "whether the new values suit the column",
      `Changing ${counted(rows, "row")} of ${name}`,
      wayOut,
    );
  else if (limit !== undefined && !array) {
    await refuseRows(probing, finding, `${source} AND ${isTooLong(value, limit)}`, {
      question: "whether the new values fit",
      subject: `Changing ${name}`,
      message: (count) =>
        `${name} holds at most ${counted(limit, "character")}, but ${counted(count, "row")} would get more.`,
      wayOut,
    });
  }
}

/** A NOT VALID check spares old rows only until they are written. */
async function probeUnvalidated(probing: Probing, finding: Finding, step: Step, change: UpdateRows): Promise<void> {
  const { projection, planned } = probing;
  const { table, column } = change;
  const stays = ({ name }: { name: string }): boolean => table.constraints.some((rule) => rule.name === name);
  for (const rule of planned.pairs.get(nameKey(table))?.live.constraints ?? []) {
    if (rule.kind !== "check" || !rule.notValid || !stays(rule) || columnsOf(rule).includes(column.name)) continue;
    const condition = planned.samples.sql(`${bracketed(change.where)} AND NOT ${bracketed(rule.expression)}`);
    const name = nameColumn(table, column);
    await refuseRows(
      probing,
      finding,
      `${projection.rows(table, mentionedColumns(condition), { before: step })} WHERE ${condition}`,
      {
        question: `whether the rows that it changes pass the check ${rule.name}`,
        subject: `Changing ${name}`,
        message: (count) =>
          `${name} is written in ${counted(count, "row")} that the check ${rule.name} refuses. The check is not valid yet, but applies to every row that is written. Correct them first.`,
      },
    );
  }
}

export async function probeLoss(
  probing: Probing,
  finding: Finding,
  change: Extract<Change, { kind: "dropTable" | "dropColumn" }>,
): Promise<void> {
  const pair = probing.planned.pairs.get(nameKey(change.table));
  const column = change.kind === "dropColumn" ? change.column : undefined;
  if (!pair || column?.generation?.kind === "expression") return;
  const original = column && pair.original.columns[pair.live.columns.indexOf(column)];
  const only = pair.original.partitionBy ? "" : "ONLY ";
  const { value: count, failure } = await probing.asker.count(
    `SELECT count(${original ? quoteName(original.name) : "*"}) FROM ${only}${quoteQualified(storedName(pair.alignment.original.bridges, pair.original))}`,
  );
  finding.losesData = count !== 0;
  if (failure) notChecked(finding, "how much it holds", failure);
  else if (count > 0)
    finding.hazards.push({ kind: "losesData", message: `Loses ${counted(count, column ? "value" : "row")}.` });
  else finding.hazards.push({ kind: "note", message: `It holds no ${column ? "value" : "row"}.` });
}

/** A sequence cannot get bounds that it has already passed. */
export async function probeSequence(
  probing: Probing,
  finding: Finding,
  change: Extract<Change, { kind: "setGeneration" }>,
): Promise<void> {
  const { table, column } = change;
  const pair = probing.planned.pairs.get(nameKey(table));
  const had = sequenceOf((pair && originalOf(pair, column)) ?? {});
  const has = sequenceOf(column);
  if (!pair || !had || !has || (BigInt(has.max) >= BigInt(had.max) && BigInt(has.min) <= BigInt(had.min))) return;
  await probeBounds(
    probing,
    finding,
    { schema: pair.original.schema, name: had.name },
    has,
    `of ${nameColumn(table, column)}`,
  );
}

export async function probeBounds(
  probing: Probing,
  finding: Finding,
  sequence: QualifiedName,
  has: Sequence,
  words = displayName(sequence),
): Promise<void> {
  const name = quoteQualified(sequence);
  const { value, failure } = await probing.asker.rows<{ last: string }>(
    `SELECT last_value::text AS last FROM ${name} WHERE last_value NOT BETWEEN ${has.min} AND ${has.max}`,
  );
  if (failure) notChecked(finding, "whether the sequence is within its new bounds", failure);
  for (const { last } of value ?? []) {
    finding.blockers.push({
      message: `The sequence ${words} stands at ${last}, outside its new bounds of ${has.min} to ${has.max}. Move it with setval first, or widen the bounds.`,
    });
  }
}

/** The values of every column of a domain, against its new conditions. */
export async function probeDomain(
  probing: Probing,
  finding: Finding,
  domain: SchemaDefinition,
  alterations: Alteration[],
): Promise<void> {
  const checks = alterations
    .filter(isRestriction)
    .map((one) => (one.kind === "addCheck" ? one.expression : "value IS NOT NULL"));
  if (checks.length === 0) return;
  for (const { table, live } of probing.planned.pairs.values()) {
    for (const column of live.columns.filter(({ type }) => type === quoteQualified(domain))) {
      const name = nameColumn(table, column);
      const values = `(SELECT *, ${quoteName(column.name)} AS modelwright_value FROM ${probing.projection.rows(table, [column.name])}) own`;
      const passes = `(SELECT ${checks.map(bracketed).join(" AND ")} FROM (SELECT modelwright_value AS value) one)`;
      await refuseRows(probing, finding, `${values} WHERE NOT ${passes}`, {
        question: `whether the values of ${name} meet it`,
        subject: `Changing the domain ${domain.name}`,
        message: (count) =>
          `The domain ${domain.name} would refuse ${counted(count, "row")} of ${name}. Correct them first.`,
      });
    }
  }
}
