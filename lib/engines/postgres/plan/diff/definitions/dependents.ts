import { type DefinitionKind, definitionKey } from "../../../../../design/definition";
import { qualifiedName, type SchemaDefinition, type Use } from "../../../../../schema/schema";
import { mentionedNames } from "../../../../../sql/mentions";
import { codeTokens, isWord } from "../../../../../sql/tokens";
import { nameDefinition } from "../../../../../upgrade/names";
import { isForeignKey } from "../../parts/partition";
import { isUnfilled } from "../../parts/view";
import { keyOf } from "../../steps/keys";
import type { Comparison, Removal } from "../comparison";
import type { Draft } from "../draft";
import { addStep, tie, withdraw } from "../draft";
import { outdatedNames, respell } from "./new-names";

/** A definition that the database has, and what is to become of it. */
export interface LiveDefinition {
  live: SchemaDefinition;
  wanted?: SchemaDefinition;
  fate: "same" | "changed" | "removed" | "unlisted";
  inPlace?: Draft;
  drop?: Draft;
  create?: Draft;
  /** Of a function that goes: the step that makes one of its name with other arguments. */
  heir?: Draft;
}

/** These hold values, or have values that depend on them, so they are never dropped to be made again. */
const ROOTED = new Set<DefinitionKind>(["schema", "extension", "sequence", "domain", "type", "partition", "collation"]);
/** PostgreSQL rebuilds these when a column changes its type, and drops them with it. */
const FOLLOW_COLUMNS = new Set<DefinitionKind>(["index", "constraint", "statistics", "partition"]);

/**
 * Drops the definitions that change or go, and those that stand in the way of another step, each after all that
 * depend on it. What is to stay is put back with its owner, grants and comments. This is what spares us CASCADE.
 */
export function takeDownDependents(comparison: Comparison, entries: Map<string, LiveDefinition>): void {
  const dependents = new Map<string, Set<LiveDefinition>>();
  for (const entry of entries.values()) {
    for (const key of entry.live.uses?.flatMap(keysOf) ?? []) {
      dependents.set(key, (dependents.get(key) ?? new Set<LiveDefinition>()).add(entry));
    }
  }
  const goneWithTable = ({ live }: LiveDefinition): Removal | undefined => {
    const table = live.kind === "partition" ? live.name : live.on;
    return table === undefined
      ? undefined
      : comparison.removals.get(keyOf.table(qualifiedName({ ...live, name: table })));
  };

  function clear(key: string, cause: Removal & { heir?: Draft }): void {
    const { change } = cause.step;
    for (const entry of dependents.get(key) ?? []) {
      const { live, fate } = entry;
      // A partition's share of a foreign key follows the parent's.
      if (live.details?.shareOf !== undefined && isForeignKey(live)) continue;
      // A sequence needs nothing of the column that owns it, and one that the goal has a word on leaves that in time.
      if (live.kind === "sequence" && "table" in change && (change.kind === "retype" || fate !== "unlisted")) continue;
      const owner = goneWithTable(entry);
      if (owner && owner.step !== cause.step && live.kind === "partition") {
        cause.step.needs.add(owner.step);
        continue;
      }
      const follows = FOLLOW_COLUMNS.has(live.kind) && "column" in change;
      // A partition's share of a key goes and comes with it.
      if ((follows && change.kind === "retype") || (FOLLOW_COLUMNS.has(live.kind) && change.kind === "dropRule"))
        continue;
      const goesAlong = owner?.step === cause.step || (!cause.back && (follows || isPartOf(live, cause.step)));
      if (goesAlong && fate !== "changed" && (fate !== "same" || live.implied)) continue;
      // What the design still has is sound with the function that takes the old one's place.
      const heir = fate === "same" && !ROOTED.has(live.kind) ? cause.heir : undefined;
      const isStuck = heir
        ? false
        : ROOTED.has(live.kind)
          ? fate !== "removed"
          : !cause.back && !owner && fate !== "changed" && fate !== "removed" && !letsGo(comparison, entry, cause.step);
      if (isStuck || (goesAlong && fate === "same")) {
        comparison.obstacles.push({
          stepId: cause.step.id,
          origin: entry.wanted?.origin,
          message: whyStuck(entry, cause),
        });
        continue;
      }
      // What belongs to a table that goes is of no more use.
      if (owner && fate === "unlisted") entry.fate = "removed";
      const { drop, create } = takeDown(entry);
      if (drop) cause.step.needs.add(drop);
      if (drop) owner?.step.needs.add(drop);
      if (cause.back) create?.needs.add(cause.back);
      // While the old function is there, the same SQL would call it again.
      if (cause.heir) create?.needs.add(cause.heir).add(cause.step);
    }
  }

  function takeDown(entry: LiveDefinition): LiveDefinition {
    if (entry.drop) return entry;
    const { live, wanted, fate, inPlace } = entry;
    const origin = wanted?.origin;
    const isNew = fate === "changed" || inPlace !== undefined;
    if (inPlace) withdraw(comparison, inPlace);
    const drop = addStep(
      comparison,
      { kind: "dropDefinition", definition: live },
      fate === "removed" ? { destructive: true } : { origin, role: isNew ? "old" : "lift" },
    );
    entry.drop = drop;
    if (fate !== "removed") {
      const definition = definitionToRecreate(comparison, entry, drop);
      entry.create = addStep(
        comparison,
        { kind: "createDefinition", definition },
        { origin, role: isNew ? "new" : "putBack", needs: [drop] },
      );
      tie(drop, entry.create);
    } else if (live.kind === "function") entry.heir = heirOf(comparison, live);
    clear(definitionKey(live), {
      step: drop,
      back: entry.create,
      heir: entry.heir,
      name: `The ${nameDefinition(live)}`,
    });
    return entry;
  }

  // Enums that go come last, when it is known what is made again without them.
  const isEnumDrop = ([, { step }]: [string, Removal]): number => Number(step.change.kind === "dropEnum");
  for (const [key, removal] of [...comparison.removals].sort((one, other) => isEnumDrop(one) - isEnumDrop(other))) {
    // A key that is replaced is there again once its other half has run.
    const back = removal.back ?? (removal.step.change.kind === "dropRule" ? [...removal.step.partners][0] : undefined);
    clear(key, { ...removal, back });
  }
  const isOnRemoved = ({ live }: LiveDefinition): boolean =>
    live.uses?.some((use) => {
      const base = use.kind === "definition" ? entries.get(use.key) : undefined;
      return base?.fate === "removed" && base.live.name === live.on;
    }) === true;
  for (const entry of entries.values()) {
    const isGoing = entry.fate === "removed" && !goneWithTable(entry) && !isOnRemoved(entry);
    if (entry.fate === "changed" || isGoing) takeDown(entry);
  }
}

/**
 * Whether its new SQL does without what the step drops.
 * A view also depends on the types of its columns, but not once it is made again over columns of other types.
 */
function letsGo({ formerNames }: Comparison, { create, inPlace, wanted }: LiveDefinition, { change }: Draft): boolean {
  if (inPlace && wanted && (change.kind === "dropColumn" || change.kind === "dropTable")) {
    const { name } = change.kind === "dropColumn" ? change.column : change.table;
    return !mentionedNames(wanted.sql).has(formerNames.of(name));
  }
  if (inPlace && wanted && change.kind === "dropDefinition" && change.definition.on === undefined)
    return !mentionedNames(wanted.sql).has(change.definition.name);
  const isType = change.kind === "dropDefinition" && ["domain", "type"].includes(change.definition.kind);
  const type = change.kind === "dropEnum" ? change.enum : isType ? change.definition : undefined;
  if (!type || create?.change.kind !== "createDefinition") return false;
  return !mentionedNames(create.change.definition.sql).has(formerNames.of(type.name));
}

function heirOf({ steps }: Comparison, { schema, name }: SchemaDefinition): Draft | undefined {
  return steps.find(({ change, role }) => {
    const made = change.kind === "createDefinition" && !change.inPlace && !role ? change.definition : undefined;
    return made?.kind === "function" && made.name === name && made.schema === schema;
  });
}

function keysOf(use: Use): string[] {
  switch (use.kind) {
    case "table":
      return [keyOf.table(use.table), ...(use.column === undefined ? [] : [keyOf.column(use.table, use.column)])];
    case "constraint":
      return [keyOf.constraint(use.table, use.name)];
    case "enum":
      return [keyOf.enum(use.enum)];
    case "definition":
      return [use.key];
  }
}

/** Whether PostgreSQL drops the definition along with what this step drops. */
function isPartOf(live: SchemaDefinition, { change }: Draft): boolean {
  if (change.kind === "dropDefinition")
    return live.on === change.definition.name && live.schema === change.definition.schema;
  return change.kind === "dropTable" && live.kind === "statistics";
}

function definitionToRecreate(comparison: Comparison, { live, wanted }: LiveDefinition, drop: Draft): SchemaDefinition {
  const original = comparison.alignment.source(live);
  if (wanted) {
    // A grant or comment on a column that a changed view no longer has would fail.
    const kept = mentionedNames(wanted.sql);
    const lost = new Set([...mentionedNames(live.sql)].filter((name) => !kept.has(name)));
    // pg_dump writes every materialized view WITH NO DATA, and one that is left so cannot be read.
    const sql =
      isUnfilled(wanted) && !isUnfilled(live)
        ? wanted.sql.slice(0, codeTokens(wanted.sql).findLast((token) => isWord(token, "with"))?.start).trimEnd()
        : wanted.sql;
    return {
      ...wanted,
      sql,
      access: live.access,
      columns: ((comparison.goal.isRevert && wanted.columns) || live.columns)?.filter(({ name }) => !lost.has(name)),
      restore: wanted.restore ?? live.restore,
    };
  }
  const outdated = outdatedNames(comparison, original);
  const sql = outdated.length === 0 ? live.sql : respell(comparison, original);
  if (sql === undefined) {
    comparison.obstacles.push({
      stepId: drop.id,
      message: `The ${nameDefinition(live)} has to be made again, but names ${outdated.map(({ words }) => words).join(" and ")}, which this upgrade renames. Apply the rename by itself first, or add the definition to the design with the new names.`,
    });
  }
  return { ...live, sql: sql ?? live.sql };
}

function whyStuck({ live, wanted }: LiveDefinition, cause: Removal): string {
  const name = nameDefinition(live);
  if (cause.back)
    return `${cause.name} cannot change: the ${name} depends on it, and cannot be made again without a loss. Change that by hand first.`;
  const wayOut = wanted
    ? "Change it in the design, or delete it there."
    : "The design does not list it, so it is left alone. Drop it by hand, or import it and delete it in the design.";
  return `${cause.name} cannot go: the ${name} depends on it. ${wayOut}`;
}
