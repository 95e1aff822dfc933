import type { Design } from "../../../design/design";
import { type Access, nameKey, type QualifiedName, type Schema } from "../../../schema/schema";
import { choiceName } from "../../../upgrade/choices";
import { noBindings } from "../../../upgrade/match/bindings";
import type { Renames } from "../../../upgrade/match/renames";
import type { Choices, Plan } from "../../../upgrade/plan";
import type { Session } from "../connect/database";
import { inTransaction } from "../connect/transaction";
import { planSteps } from "../plan";
import { Speller } from "../plan/samples/speller";
import { guardStatements } from "../plan/statements/guard";
import { statementsOf } from "../plan/statements/statements";
import type { Change } from "../plan/steps/change";
import type { Step } from "../plan/steps/step";
import { designIntent } from "./design-intent";
import { preview } from "./preview";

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
}

const REMADE =
  "What is dropped and made again comes back as the source has it. A grant or an owner that only the database knows of is lost, where modelwright upgrade would keep it.";

/**
 * The upgrade of a database that was last brought to `from`. The session is an empty stand-in for it, which holds
 * `live`: it reads the SQL, and tells nothing about rows.
 */
export async function planBetween(
  session: Session,
  live: Schema,
  [from, to]: [Design, Design],
  choices: Choices,
): Promise<PlanBetween> {
  const last = designIntent(from, {})(live, noBindings());
  const settled = planSteps(last.goal, new Speller(false));
  const intent = designIntent(to, choices)(live, last.bindingsAfter(settled, new Set(settled.steps)));
  const { plan, batches } = await inTransaction(session, "rollback", () =>
    preview(session, () => intent, { ...choices, online: false, keep: false, withoutRows: true }),
  );
  const transactions = batches.map(({ steps }) => ({
    settings: settingsFor(steps),
    steps: steps.map((step) => ({
      id: step.id,
      statements: [...guardStatements(step), ...statementsOf(withoutOwner(step.change, live.server?.role))],
      movesTypes: step.change.kind === "updateRows" && step.change.purpose === "move",
    })),
  }));
  const notes = [...plan.notes, ...(batches.some(({ steps }) => steps.some(remakes)) ? [REMADE] : [])];
  return { plan: { ...plan, notes }, transactions, renamesBack: reversed(intent.goal.renames) };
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
  const changesRows = steps.some(({ change }) => change.kind === "updateRows" || change.kind === "moveRows");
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
  const inFull = (name: QualifiedName): string => `${name.schema === "public" ? "public." : ""}${choiceName(name)}`;
  return [
    ...objects.map(({ from, to }) => `${choiceName(to)}=${inFull(from)}`),
    ...[...columns, ...labels].map(
      ({ owner, from, to }) =>
        `${choiceName(newNames.get(nameKey(owner)) ?? owner, to)}=${choiceName({ schema: "public", name: from })}`,
    ),
  ];
}
