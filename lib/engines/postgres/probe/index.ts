import { counted } from "../../../design/inflection";
import { columnsOf, rulesOf } from "../../../schema/rule";
import { type Column, nameKey, qualifiedName, type Table } from "../../../schema/schema";
import { mentionedColumns } from "../../../sql/mentions";
import type { Blocker } from "../../../upgrade/plan";
import type { Session } from "../connect/database";
import { tentatively } from "../connect/transaction";
import type { Planned } from "../plan";
import { readSequence } from "../plan/parts/sequence";
import { isSameFamily } from "../plan/parts/types";
import { keyOf } from "../plan/steps/keys";
import { nameColumn } from "../plan/steps/names";
import type { Obstacle, Step } from "../plan/steps/step";
import { Asker } from "./asker";
import { probeCast } from "./cast";
import { probeBounds, probeDomain, probeLoss, probeNewColumn, probeNulls, probeSequence, probeUpdate } from "./columns";
import { FailureReader } from "./failure";
import { emptyFinding, type Finding, type Probing, refuseRows } from "./finding";
import { probeMarks } from "./index-marks";
import { findInvalidSql } from "./invalid-sql";
import { probeDefaultPartition, probeEmptiness, probeOwnNulls } from "./partition";
import { Projection } from "./projection";
import { probeRule } from "./rules";
import { askServer } from "./server";
import { measureTables, type Size } from "./sizes";

export interface Probed {
  /** By the id of a step. */
  findings: Map<string, Finding>;
  obstacles: Obstacle[];
  /** Those that belong to no step. */
  blockers: Blocker[];
  notes: string[];
  sizes: Map<string, Size>;
  /** The new columns whose default is worked out for each row. */
  rewriting: Set<string>;
}

export interface ProbeOptions {
  version: number;
  timeoutMs: number;
  signal?: AbortSignal;
  /** The session is an empty stand-in, which can read SQL but knows nothing of the real rows, server or role. */
  withoutRows?: boolean;
}

/** Asks the server and the rows about each step, in the order given. It leaves no trace. Call it in a transaction. */
export async function probe(session: Session, planned: Planned, options: ProbeOptions): Promise<Probed> {
  const { steps } = planned;
  const probed: Probed = {
    findings: new Map(),
    obstacles: [],
    blockers: [],
    notes: [],
    sizes: new Map(),
    rewriting: new Set(),
  };
  if (steps.length + planned.guards.length === 0) return probed;
  const asker = new Asker(session, options.timeoutMs, new FailureReader(planned), options.signal, options.withoutRows);
  const probing: Probing = { planned, asker, projection: new Projection(planned, steps) };
  probed.findings = await probeMarks(session, planned, steps);
  probed.obstacles = [
    ...(options.withoutRows ? [] : await askServer(session, planned, steps, options.version)),
    ...(await findInvalidSql(session, probing, steps)),
  ];

  await tentatively(session, async () => {
    for (const statement of planned.samples.prelude) await session.execute(statement);
    probed.sizes = await measureTables(probing, steps);
    const stuck = new Set([...planned.obstacles, ...probed.obstacles].map(({ stepId }) => stepId));
    for (const step of steps) {
      // What follows from a step that fails would only fail with the same words.
      if (stuck.has(step.id) || step.needs.some(({ id }) => stuck.has(id))) {
        stuck.add(step.id);
        continue;
      }
      const finding = await probeStep(probing, step, probed.findings.get(step.id) ?? emptyFinding());
      probed.findings.set(step.id, finding);
      const { change } = step;
      if (finding.blockers.length > 0 && ["retype", "updateRows", "addColumn"].includes(change.kind))
        stuck.add(step.id);
      if (change.kind === "addColumn" && (await asker.volatileCalls(change.column.default ?? "")).length > 0)
        probed.rewriting.add(step.id);
    }
    const loose = emptyFinding();
    for (const { table, column, where, complaint } of planned.guards) {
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

async function probeStep(probing: Probing, step: Step, known: Finding): Promise<Finding> {
  const { steps } = probing.planned;
  const { change } = step;
  const finding = change.kind === "retype" ? await probeCast(probing, step, change) : known;
  if ("table" in change && !probing.projection.has(change.table)) return finding;
  switch (change.kind) {
    case "dropTable":
    case "dropColumn":
      await probeLoss(probing, finding, change);
      break;
    case "addColumn":
      await probeNewColumn(probing, finding, change.table, change.column);
      break;
    case "setNotNull":
      await probeNulls(probing, finding, change.table, change.column, step);
      break;
    case "setGeneration":
      await probeSequence(probing, finding, change);
      break;
    case "updateRows":
      await probeUpdate(probing, finding, step, change);
      if (!finding.amendment.isIdle) await probeExistingRules(probing, finding, change.table, change.column, steps);
      break;
    case "retype":
      if (change.source && change.column.notNull && change.from.notNull && finding.blockers.length === 0)
        await probeNulls(probing, finding, change.table, change.column);
      // Values that stay the same may still compare differently, as they do in citext.
      if (
        finding.losesData ||
        !isSameFamily(change.from.type, change.column.type) ||
        change.from.collation !== change.column.collation
      )
        await probeExistingRules(probing, finding, change.table, change.column, steps);
      break;
    case "addRule":
    case "validateRule":
      await probeRule(probing, finding, change.table, change.rule, step);
      break;
    case "alterDefinition":
      if (change.definition.kind === "domain")
        await probeDomain(probing, finding, change.definition, change.alterations);
      for (const one of change.alterations)
        if (one.kind === "notNull" && one.isRequired && one.column !== undefined)
          await probeOwnNulls(probing, finding, change.definition, one.column);
      if (change.definition.kind === "sequence")
        await probeBounds(probing, finding, qualifiedName(change.definition), readSequence(change.definition));
      break;
    case "dropDefinition":
      if (change.definition.kind === "partition") await probeEmptiness(probing, finding, change.definition);
      break;
    case "createDefinition":
      if (change.definition.kind === "partition") await probeDefaultPartition(probing, finding, change.definition);
      break;
    default:
  }
  return finding;
}

/** New values also have to pass the rules that the column has already. */
async function probeExistingRules(
  probing: Probing,
  finding: Finding,
  table: Table,
  column: Column,
  steps: readonly Step[],
): Promise<void> {
  const added = new Set(
    steps.flatMap(({ change }) =>
      change.kind === "addRule" || change.kind === "validateRule"
        ? [keyOf.constraint(change.table, change.rule.name)]
        : [],
    ),
  );
  for (const rule of rulesOf(probing.planned.pairs.get(nameKey(table))?.table ?? table)) {
    if (finding.blockers.length > 0) return;
    if (columnsOf(rule).includes(column.name) && !added.has(keyOf.constraint(table, rule.name)))
      await probeRule(probing, finding, table, rule);
  }
}
