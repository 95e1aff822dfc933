import type { Design } from "../../../design/design";
import { placeName } from "../../../schema/place-name";
import { type Access, nameKey, type QualifiedName, type Schema } from "../../../schema/schema";
import { type DataRecord, digestOf, noData } from "../../../upgrade/data-record";
import { noBindings } from "../../../upgrade/match/bindings";
import type { Renames } from "../../../upgrade/match/renames";
import type { Choices, Plan } from "../../../upgrade/plan";
import { Recording } from "../apply/recording";
import type { Session } from "../connect/database";
import { inTransaction } from "../connect/transaction";
import { renamesBetween } from "../journal/starting-point";
import { planSteps } from "../plan";
import { Speller } from "../plan/samples/speller";
import { guardStatements } from "../plan/statements/guard";
import { statementsOf } from "../plan/statements/statements";
import type { Change } from "../plan/steps/change";
import { isDataChange } from "../plan/steps/data-change";
import type { Step } from "../plan/steps/step";
import type { Part } from "../plan/touched/part";
import { designIntent } from "../preview/design-intent";
import type { Preview } from "../preview/preview";
import { type LegSource, previewJourney } from "./legs";

/** What commits together. */
export interface Transaction {
  /** `SET` statements that its steps rely on, each until it ends. */
  settings: string[];
  /** `movesTypes`: it gives rows the new name of their model. */
  steps: { id: string; statements: string[]; movesTypes: boolean }[];
}

export interface PlanBetween {
  plan: Plan;
  /** The steps that are not held. */
  transactions: Transaction[];
  /** The `renames` of a plan that leads back. */
  renamesBack: string[];
  /** The data steps and reference rows that a database has had afterwards. */
  data?: DataRecord;
}

const REMADE =
  "What is dropped and made again comes back as the source has it. A grant or an owner that only the database knows of is lost, where modelwright upgrade would keep it.";

/**
 * The upgrade of a database that was last brought to `from`. The session is an empty stand-in for it, which holds
 * `live`: it reads the SQL, and tells nothing about rows. `had` is what that database has had of data steps and
 * reference rows, where `from` does not tell it.
 */
export async function planBetween(
  session: Session,
  live: Schema,
  [from, to]: [Design, Design],
  choices: Choices,
  had?: DataRecord,
): Promise<PlanBetween> {
  const last = designIntent({ ...from, dataSteps: undefined }, {})(live, noBindings());
  const settled = planSteps(last.goal, new Speller(false));
  const known = last.bindingsAfter(settled, new Set(settled.steps));
  const steps = (from.dataSteps ?? []).map((step) => ({
    id: step.id,
    ...("name" in step && { name: step.name }),
    digest: digestOf(step),
  }));
  const bindings = { ...known, data: had ?? { ...(known.data ?? noData()), steps } };
  const sourceFor: LegSource = (own) => (assumedLive, journal, _session, resumes) =>
    resumes
      ? { ...designIntent(to, own)(assumedLive, journal.bindings), resumes }
      : designIntent(to, own)(live, bindings);
  const { plan, legs, isAtomic } = await inTransaction(session, "rollback", () =>
    previewJourney(session, sourceFor, { ...choices, online: false, keep: false, withoutRows: true }),
  );
  const own = plan.steps.every(({ held }) => held)
    ? []
    : legs.flatMap(({ batches, intent }) =>
        batches.map((batch) => batch.steps.map((step) => ({ ...step, id: (intent.stop?.key ?? "") + step.id }))),
      );
  const transactions = (isAtomic && legs.length > 1 && own.length > 0 ? [own.flat()] : own).map((some) => ({
    settings: settingsFor(some),
    steps: some.map((step) => ({
      id: step.id,
      statements: [...guardStatements(step), ...statementsOf(withoutOwner(step.change, live.server?.role))],
      movesTypes: step.change.kind === "updateRows" && step.change.purpose === "move",
    })),
  }));
  const notes = [...plan.notes, ...(own.flat().some(remakes) ? [REMADE] : [])];
  const { undo, bindings: after } = new Recording(legs.at(-1) as Preview).lastEntry();
  const moved = undo.touched.flatMap(({ part, was }): [Part, Part][] =>
    was && part.property === "name" ? [[was, part]] : [],
  );
  const renames = legs.length > 1 ? renamesBetween(moved) : (legs[0] as Preview).intent.goal.renames;
  return { plan: { ...plan, notes }, transactions, renamesBack: reversed(renames), data: after.data ?? noData() };
}

/** What the stand-in's own role owns has no stated owner, and goes to whoever runs the SQL. */
function withoutOwner(change: Change, role: string | undefined): Change {
  const unowned = <Part extends { access?: Access }>(part: Part): Part =>
    part.access && part.access.owner === role ? { ...part, access: { ...part.access, owner: undefined } } : part;
  if (change.kind === "createEnum") return { ...change, enum: unowned(change.enum) };
  return change.kind === "createDefinition" ? { ...change, definition: unowned(change.definition) } : change;
}

function remakes({ change, role }: Step): boolean {
  if (change.kind === "createEnum") return change.replaces !== undefined;
  return change.kind === "createDefinition" && role !== undefined && change.definition.on === undefined;
}

function settingsFor(steps: readonly Step[]): string[] {
  const hasRoutines = steps.some(
    ({ change }) => change.kind === "createDefinition" && ["function", "procedure"].includes(change.definition.kind),
  );
  const changesRows = steps.some(
    ({ change }) => change.kind === "updateRows" || change.kind === "moveRows" || isDataChange(change),
  );
  return [
    // A function's body may name tables that come after it.
    ...(hasRoutines ? ["SET LOCAL check_function_bodies = off"] : []),
    // A policy would hide rows from an UPDATE without a word, and a deferred check would stop the next ALTER.
    ...(changesRows ? ["SET LOCAL row_security = off", "SET CONSTRAINTS ALL IMMEDIATE"] : []),
  ];
}

function reversed({ tables, enums, columns, labels }: Renames): string[] {
  const objects = [...tables, ...enums];
  const newNames = new Map(objects.map(({ from, to }) => [nameKey(from), to]));
  const inFull = (name: QualifiedName): string => `${name.schema === "public" ? "public." : ""}${placeName(name)}`;
  return [
    ...objects.map(({ from, to }) => `${placeName(to)}=${inFull(from)}`),
    ...[...columns, ...labels].map(
      ({ owner, from, to }) =>
        `${placeName(newNames.get(nameKey(owner)) ?? owner, to)}=${placeName({ schema: "public", name: from })}`,
    ),
  ];
}
