import { counted } from "../../../design/inflection";
import { QUOTE } from "../../../sql/dialect";
import type { Undo } from "../journal/entry";
import { type ChangeOf, keyOfDefinition, stepsOf, type TableChange } from "../plan/change";
import type { Work } from "../plan/engine-sql";
import { defaultValue } from "../plan/expressions";
import { rowsBefore } from "../probe";
import type { Asker } from "../probe/asker";
import type { KeptRows } from "./kept-rows";

/** Holds each step of a revert that would take along what has been written or made since its entry. */
export async function holdForWorkSince(
  asker: Asker,
  work: Work,
  kept: KeptRows,
  byHand: TableChange[],
  undo: Undo,
): Promise<void> {
  const { findings } = asker;
  const madeByHand = "Something that was made by hand since would go with it.";
  for (const step of stepsOf(work.steps, "dropTable", "dropColumn")) {
    const { change } = step;
    const left = kept.asLeft(change.table.name, change.kind === "dropColumn" ? change.column.name : undefined);
    const isChanged = byHand.some(
      (one) =>
        one.table.name === left.table &&
        (change.kind === "dropTable" || (one.kind === "alterColumn" && one.column.name === left.column)),
    );
    if (isChanged) findings.hold(step, "handChange", madeByHand);
    const where = writtenSince(asker, change, kept, undo);
    const count =
      where === undefined ? 0 : await asker.count({ step, rows: rowsBefore(asker, work, change.table.name), where });
    const what =
      count === undefined
        ? "what has"
        : `${counted(count, change.kind === "dropTable" ? "row" : "value")} that ${count === 1 ? "has" : "have"}`;
    if (count !== 0) findings.hold(step, "writes", `This drops ${what} been written since.`);
  }
  const definitions = new Set(undo.after.definitions.map(keyOfDefinition));
  for (const step of stepsOf(work.steps, "dropRule", "dropDefinition")) {
    const { change } = step;
    if (change.kind === "dropDefinition") {
      const { definition } = change;
      if (!definitions.has(keyOfDefinition(definition))) findings.hold(step, "handChange", madeByHand);
      else if (definition.kind === "virtualTable") {
        const rows = await asker.ask(
          { step },
          `SELECT 1 FROM ${QUOTE[asker.sql.dialect].name(definition.name)} LIMIT 1`,
        );
        if (rows?.length !== 0) findings.hold(step, "writes", "This drops the rows that have been written since.");
      }
      continue;
    }
    const { table } = kept.asLeft(change.table.name);
    const isOwn = undo.after.tables.some(({ name }) => name === table);
    if (
      !isOwn ||
      byHand.some((one) => one.table.name === table && one.kind === "addRule" && one.rule.name === change.rule.name)
    )
      findings.hold(step, "handChange", madeByHand);
  }
}

/** A condition for the rows that hold something which the entry did not put there. */
function writtenSince(
  { sql }: Asker,
  change: ChangeOf<"dropTable" | "dropColumn">,
  kept: KeptRows,
  undo: Undo,
): string | undefined {
  const { name } = QUOTE[sql.dialect];
  const { table } = change;
  if (change.kind === "dropTable") {
    const left = kept.asLeft(table.name).table;
    const source = new Map(undo.restored).get(left);
    const columns = undo.after.tables.find((one) => one.name === left)?.columns.map((column) => column.name);
    if (!source || !kept.has(source) || columns?.join() !== table.columns.map((column) => column.name).join())
      return "1 = 1";
    const same = columns.map((column) =>
      sql.isIdentical(`${name(source)}.${name(column)}`, `${name(table.name)}.${name(column)}`),
    );
    return `NOT EXISTS (SELECT 1 FROM ${name(source)} WHERE ${same.join(" AND ")})`;
  }
  const { column } = change;
  if (column.generation) return undefined;
  const value = `${name(table.name)}.${name(column.name)}`;
  const asWritten = kept.isAsWritten(table.name, column.name);
  return [
    `${value} IS NOT NULL`,
    ...(column.default === undefined
      ? []
      : [`(${value} = ${sql.asStored(`(${defaultValue(sql.dialect, column.default)})`, column, table)}) IS NOT TRUE`]),
    ...(asWritten ? [`NOT ${asWritten}`] : []),
  ].join(" AND ");
}
