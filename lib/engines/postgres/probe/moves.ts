import { counted, listed } from "../../../design/inflection";
import { columnsOf, rulesOf } from "../../../schema/rule";
import { type Column, displayName, nameKey, primaryKeyOf } from "../../../schema/schema";
import { mentionedColumns } from "../../../sql/mentions";
import { quoteName, quoteText } from "../../../sql/quote";
import { nameColumn } from "../../../upgrade/names";
import type { Hazard } from "../../../upgrade/plan";
import { columnIn, of, type Reader, type Write } from "../plan/statements/moves/reader";
import { refusalsOf } from "../plan/statements/moves/refusals";
import { isMoving, writesOf } from "../plan/statements/moves/writes";
import type { Change, MoveRows, Retype } from "../plan/steps/change";
import { carriedBy } from "../plan/steps/move";
import type { Step } from "../plan/steps/step";
import { type Finding, fillWayOut, notChecked, noteFailure, type Probing, refuseRows, rowsThat } from "./finding";
import { probeRule } from "./rules";

type Drop = Extract<Change, { kind: "dropTable" | "dropColumn" }>;

/** Counts what a move carries, and finds the rows that stand in its way. */
export async function probeMove(probing: Probing, finding: Finding, step: Step, change: MoveRows): Promise<void> {
  const read = probing.projection.readerAt(step, change);
  const tell = async (rows: string, message: (count: number) => string | undefined): Promise<void> => {
    const { value, failure } = await probing.asker.count(`SELECT count(*) FROM ${rows}`);
    const told = failure ? undefined : message(value);
    if (failure) noteFailure(finding, failure, "how many rows it moves", step.summary);
    else if (told !== undefined) finding.hazards.push({ kind: "movesRows", message: told });
  };
  if (change.stage === "keys") {
    finding.destroysNothing = true;
    return change.move.kind === "key"
      ? tell(
          read.rows(change.source, [], "source"),
          (count) =>
            `${rowsThat(count, "gets", "get")} a new key, and all that points at them follows. Keys that are stored elsewhere, as in URLs, do not.`,
        )
      : tell(`${read.keys("keys")} WHERE before <> after`, (count) =>
          count === 0
            ? "Every row keeps its key."
            : `Renumbers ${counted(count, "row")}${change.kept ? "" : " whose key is taken"}.`,
        );
  }
  for (const { table, rows, complaint } of refusalsOf(change, read)) {
    await refuseRows(probing, finding, rows, {
      question: "whether every row can be carried over",
      subject: step.summary,
      message: (count) => `${counted(count, "row")} of ${displayName(table)} ${complaint}`,
    });
  }
  finding.hazards.push(...lastingFills(change));
  for (const write of writesOf(change, read)) {
    const name = displayName(write.table);
    if (finding.blockers.length > 0) return;
    if (write.kind === "update") {
      const rows = `${read.rows(write.table, write.reads, "target")} JOIN ${write.from} ON ${write.on}`;
      const columns = listed(write.values.map(([column]) => column.name));
      await tell(rows, (count) =>
        count > 0 || change.move.kind === "fields"
          ? `Sets ${columns} in ${counted(count, "row")} of ${name}.`
          : undefined,
      );
    } else if (write.kind === "insert") {
      await tell(`(SELECT FROM ${write.from}) moved`, (count) => `Puts ${counted(count, "row")} into ${name}.`);
      if (finding.blockers.length === 0) await probeArrivals(probing, finding, step, write);
    } else await probeLeft(probing, finding, change, read);
  }
}

/** A revert moves back the values that the rows have by then, and cannot tell which of them were filled in. */
function lastingFills({ move, source, table, fills }: MoveRows): Hazard[] {
  const filled = (move.kind === "key" ? [] : move.columns).filter(
    ([from, to]) => fills.has(to) && columnIn(table, to).notNull && !columnIn(source, from).notNull,
  );
  const message = `Where ${listed(filled.map(([name]) => name))} is empty it is filled, and a revert does not empty it again.`;
  return filled.length > 0 ? [{ kind: "notReverted", message }] : [];
}

/** The rows that arrive have to meet the rules that are there by then. Those that come later have probes of their own. */
async function probeArrivals(probing: Probing, finding: Finding, step: Step, { table }: Write): Promise<void> {
  const later = probing.planned.steps
    .map(({ change }) => change)
    .filter((one) => "table" in one && nameKey(one.table) === nameKey(table));
  const required = table.columns.filter(
    ({ name, notNull, generation }) =>
      notNull && !generation && !later.some((one) => one.kind === "setNotNull" && one.column.name === name),
  );
  await Promise.all(
    required.map((column) =>
      refuseRows(
        probing,
        finding,
        `${probing.projection.rows(table, [column.name], { after: step })} WHERE num_nulls(${quoteName(column.name)}) = 1`,
        {
          question: `whether every row that arrives has a value for ${column.name}`,
          subject: step.summary,
          message: (count) =>
            `${nameColumn(table, column)} is required, but ${rowsThat(count, "arrives", "arrive")} without a value. Give a value to fill them with.`,
          wayOut: fillWayOut(table, column),
        },
      ),
    ),
  );
  const isComputed = (name: string): boolean =>
    table.columns.some((one) => one.name === name && one.generation?.kind === "expression");
  for (const rule of rulesOf(table)) {
    const isLater = later.some((one) => one.kind === "addRule" && one.rule.name === rule.name);
    if (!isLater && !columnsOf(rule).some(isComputed)) await probeRule(probing, finding, table, rule);
  }
}

/** The values that the rows had as members of the family, and have no column for any more. */
async function probeLeft(probing: Probing, finding: Finding, change: MoveRows, read: Reader): Promise<void> {
  const { move, source } = change;
  const left = uncarried(change).map(({ name }) => name);
  if (move.kind !== "rows" || left.length === 0) return;
  const rows = `${read.rows(source, [...left, move.from.key], "source")} WHERE ${isMoving(move, read, "source")}`;
  await noteLosses(probing, finding, rows, left);
  finding.amendment.destructive = finding.losesData;
}

function uncarried({ move, source }: MoveRows): Column[] {
  const carried = [...carriedBy(move), ...(move.kind === "fields" ? (primaryKeyOf(source)?.columns ?? []) : [])];
  return source.columns.filter(({ name, generation }) => !carried.includes(name) && generation?.kind !== "expression");
}

async function noteLosses({ asker }: Probing, finding: Finding, rows: string, columns: string[]): Promise<void> {
  const counts = columns.map((name) => `count(${of("source", name)})::int`);
  const { value, failure } = await asker.rows<{ counts: number[] }>(
    `SELECT json_build_array(${counts.join(", ")}) AS counts FROM ${rows}`,
  );
  const losses = columns.flatMap((name, place) => {
    const count = value?.[0]?.counts[place] ?? 0;
    return count > 0 ? `${counted(count, "value")} of ${name}` : [];
  });
  finding.losesData ||= failure !== undefined || losses.length > 0;
  if (failure) notChecked(finding, "how much stays behind", failure);
  else if (losses.length > 0) finding.hazards.push({ kind: "losesData", message: `Loses ${listed(losses)}.` });
}

/** What a drop loses after the moves that it waits for. False, where none has taken from it. */
export async function probeCarriedDrop(probing: Probing, finding: Finding, step: Step, drop: Drop): Promise<boolean> {
  const column = drop.kind === "dropColumn" ? drop.column.name : undefined;
  const movers = step.needs.flatMap((need) => (need.change.kind === "moveRows" ? { need, change: need.change } : []));
  const takes = ({ move, source }: MoveRows): boolean => {
    if (move.kind === "fields" && move.link.side === "to" && nameKey(move.to) === nameKey(drop.table))
      return column === move.link.column;
    return (
      nameKey(source) === nameKey(drop.table) &&
      (move.kind === "rows" || column === undefined || carriedBy(move).includes(column))
    );
  };
  const takers = movers.filter(({ change }) => takes(change));
  const last = takers.at(-1);
  if (!last) return false;
  const { move, source, table, creates } = last.change;
  const read = probing.projection.readerAt(step, last.change);
  const all = source.columns.map(({ name }) => name);
  const rows = read.rows(source, all, "source");
  if (move.kind === "rows" && move.from.base !== undefined) {
    // A type that only names the table's own model says nothing.
    const isPlain =
      column === move.from.typeColumn
        ? ` WHERE ${of("source", column ?? "")}::text <> ${quoteText(move.from.base)}`
        : "";
    await noteLosses(probing, finding, rows + isPlain, [column ?? move.from.key]);
  } else if (move.kind === "fields" && !creates && nameKey(source) === nameKey(drop.table)) {
    const { side, column: link, key } = move.link;
    const [own, other] = side === "from" ? [link, key] : [key, link];
    const isAlone = takers.map(({ need, change }) => {
      const way = change.move.kind === "fields" ? change.move.link : move.link;
      const [mine, theirs] =
        change === last.change ? [own, other] : way.side === "from" ? [way.column, way.key] : [way.key, way.column];
      const others = probing.projection.readerAt(need, change).rows(change.table, [theirs], "target");
      return `NOT EXISTS (SELECT FROM ${others} WHERE ${of("target", theirs)} = ${of("source", mine)})`;
    });
    const names = column === undefined ? move.columns.map(([name]) => name) : [column];
    await noteLosses(
      probing,
      finding,
      `${probing.projection.rows(source, all, { before: last.need, alias: "source" })} WHERE ${isAlone.join(" AND ")}`,
      names,
    );
  }
  const left = column === undefined && (move.kind === "fields" || move.kind === "rows") ? uncarried(last.change) : [];
  const unmoved = left.filter(({ name }) => !takers.some(({ change }) => carriedBy(change.move).includes(name)));
  if (unmoved.length > 0 && !(move.kind === "rows" && move.from.base !== undefined))
    await noteLosses(
      probing,
      finding,
      rows,
      unmoved.map(({ name }) => name),
    );
  if (finding.losesData) return true;
  finding.hazards.push({
    kind: "note",
    message:
      nameKey(table) === nameKey(drop.table)
        ? "What it pointed at has come here."
        : `All that it holds goes to ${displayName(table)} first.`,
  });
  finding.amendment.change = { ...drop, isCarried: true };
  return true;
}

/** A polymorphic pair may hold rows for a model whose key does not change. */
export async function probeRekeyed(
  probing: Probing,
  finding: Finding,
  step: Step,
  { table, column, standIn = "" }: Retype,
): Promise<void> {
  const rows = probing.projection.rows(table, mentionedColumns(standIn), { before: step });
  const { failure } = await probing.asker.count(`SELECT count(${standIn}) FROM ${rows}`);
  const subject = `Changing ${nameColumn(table, column)} in the rows that point at other models`;
  if (failure) noteFailure(finding, failure, "whether every link can follow", subject);
}
