import { DIALECTS } from "../../../design/dialect";
import { counted } from "../../../design/inflection";
import { QUOTE } from "../../../sql/dialect";
import { type Step, stepsOf } from "../plan/change";
import type { Work } from "../plan/engine-sql";
import type { Goal } from "../plan/goal";
import { oldRows } from "../plan/work";
import { type Asker, type Rows, rowsThat } from "./asker";
import { probeColumn } from "./columns";
import { probeRules } from "./rules";

/** Asks the rows what all the steps would do to them, and leaves the answers in the asker's findings. */
export async function probe(asker: Asker, goal: Goal, work: Work): Promise<void> {
  const { sql } = asker;
  for (const table of work.tables)
    for (const column of table.after.columns) await probeColumn(asker, table, column, goal.isRevert === true);
  await probeRules(asker, work);
  for (const { from, column, value, label, to } of goal.stranded ?? []) {
    const step = work.steps.find(({ change }) => "table" in change && [to, from].includes(change.table.name));
    const where = `${QUOTE[sql.dialect].name(column)} = ${QUOTE[sql.dialect].text(value)}`;
    const cause = `Moving them is not offered on ${DIALECTS[sql.dialect].label}. Give them another type first, and copy them over afterwards.`;
    if (step)
      await asker.forbid(
        { step, rows: rowsBefore(asker, work, from), where },
        (count) => `${label} is to be in ${to}, but ${rowsThat(count, "of it is", "of it are")} in ${from}. ${cause}`,
      );
  }

  for (const step of stepsOf(work.steps, "dropTable", "dropColumn", "alterColumn").filter((one) => one.destructive)) {
    const { change } = step;
    const rows = rowsBefore(asker, work, change.table.name);
    if (change.kind === "dropTable") await probeLoss(asker, step, rows, "1 = 1", "row");
    else if (change.kind === "alterColumn" || !change.column.generation)
      await probeLoss(asker, step, rows, `${QUOTE[sql.dialect].name(change.column.name)} IS NOT NULL`, "value");
    for (const { column, where, complaint } of goal.rows.get(change.table.name)?.guards ?? [])
      if (change.kind === "dropColumn" && change.column.name === column?.name)
        await asker.forbid(
          { step, rows, where, written: where },
          (count) => `${counted(count, "row")} of ${change.table.name} ${complaint}`,
        );
  }
  for (const step of stepsOf(work.steps, "dropDefinition").filter(
    ({ change }) => change.definition.kind === "virtualTable",
  )) {
    const finding = asker.findings.of(step);
    finding.losesData = true;
    finding.hazards.push({
      kind: "notReverted",
      message: "The rows of a virtual table are not kept, so a revert brings it back empty.",
    });
  }
}

/** The rows of a table as they are, by its new name. */
export function rowsBefore({ sql }: Asker, { original, aligned }: Work, name: string): Rows {
  const place = aligned.tables.findIndex((table) => table.name === name);
  const [had, table] = [original.tables[place], aligned.tables[place]];
  if (!had || !table) throw new Error(`The database has no table ${name}.`);
  return { table, from: oldRows(sql, { original: had, aligned: table }) };
}

async function probeLoss(asker: Asker, step: Step, rows: Rows, where: string, unit: "row" | "value"): Promise<void> {
  const count = await asker.count({ step, rows, where });
  const finding = asker.findings.of(step);
  if (count === 0) finding.hazards.push({ kind: "note", message: `It holds no ${unit}.` });
  else {
    finding.losesData = true;
    finding.hazards.push({
      kind: "losesData",
      message: `Loses ${count === undefined ? `its ${unit}s` : counted(count, unit)}.`,
    });
  }
}
