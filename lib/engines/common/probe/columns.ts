import { counted } from "../../../design/inflection";
import { placeName } from "../../../schema/place-name";
import type { Column } from "../../../schema/schema";
import { QUOTE } from "../../../sql/dialect";
import { nameColumn } from "../../../upgrade/names";
import type { WayOut } from "../../../upgrade/plan";
import { type ChangeOf, type Step, stepsOf, type TableChange } from "../plan/change";
import type { TableWork } from "../plan/engine-sql";
import { oldRows, valueAfter } from "../plan/work";
import { type Asker, type Question, rowsThat } from "./asker";
import { givenTo, isRewritten } from "./projection";

/** Asks whether every row has a value that suits the column, and what its steps would change. */
export async function probeColumn(asker: Asker, work: TableWork, column: Column, isRevert: boolean): Promise<void> {
  const { sql, findings } = asker;
  const { aligned, after } = work;
  const own = work.steps.filter(({ change }) => "column" in change && change.column.name === column.name);
  const from = aligned.columns.find(({ name }) => name === column.name);
  const value = givenTo(sql, work, column);
  const about = (step: Step, where: string): Question => ({
    step,
    where,
    rows: { table: aligned, from: oldRows(sql, work) },
    written: value,
  });
  const altering = (aspect: string): Step<ChangeOf<"alterColumn">> | undefined =>
    stepsOf(own, "alterColumn").find(({ change }) => change.aspect === aspect);
  const [retype, [addition], updates] = [altering("type"), stepsOf(own, "addColumn"), stepsOf(own, "updateRows")];
  const designed = own.flatMap(({ change }) => ("column" in change ? change : []))[0];
  const name = nameColumn(designed?.table ?? after, designed?.column ?? column);
  const [target, columnId] = [placeName(after, column.name), designed?.column.origin?.id];

  for (const step of updates) {
    const rows = await asker.count(about(step, rowsWrittenBy(asker, work, column, step.change)));
    if (rows === 0) findings.of(step).isIdle = true;
    else if (rows) findings.of(step).hazards.push({ kind: "movesRows", message: `Changes ${counted(rows, "row")}.` });
  }
  const writer = retype ?? updates.find((step) => !findings.of(step).isIdle) ?? addition ?? altering("generation");

  // A table that turns STRICT, or gets another key, asks more of the columns that it has.
  const stricter = work.steps.find(
    ({ change }) => change.kind === "alterTable" || (change.kind === "addRule" && change.rule.kind === "primaryKey"),
  );
  const [step, misfit] = [writer ?? stricter, sql.misfit(value, column, after, from)];
  if (step && misfit !== undefined && (writer || misfit !== (from && sql.misfit(value, from, aligned, from)))) {
    const wayOut: WayOut | undefined = retype && {
      kind: "convert",
      target,
      columnId,
      from: retype.change.from.type,
      to: column.type,
    };
    const advice = retype ? "Give a conversion, or correct them first" : "Correct them first";
    const question = about(step, `(${value}) IS NOT NULL AND (${misfit})`);
    const lost = `SELECT DISTINCT ${sql.asText(value, column)} FROM ${question.rows.from} WHERE ${question.where} LIMIT 5`;
    const labels = /^(enum|set)\(/.test(column.type) ? ((await asker.ask(question, lost)) ?? []) : [];
    const such = labels.length > 0 ? `: ${labels.map(([label]) => `'${label}'`).join(", ")}` : "";
    const isBlocked = await asker.forbid(
      question,
      (count) =>
        `${name} will be ${column.type}, but ${rowsThat(count, "has a value that does", "have values that do")} not fit it${such}. ${advice}.`,
      wayOut,
    );
    if (isBlocked) return;
  }

  const isKey = sql.isRequiredAsKey?.(column, after) === true;
  const isNewKey = isKey && !(from && (from.notNull || sql.isRequiredAsKey?.(from, aligned)));
  const tightening =
    altering("required") ?? (isRewritten(sql, work, column) ? writer : isNewKey ? stricter : undefined);
  const isNumbered = !from && sql.isCounter(column, after);
  if ((column.notNull || isKey) && tightening && !isNumbered)
    await asker.forbid(
      about(addition ?? tightening, `(${value}) IS NULL`),
      (count) =>
        from
          ? `${name} ${from.notNull ? "is" : "becomes"} required, but ${rowsThat(count, "has", "have")} no value. Give a value to fill them with.`
          : `${name} is new and required, but ${rowsThat(count, "has", "have")} no value for it. Give it a default, or a value to fill them with.`,
      { kind: "fill", target, columnId },
    );
  const isReread = stricter && aligned.strict !== after.strict;
  if (!from || column.generation || !(retype || isReread)) return;
  const before = QUOTE[sql.dialect].name(column.name);
  const alters = sql.alters(before, retype?.change.using ?? before, { from, to: column }, after, aligned);
  if (alters === undefined) return;
  const unwritten = updates.flatMap(({ change }) => (change.purpose === "fill" ? [] : `(${change.where}) IS NOT TRUE`));
  const where = [`(${alters})`, ...unwritten].join(" AND ");
  if (retype) await probeConversion(asker, about(retype, where), isRevert);
  else if (stricter)
    await asker.forbid(
      about(stricter, where),
      (count) =>
        `Outside a STRICT table ${name} turns texts into numbers, which would change ${counted(count, "value")}. Give it the type blob.`,
    );
}

function rowsWrittenBy({ sql }: Asker, work: TableWork, column: Column, update: ChangeOf<"updateRows">): string {
  if (update.purpose !== "fill") return update.where ?? "1 = 1";
  const all = work.steps.map(({ change }): TableChange => change);
  const others = all.filter((change) => change !== update && "column" in change && change.column.name === column.name);
  const unfilled = valueAfter(sql, work.aligned, work.after, column, others, all);
  const start = unfilled ?? givenTo(sql, { ...work, values: new Map() }, column);
  return `(${start}) IS NULL AND (${givenTo(sql, work, column)}) IS NOT NULL`;
}

async function probeConversion(asker: Asker, question: Question, isRevert: boolean): Promise<void> {
  const changed = await asker.count(question);
  if (changed === 0) return;
  const finding = asker.findings.of(question.step);
  finding.destructive = true;
  if (changed === undefined) {
    finding.hazards.push({ kind: "notChecked", message: "It may change values, so it waits for approval." });
    return;
  }
  finding.losesData = true;
  finding.hazards.push({ kind: "changesValues", message: `Changes ${counted(changed, "value")}.` });
  if (isRevert) asker.findings.hold(question.step, "writes", `The old type would change ${counted(changed, "value")}.`);
}
