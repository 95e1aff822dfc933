import { counted } from "../../../design/inflection";
import { type Column, nameKey, qualifiedName, type Table } from "../../../schema/schema";
import { mentionedColumns } from "../../../sql/mentions";
import type { Blocker } from "../../../upgrade/plan";
import type { Session } from "../connect/database";
import { tentatively } from "../connect/transaction";
import type { Diff } from "../plan/diff";
import { sequenceOf } from "../plan/diff/tables/generation";
import { readSequence } from "../plan/parts/sequence";
import { isSameFamily } from "../plan/parts/types";
import { findEntangled } from "../plan/refusals";
import { columnsOf, keyOf } from "../plan/steps/keys";
import { nameColumn } from "../plan/steps/names";
import { type Obstacle, rulesOf, type Step } from "../plan/steps/step";
import { Asker, type Pending } from "./asker";
import { carryGrants, carryMarks } from "./carried";
import { probeCast } from "./cast";
import { probeBounds, probeDomain, probeLoss, probeNewColumn, probeNulls, probeSequence, probeUpdate } from "./columns";
import { findUnreadable } from "./invalid-sql";
import { probeDefaultPartition, probeEmptiness, probeOwnNulls } from "./partition";
import { Projection } from "./projection";
import { probeRule } from "./rules";
import { askServer } from "./server";
import { measureTables, type Size } from "./sizes";
import { emptyVerdict, type Probing, refuseRows, type Verdict } from "./verdict";

export interface Probed {
  verdicts: Map<Step, Verdict>;
  obstacles: Obstacle[];
  /** Those that belong to no step. */
  blockers: Blocker[];
  notes: string[];
  sizes: Map<string, Size>;
  /** The new columns whose default is worked out for each row. */
  rewriting: Set<Step>;
}

export interface ProbeOptions {
  version: number;
  timeoutMs: number;
  signal?: AbortSignal;
}

/** Asks the server and the rows about each step, in the order given. It leaves no trace. Call it in a transaction. */
export async function probe(session: Session, diff: Diff, steps: Step[], options: ProbeOptions): Promise<Probed> {
  const probed: Probed = {
    verdicts: new Map(),
    obstacles: [],
    blockers: [],
    notes: [],
    sizes: new Map(),
    rewriting: new Set(),
  };
  if (steps.length + diff.guards.length === 0) return probed;
  const asker = new Asker(session, options.timeoutMs, pendingIn(steps), options.signal);
  const probing: Probing = { diff, asker, projection: new Projection(diff, steps) };
  await carryGrants(session, diff, steps);
  probed.obstacles = [
    ...(await carryMarks(session, diff, steps)),
    ...findEntangled(diff, steps),
    ...(await askServer(session, diff, steps, options.version)),
    ...(await findUnreadable(session, probing, steps)),
  ];

  await tentatively(session, async () => {
    for (const statement of diff.samples.prelude) await session.execute(statement);
    probed.sizes = await measureTables(probing, steps);
    const stuck = new Set(probed.obstacles.map(({ step }) => step));
    for (const step of steps) {
      // What follows from a step that fails would only fail with the same words.
      if (stuck.has(step) || [...step.needs].some((need) => stuck.has(need))) {
        stuck.add(step);
        continue;
      }
      const verdict = await probeStep(probing, step, steps);
      probed.verdicts.set(step, verdict);
      const { change } = step;
      if (verdict.blockers.length > 0 && ["retype", "updateRows", "addColumn"].includes(change.kind)) stuck.add(step);
      if (change.kind === "addColumn" && (await asker.volatileCalls(change.column.default ?? "")).length > 0)
        probed.rewriting.add(step);
    }
    const loose = emptyVerdict();
    for (const { table, column, where, complaint } of diff.guards) {
      const name = nameColumn(table, column);
      await refuseRows(probing, loose, `${probing.projection.rows(table, mentionedColumns(where))} WHERE ${where}`, {
        question: `whether every link in ${name} can be carried over`,
        subject: `Carrying over ${name}`,
        message: (count) => `${counted(count, "row")} of ${name} ${complaint}`,
      });
    }
    probed.blockers = loose.blockers;
    probed.notes = loose.hazards.map(({ message }) => message);
  });
  return probed;
}

async function probeStep(probing: Probing, step: Step, steps: Step[]): Promise<Verdict> {
  const { change } = step;
  const verdict = change.kind === "retype" ? await probeCast(probing, step, change) : emptyVerdict();
  if ("table" in change && !probing.projection.has(change.table)) return verdict;
  switch (change.kind) {
    case "dropTable":
    case "dropColumn":
      await probeLoss(probing, verdict, change);
      break;
    case "addColumn":
      await probeNewColumn(probing, verdict, change.table, change.column);
      break;
    case "setNotNull":
      await probeNulls(probing, verdict, change.table, change.column, step);
      break;
    case "setGeneration":
      await probeSequence(probing, verdict, change);
      break;
    case "updateRows":
      await probeUpdate(probing, verdict, step, change);
      if (!verdict.isIdle) await probeStandingRules(probing, verdict, change.table, change.column, steps);
      break;
    case "retype":
      if (change.source && change.column.notNull && change.from.notNull && verdict.blockers.length === 0)
        await probeNulls(probing, verdict, change.table, change.column);
      // Values that stay the same may still compare differently, as they do in citext.
      if (
        verdict.losesData ||
        !isSameFamily(change.from.type, change.column.type) ||
        change.from.collation !== change.column.collation
      )
        await probeStandingRules(probing, verdict, change.table, change.column, steps);
      break;
    case "addRule":
    case "validateRule":
      await probeRule(probing, verdict, change.table, change.rule, step);
      break;
    case "alterDefinition":
      if (change.checks?.length) await probeDomain(probing, verdict, change.definition, change.checks);
      for (const column of change.required ?? []) await probeOwnNulls(probing, verdict, change.definition, column);
      if (change.definition.kind === "sequence")
        await probeBounds(probing, verdict, qualifiedName(change.definition), readSequence(change.definition));
      break;
    case "dropDefinition":
      if (change.definition.kind === "partition") await probeEmptiness(probing, verdict, change.definition);
      break;
    case "createDefinition":
      if (change.definition.kind === "partition") await probeDefaultPartition(probing, verdict, change.definition);
      break;
    default:
  }
  return verdict;
}

/** New values also have to pass the rules that the column has already. */
async function probeStandingRules(
  probing: Probing,
  verdict: Verdict,
  table: Table,
  column: Column,
  steps: Step[],
): Promise<void> {
  const added = new Set(
    steps.flatMap(({ change }) =>
      change.kind === "addRule" || change.kind === "validateRule"
        ? [keyOf.constraint(change.table, change.rule.name)]
        : [],
    ),
  );
  for (const rule of rulesOf(probing.diff.pairs.get(nameKey(table))?.table ?? table)) {
    if (verdict.blockers.length > 0) return;
    if (columnsOf(rule).includes(column.name) && !added.has(keyOf.constraint(table, rule.name)))
      await probeRule(probing, verdict, table, rule);
  }
}

function pendingIn(steps: Step[]): Pending {
  const names = steps.flatMap(({ change }): (string | undefined)[] => {
    if (change.kind === "rename") return [change.to.name];
    if (change.kind === "createDefinition") return [change.definition.name];
    if (change.kind === "createEnum") return [change.enum.name];
    if (change.kind === "createTable")
      return [change.table.name, ...change.table.columns.map((column) => sequenceOf(column)?.name)];
    return change.kind === "addColumn" || change.kind === "setGeneration"
      ? [change.column.name, sequenceOf(change.column)?.name]
      : [];
  });
  return {
    names: new Set(names.filter((name) => name !== undefined)),
    hasExtension: steps.some(
      ({ change }) =>
        change.kind === "createDefinition" && ["extension", "operator", "cast"].includes(change.definition.kind),
    ),
  };
}
