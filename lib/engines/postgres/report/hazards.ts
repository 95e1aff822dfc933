import { parseType, shortType } from "../../../design/field-type";
import { listed } from "../../../design/inflection";
import { displayName, nameKey } from "../../../schema/schema";
import { codeTokens, isWord } from "../../../sql/tokens";
import { nameDefinition } from "../../../upgrade/names";
import type { Hazard } from "../../../upgrade/plan";
import type { Planned } from "../plan";
import { relationsOf } from "../plan/live/relations";
import { hiddenFrom } from "../plan/locks/hidden";
import { bodyNames } from "../plan/parts/routine";
import { isUnfilled } from "../plan/parts/view";
import type { Batch } from "../plan/schedule";
import { tableOf } from "../plan/steps/change";
import type { Step } from "../plan/steps/step";
import type { Probed } from "../probe";
import { accessHazards } from "./access";
import { type Locking, lockingOf } from "./locks";
import { shadowLocking } from "./shadows";

export interface Situation {
  planned: Planned;
  probed: Probed;
  isOnline: boolean;
  /** The parts of the design's source that the import skipped. */
  gaps: number;
}

/** What a step does to a running application, apart from what the rows say. */
export function effectsOf(step: Step, batch: Batch, situation: Situation): Locking {
  const { planned, probed, isOnline } = situation;
  const locking =
    (batch.kind === "swap" && shadowLocking(step, batch.swap, planned)) ||
    lockingOf(step, batch.kind === "staged" ? batch.kind : isOnline ? "online" : "plain", planned, probed);
  const isShadowed = batch.kind === "swap" && batch.swap.shadows.some((one) => one.step === step);
  return {
    ...locking,
    hazards: [
      ...locking.hazards,
      ...accessHazards(step, planned),
      ...breakage(step, planned),
      ...takenAlong(step, planned),
      ...(isShadowed ? [] : remarks(step, batch.kind, situation)),
    ],
  };
}

/** PostgreSQL drops a column's indexes, constraints and statistics with it, also those that the design never knew. */
function takenAlong({ change, needs }: Step, planned: Planned): Hazard[] {
  if (change.kind !== "dropColumn") return [];
  const all = relationsOf(planned);
  const droppedFirst = needs.flatMap(({ change: need }) =>
    need.kind === "dropRule" ? need.rule.name : need.kind === "dropDefinition" ? need.definition.name : [],
  );
  const table = all.find(change.table);
  const rules = (change.only ? table : all.withDescendants(table))
    .flatMap((one) => all.rulesOn(one, change.column))
    .filter(({ name }) => !droppedFirst.includes(name));
  const message = `It takes along ${rules.map(({ words }) => `the ${words}`).join(" and ")}.`;
  return rules.length > 0 ? [{ kind: "sideEffect", message }] : [];
}

/** What would break code that was written for the database as it is. */
function breakage({ change, role }: Step, planned: Planned): Hazard[] {
  const breaks = (message: string): Hazard[] => [{ kind: "breaksCode", message }];
  const table = tableOf(change);
  const home = table && planned.pairs.get(nameKey(table))?.original.name;
  const using = (name: string): Hazard[] => {
    const routines = planned.original.definitions.filter(
      ({ kind, sql }) => (kind === "function" || kind === "procedure") && bodyNames(sql).has(name),
    );
    const suspects =
      routines.length > 0
        ? ` The body of ${routines.slice(0, 3).map(nameDefinition).join(", ")} has that name in it.`
        : "";
    // `tsvector_update_trigger` and its like are told their columns in strings.
    const triggers = planned.original.definitions.filter(
      (definition) => definition.kind === "trigger" && definition.on === home && bodyNames(definition.sql).has(name),
    );
    const told = triggers.map(
      (trigger) => ` The ${nameDefinition(trigger)} has it among its arguments, so writes may fail.`,
    );
    return breaks(`Running code that uses ${name} will fail.${suspects}${told.join("")}`);
  };
  switch (change.kind) {
    case "rename":
      return !change.purpose && ["table", "column", "enum", "label"].includes(change.object)
        ? using((change.original ?? change.from).name)
        : [];
    case "dropBridge":
      return role ? [] : breaks("Running code that uses the old names will fail.");
    case "dropTable":
      return using(planned.formerNames.of(change.table.name));
    case "dropColumn":
      return role ? [] : using(planned.formerNames.of(change.column.name));
    case "dropDefinition":
      return role || change.definition.on !== undefined ? [] : using(change.definition.name);
    case "setNotNull":
    case "addColumn": {
      const { notNull, default: given, generation, name } = change.column;
      const isUnserved = notNull && given === undefined && !generation && planned.pairs.has(nameKey(change.table));
      return isUnserved ? breaks(`Running code that inserts a row without ${name} will fail.`) : [];
    }
    case "retype": {
      const isOtherType =
        parseType(change.from.type).name !== parseType(change.column.type).name && !change.staysInEnum;
      return isOtherType
        ? breaks(
            `Running code gets ${shortType(change.column.type)} from now on, and its prepared statements may fail once.`,
          )
        : [];
    }
    case "moveRows":
      return change.move.kind === "rows" && change.stage === "rows"
        ? breaks(`Running code that looks for these rows in ${displayName(change.source)} will not find them.`)
        : [];
    case "updateRows":
      return change.purpose === "move"
        ? breaks("Running code that looks for the old type will not find these rows.")
        : [];
    default:
      return [];
  }
}

function remarks(step: Step, batch: Batch["kind"], { planned, gaps, isOnline }: Situation): Hazard[] {
  const { change, destructive } = step;
  const notes: (string | false)[] = [];
  const hidden = hiddenFrom(planned, step).filter((table) => planned.pairs.has(nameKey(table)));
  if (hidden.length > 0)
    notes.push(
      `Row security is forced on ${listed(hidden.map(displayName))}. To see every row, FORCE is lifted and put back within the transaction. The preview does so too, which locks a small table for a moment.`,
    );
  if (step.role === "lift") {
    const cause = planned.steps.find((other) => other.needs.includes(step) && !step.partners.includes(other));
    if (cause) notes.push(`It is put back afterwards. It stands in the way of: ${cause.summary}.`);
  }
  if (
    change.kind === "createDefinition" &&
    change.definition.kind === "materializedView" &&
    !isUnfilled(change.definition)
  )
    notes.push(
      step.role
        ? "Its query runs anew. Its readers wait for that, and so does whoever waits for another lock of this transaction."
        : "Its query runs now. Whoever waits for a lock of this transaction waits for that too.",
    );
  if (change.kind === "updateRows" && change.purpose !== "restore") {
    const triggers = planned.alignment.schema.definitions.filter(
      ({ kind, schema = "public", on, sql }) =>
        kind === "trigger" &&
        schema === change.table.schema &&
        on === change.table.name &&
        codeTokens(sql).some((token) => isWord(token, "update")),
    );
    if (triggers.length > 0)
      notes.push(`It is an UPDATE, so it may fire the ${triggers.map(nameDefinition).join(" and the ")}.`);
  }
  if (change.kind === "moveRows" && change.stage === "rows" && change.source.rowSecurity && !change.table.rowSecurity)
    notes.push(
      `${displayName(change.source)} has row security, and ${displayName(change.table)} has none. Whoever may read that table will see all that moves there.`,
    );
  if (destructive && gaps > 0 && change.kind.startsWith("drop"))
    notes.push(
      "The import skipped part of the design's source. This may be missing from the design only for that reason.",
    );
  if (change.kind === "addBridge")
    notes.push(
      `Until the next upgrade, ${listed(change.bridges.map(({ view }) => displayName(view)))} is a view. It takes reads and writes, but no TRUNCATE or COPY.`,
    );
  if (change.kind === "alterTable" && change.setting === "unlogged" && destructive)
    notes.push("A crash empties an unlogged table, and replicas do not get it.");
  const hazards = notes.flatMap((message): Hazard[] => (message ? [{ kind: "note", message }] : []));
  if (batch !== "labels" || isOnline) return hazards;
  const message =
    "This upgrade uses a new label of this enum, and PostgreSQL needs that committed first. The label stays even if a later step fails.";
  return [{ kind: "outlastsFailure", message }, ...hazards];
}
