import { parseType, shortType } from "../../../design/field-type";
import { displayName, nameKey } from "../../../schema/schema";
import { mentionedNames } from "../../../sql/mentions";
import { codeTokens, isWord } from "../../../sql/tokens";
import type { Hazard, LockMode } from "../../../upgrade/plan";
import type { Planned } from "../plan";
import { readPartition } from "../plan/parts/partition";
import { rewrites } from "../plan/parts/types";
import { isUnfilled } from "../plan/parts/view";
import type { Batch } from "../plan/schedule";
import type { Change } from "../plan/steps/change";
import { isRestriction, tableOf } from "../plan/steps/change";
import { nameDefinition, ruleWords } from "../plan/steps/names";
import type { Step } from "../plan/steps/step";
import type { Probed } from "../probe";
import { accessHazards } from "./access";

export interface Situation {
  planned: Planned;
  probed: Probed;
  isOnline: boolean;
  /** Whether what a step destroys is copied first. */
  keeps: boolean;
  /** The parts of the design's source that the import skipped. */
  gaps: number;
}

export interface Effects {
  lock?: LockMode;
  hazards: Hazard[];
  /** It reads or writes every row while it keeps writers out. */
  stalls: boolean;
}

const BLOCKS: Record<LockMode, string> = {
  "ACCESS EXCLUSIVE": "Blocks reads and writes of",
  "SHARE ROW EXCLUSIVE": "Blocks writes to",
  SHARE: "Blocks writes to",
  "SHARE UPDATE EXCLUSIVE": "Blocks no reads or writes of",
  "ROW EXCLUSIVE": "Locks only the rows that it changes in",
};

/** What a step does to a running application, apart from what the rows say. */
export function effectsOf(step: Step, batch: Batch["kind"], situation: Situation): Effects {
  const { planned, probed, isOnline } = situation;
  const { change } = step;
  const table =
    tableOf(change) ??
    ("definition" in change && change.definition.kind === "partition"
      ? readPartition(change.definition)?.parent
      : undefined);
  const pair = table && planned.pairs.get(nameKey(table));
  const hazards = [...accessHazards(step, planned), ...breakage(step, planned), ...remarks(step, batch, situation)];
  // GRANT and REVOKE lock no table.
  if (change.kind === "setAccess" && change.edit.kind !== "owner") return { hazards, stalls: false };
  const target =
    change.kind === "addRule" && change.rule.kind === "foreignKey"
      ? planned.pairs.get(nameKey(change.rule.target))
      : undefined;
  if (!pair) {
    if (!target) return { hazards, stalls: false };
    const message = `Blocks writes to ${displayName(target.original)} until it commits (SHARE ROW EXCLUSIVE).`;
    return { lock: "SHARE ROW EXCLUSIVE", hazards: [{ kind: "lock", message }, ...hazards], stalls: false };
  }
  const size = probed.sizes.get(nameKey(pair.live));
  const name = `${displayName(pair.original)}${size ? ` (${size.words})` : ""}`;
  const work = probed.rewriting.has(step.id) ? "rewrite" : workOf(change);
  const lock = lockOf(change);
  if (batch === "staged") {
    const isBuild = change.kind === "addRule" && change.rule.kind === "index" && step.role === undefined;
    const isQuiet = isBuild || lock === "ROW EXCLUSIVE" || lock === "SHARE UPDATE EXCLUSIVE";
    const message = `Goes through ${name} while reads and writes go on${isQuiet ? "" : `, and takes ${lock === "SHARE" ? "ACCESS EXCLUSIVE" : lock} for a moment`}.`;
    const taken = isBuild ? "SHARE UPDATE EXCLUSIVE" : lock === "SHARE" ? "ACCESS EXCLUSIVE" : lock;
    return { lock: taken, hazards: [{ kind: "scan", message }, ...hazards], stalls: false };
  }
  const blocksWrites = lock !== "ROW EXCLUSIVE" && lock !== "SHARE UPDATE EXCLUSIVE";
  const names = target && target !== pair ? `${name} and ${displayName(target.original)}` : name;
  const locking: Hazard = {
    kind: "lock",
    message: `${BLOCKS[lock]} ${names}${blocksWrites ? " until it commits" : ""} (${lock}).`,
  };
  const noWay = isOnline && blocksWrites ? " There is no low-lock way to do it here." : "";
  const working: Hazard[] = work
    ? [
        {
          kind: work,
          message: `${work === "scan" ? "Reads every row." : "Rewrites the table and its indexes."}${noWay}`,
        },
      ]
    : [];
  return {
    lock,
    hazards: [locking, ...working, ...hazards],
    stalls: blocksWrites && work !== undefined && !size?.isEmpty,
  };
}

function lockOf(change: Change): LockMode {
  switch (change.kind) {
    case "updateRows":
      return change.isQuiet ? "SHARE ROW EXCLUSIVE" : "ROW EXCLUSIVE";
    case "restoreRows":
      return "ROW EXCLUSIVE";
    case "comment":
    case "validateRule":
      return "SHARE UPDATE EXCLUSIVE";
    case "alterTable":
      return change.setting === "parameters" ? "SHARE UPDATE EXCLUSIVE" : "ACCESS EXCLUSIVE";
    case "rename":
      return change.object === "index" ? "SHARE UPDATE EXCLUSIVE" : "ACCESS EXCLUSIVE";
    case "addRule":
      return change.rule.kind === "index"
        ? "SHARE"
        : change.rule.kind === "foreignKey"
          ? "SHARE ROW EXCLUSIVE"
          : "ACCESS EXCLUSIVE";
    case "createDefinition":
      return change.definition.kind === "trigger" ? "SHARE ROW EXCLUSIVE" : "ACCESS EXCLUSIVE";
    default:
      return "ACCESS EXCLUSIVE";
  }
}

function workOf(change: Change): "scan" | "rewrite" | undefined {
  switch (change.kind) {
    case "retype":
      return change.using !== undefined || rewrites(change.from.type, change.column.type) ? "rewrite" : undefined;
    case "addColumn": {
      const { generation } = change.column;
      return generation && !(generation.kind === "expression" && generation.virtual) ? "rewrite" : undefined;
    }
    case "alterTable":
      return change.setting === "unlogged" ? "rewrite" : undefined;
    case "alterDefinition":
      if (change.alterations.some(({ kind }) => kind === "logging")) return "rewrite";
      return change.alterations.some(isRestriction) ? "scan" : undefined;
    case "addRule":
      return ("notValid" in change.rule && change.rule.notValid) ||
        ("notEnforced" in change.rule && change.rule.notEnforced)
        ? undefined
        : "scan";
    case "setGeneration":
      return change.column.generation && change.column.generation.kind !== change.from?.kind ? "scan" : undefined;
    case "setNotNull":
    case "validateRule":
    case "updateRows":
      return "scan";
    default:
      return undefined;
  }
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
    case "updateRows":
      return change.purpose === "move"
        ? breaks("Running code that looks for the old type will not find these rows.")
        : [];
    default:
      return [];
  }
}

/** PostgreSQL does not look into a routine's body, which is one string to it. */
function bodyNames(sql: string): Set<string> {
  return new Set(codeTokens(sql).flatMap(({ kind, value }) => (kind === "string" ? [...mentionedNames(value)] : [])));
}

function remarks(step: Step, batch: Batch["kind"], { planned, probed, keeps, gaps, isOnline }: Situation): Hazard[] {
  const { change, destructive } = step;
  const notes: (string | false)[] = [];
  if (change.kind === "dropColumn" && change.rules.length > 0)
    notes.push(`It takes along ${change.rules.map((rule) => `the ${ruleWords(rule)} ${rule.name}`).join(" and ")}.`);
  if (step.role === "lift") {
    const cause = planned.steps.find((other) => other.needs.includes(step) && !step.partners.includes(other));
    if (cause) notes.push(`It is put back afterwards. It stands in the way of: ${cause.summary}.`);
  }
  if (change.kind === "createDefinition" && change.definition.kind === "materializedView" && step.role)
    notes.push(!isUnfilled(change.definition) && "Its query runs anew, and its readers wait for that.");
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
  if (probed.findings.get(step.id)?.losesData)
    notes.push(
      keeps
        ? "The values are first copied to the schema modelwright, for a revert. Writers wait for the copy."
        : "No copy is kept, so a revert cannot bring the values back.",
    );
  if (destructive && gaps > 0 && change.kind.startsWith("drop"))
    notes.push(
      "The import skipped part of the design's source. This may be missing from the design only for that reason.",
    );
  if (change.kind === "retype") {
    const names = [change.from, change.column].map(({ type }) => parseType(type).name);
    notes.push(
      !change.source &&
        names.includes("timestamptz") &&
        names.some((name) => name === "timestamp" || name === "date") &&
        "Times are converted in the time zone of this connection.",
    );
  }
  if (change.kind === "alterTable" && change.setting === "unlogged" && destructive)
    notes.push("A crash empties an unlogged table, and replicas do not get it.");
  const hazards = notes.flatMap((message): Hazard[] => (message ? [{ kind: "note", message }] : []));
  if (batch !== "labels" || isOnline) return hazards;
  const message =
    "This upgrade uses a new label of this enum, and PostgreSQL needs that committed first. The label stays even if a later step fails.";
  return [{ kind: "outlastsFailure", message }, ...hazards];
}
