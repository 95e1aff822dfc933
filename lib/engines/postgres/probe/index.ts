import type { Design } from "../../../design/design";
import { counted } from "../../../design/inflection";
import { columnsOf, rulesOf } from "../../../schema/rule";
import { type Column, displayName, nameKey, qualifiedName, type Table } from "../../../schema/schema";
import { mentionedColumns } from "../../../sql/mentions";
import type { Guard } from "../../../upgrade/goal/carry";
import type { Bindings } from "../../../upgrade/match/bindings";
import { nameColumn } from "../../../upgrade/names";
import type { Blocker, TableWork } from "../../../upgrade/plan";
import type { Session } from "../connect/database";
import { tentatively } from "../connect/transaction";
import type { Planned } from "../plan";
import { readSequence } from "../plan/parts/sequence";
import { isSameFamily } from "../plan/parts/types";
import { tidiesPartition } from "../plan/steps/change";
import { keyOf } from "../plan/steps/keys";
import type { Obstacle, Step } from "../plan/steps/step";
import { Asker } from "./asker";
import { probeAttribute } from "./attribute";
import { probeCast } from "./cast";
import { probeBounds, probeDomain, probeLoss, probeNewColumn, probeNulls, probeSequence, probeUpdate } from "./columns";
import { probeDangling } from "./dangling";
import { allowForData, probeSql } from "./data";
import { type Facts, readFacts } from "./facts";
import { FailureReader } from "./failure";
import { emptyFinding, type Finding, type Probing, refuseRows } from "./finding";
import { probeMarks } from "./index-marks";
import { findInvalidSql } from "./invalid-sql";
import { probeCarriedDrop, probeMove, probeRekeyed } from "./moves";
import {
  isKnownEmpty,
  probeAttachment,
  probeDefaultPartition,
  probeDetachment,
  probeEmptiness,
  probeOwnNulls,
} from "./partition";
import { Projection } from "./projection";
import { probePut, probeRemoval } from "./reference-rows";
import { makeTemporary } from "./render";
import { probeRights } from "./rights";
import { probeRule } from "./rules";
import { findUnsupported } from "./server";
import { measureTables, type Size } from "./sizes";
import { workOf } from "./work";

export interface Probed {
  /** By the id of a step. */
  findings: Map<string, Finding>;
  obstacles: Obstacle[];
  /** Those that belong to no step. */
  blockers: Blocker[];
  notes: string[];
  /** By the key of a table's name before the upgrade. */
  sizes: Map<string, Size>;
  /** By the id of a step: what it does to every row of its own table. */
  work: Map<string, TableWork | undefined>;
  cannotApply?: string;
  locks?: Facts["locks"];
  markedIndexes?: Facts["markedIndexes"];
}

export interface ProbeOptions {
  version: number;
  /** The journal's. */
  bindings: Bindings;
  timeoutMs: number;
  signal?: AbortSignal;
  /** The session is an empty stand-in, which can read SQL but knows nothing of the real rows, server or role. */
  withoutRows?: boolean;
  /** The names of the tables and enums that an earlier leg of the upgrade changes, and that cannot be asked yet. */
  unsettled?: ReadonlySet<string>;
  design?: Design;
}

/** Asks the server and the rows about each step. It leaves no trace. Call it in a transaction. */
export async function probe(session: Session, planned: Planned, options: ProbeOptions): Promise<Probed> {
  const { steps } = planned;
  if (steps.length + planned.guards.length === 0)
    return { findings: new Map(), obstacles: [], blockers: [], notes: [], sizes: new Map(), work: new Map() };
  const facts = await readFacts(session, planned);
  const asker = new Asker(session, {
    ...options,
    failures: new FailureReader(planned),
    volatile: new Set(facts.volatile),
  });
  const probing: Probing = {
    planned,
    facts,
    bindings: options.bindings,
    withoutRows: options.withoutRows,
    design: options.design,
    asker,
    projection: new Projection(planned, steps),
  };

  return tentatively(session, async () => {
    await makeTemporary(session, planned.samples.prelude);
    const [{ obstacles: refusals, cannotApply }, invalid, work] = await Promise.all([
      probeRights(probing),
      findInvalidSql(probing),
      Promise.all(steps.map(async (step) => [step.id, await workOf(probing, step)] as const)),
    ]);
    const unsupported = options.withoutRows ? [] : findUnsupported(steps, facts, options.version);
    const obstacles = [...unsupported, ...refusals, ...invalid];
    const [{ findings, loose }, sizes] = await Promise.all([probeRows(probing, obstacles), measureTables(probing)]);
    const notes = loose.flatMap(({ hazards }) => hazards.map(({ message }) => message));
    for (const { note } of findings.values()) if (note) notes.push(note);
    return {
      findings,
      obstacles,
      blockers: loose.flatMap(({ blockers }) => blockers),
      notes,
      sizes,
      work: new Map(work),
      cannotApply,
      markedIndexes: facts.markedIndexes,
      locks: options.withoutRows ? undefined : facts.locks,
    };
  });
}

/** The steps are probed side by side, the conversions first, since they settle how the others see the rows. */
async function probeRows(
  probing: Probing,
  obstacles: Obstacle[],
): Promise<{ findings: Map<string, Finding>; loose: Finding[] }> {
  const { planned, facts } = probing;
  const findings = probeMarks(planned, facts);
  const stuck = new Set([...planned.obstacles, ...obstacles].map(({ stepId }) => stepId));
  // What follows from a step that fails would only fail with the same words.
  const probeable = (): Step[] => {
    const failing = new Set(stuck);
    return planned.steps.filter(({ id, change, needs }) => {
      const isStuck = stuck.has(id) || needs.some((need) => failing.has(need.id));
      const failsOnRows =
        ["retype", "updateRows", "addColumn", "moveRows"].includes(change.kind) && findings.get(id)?.blockers.length;
      if (isStuck || failsOnRows) failing.add(id);
      return !isStuck;
    });
  };
  await Promise.all(
    probeable().map(async (step) => {
      if (step.change.kind === "retype" && !step.change.standIn)
        findings.set(step.id, await probeCast(probing, step, step.change));
    }),
  );
  const [loose] = await Promise.all([
    Promise.all(planned.guards.map((guard) => probeGuard(probing, guard))),
    ...probeable().map(async (step) => {
      findings.set(step.id, await probeStep(probing, step, findings.get(step.id) ?? emptyFinding()));
    }),
  ]);
  allowForData(planned.steps, findings);
  return { findings: new Map(probeable().map(({ id }) => [id, findings.get(id) ?? emptyFinding()])), loose };
}

async function probeGuard(probing: Probing, { table, column, where, complaint }: Guard): Promise<Finding> {
  const [finding, name] = [emptyFinding(), column ? nameColumn(table, column) : displayName(table)];
  await refuseRows(probing, finding, `${probing.projection.rows(table, mentionedColumns(where))} WHERE ${where}`, {
    question: `whether all that ${name} holds can be carried over`,
    subject: `Carrying over ${name}`,
    message: (count) => `${counted(count, "row")} of ${name} ${complaint}`,
  });
  return finding;
}

async function probeStep(probing: Probing, step: Step, finding: Finding): Promise<Finding> {
  const { steps } = probing.planned;
  const { change } = step;
  if ("table" in change && change.kind !== "putRows" && !probing.projection.has(change.table)) return finding;
  const isDrop = change.kind === "dropTable" || change.kind === "dropColumn";
  if (isDrop && (await probeCarriedDrop(probing, finding, step, change))) return finding;
  switch (change.kind) {
    case "moveRows":
      await probeMove(probing, finding, step, change);
      break;
    case "runSql":
      probeSql(probing, finding, change);
      break;
    case "putRows":
      await probePut(probing, finding, step, change);
      break;
    case "removeRows":
      await probeRemoval(probing, finding, step, change);
      break;
    case "dropTable":
      await probeLoss(probing, finding, change);
      await probeDangling(probing, finding, change.table);
      break;
    case "dropColumn":
      await probeLoss(probing, finding, change);
      break;
    case "addColumn":
      await probeNewColumn(probing, finding, step, change);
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
      if (change.standIn) return probeRekeyed(probing, finding, step, change).then(() => finding);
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
      if (tidiesPartition(change)) {
        finding.amendment.isIdle = !(await isKnownEmpty(probing, change.definition));
        break;
      }
      if (change.definition.kind === "domain")
        await probeDomain(probing, finding, change.definition, change.alterations);
      for (const one of change.alterations) {
        if (one.kind === "notNull" && one.isRequired && one.column !== undefined)
          await probeOwnNulls(probing, finding, change.definition, one.column);
        if (one.kind === "attach") await probeAttachment(probing, finding, change.definition, one.parent);
        if (one.kind === "detach") await probeDetachment(probing, finding, change.definition);
        if (one.kind === "dropAttribute") await probeAttribute(probing, finding, change.definition, one.name);
      }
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
