import { nameKey, type QualifiedName, qualifiedName, type SchemaDefinition } from "../../../../schema/schema";
import { namesIn } from "../../../../sql/data-statements";
import { mentionedNames } from "../../../../sql/mentions";
import type { Planned } from "..";
import { descendantsIn } from "../live/descendants";
import { relationsOf } from "../live/relations";
import { foreignKeyTarget, readPartition } from "../parts/partition";
import { tableOf } from "../steps/change";
import { tablesOf } from "../steps/move";
import type { Step } from "../steps/step";
import { linksUnder } from "./links";

/**
 * The tables whose rows a step has to see, while forced row security may hide them from the connected role.
 * They are given by their new names. The step runs with FORCE lifted from them, which locks them.
 */
export function hiddenFrom(planned: Planned, step: Step): QualifiedName[] {
  const { forced, wantedBelow } = forcedTables(planned);
  if (forced.size === 0) return [];
  const { change } = step;
  const all = relationsOf(planned);
  const family = queriedBy(planned, step).flatMap((table) => [
    table,
    ...wantedBelow(table),
    ...all.withDescendants(all.find(table)).map(({ relation }) => planned.alignment.table(relation)),
  ]);
  const names =
    change.kind === "runSql"
      ? namesIn(change.step.sql)
      : mentionedNames(change.kind === "updateRows" ? `${change.value} ${change.where}` : "");
  const named = names.size > 0 ? [...forced.values()].filter(({ name }) => names.has(name)) : [];
  return [...new Set([...family, ...named].flatMap((table) => forced.get(nameKey(table)) ?? []))];
}

interface Forced {
  forced: Map<string, QualifiedName>;
  /** A table's descendants after the upgrade, the new ones too. */
  wantedBelow(table: QualifiedName): QualifiedName[];
}

const known = new WeakMap<object, Forced>();

/** Those that have it before the upgrade or after. */
function forcedTables({ original, alignment, wanted }: Planned): Forced {
  let found = known.get(alignment);
  if (!found) {
    const tables = (original.server?.obeysRowSecurity ? [alignment.schema, wanted] : []).flatMap((schema) => [
      ...schema.tables.filter(({ forceRowSecurity }) => forceRowSecurity),
      ...schema.definitions.filter(({ details }) => details?.forceRowSecurity),
    ]);
    const forced = new Map(tables.map(qualifiedName).map((table) => [nameKey(table), table]));
    found = { forced, wantedBelow: descendantsIn(wanted) };
    known.set(alignment, found);
  }
  return found;
}

/** Policies bear on queries: those of a step, of its guard and its kept copy, and those by which PostgreSQL checks a foreign key. */
function queriedBy(planned: Planned, step: Step): QualifiedName[] {
  const { change } = step;
  const table = tableOf(change);
  const own = table ? [table] : [];
  switch (change.kind) {
    case "updateRows":
    case "putRows":
    case "removeRows":
    case "restoreRows":
    case "dropTable":
    case "dropColumn":
    case "setGeneration":
      return own;
    case "moveRows":
      return [...tablesOf(change.move), ...change.staying.map((one) => one.table)];
    case "setDefault":
      return change.starts ? own : [];
    case "retype": {
      const links = linksUnder(planned, step, relationsOf(planned).find(change.table), change.column);
      return [...own, ...links.map(({ other }) => planned.alignment.table(other.relation))];
    }
    case "addRule":
    case "validateRule": {
      const { rule } = change;
      return rule.kind === "foreignKey" && !rule.notValid && !rule.notEnforced ? [...own, rule.target] : [];
    }
    case "createDefinition": {
      const { definition } = change;
      if (change.shares) return aroundPartition(planned, definition, readPartition(definition)?.parent);
      const target = definition.kind === "constraint" && foreignKeyTarget(definition);
      return target ? [...own, target] : [];
    }
    case "alterDefinition":
      return change.alterations.flatMap((one) =>
        "parent" in one ? aroundPartition(planned, change.definition, one.parent) : [],
      );
    case "dropDefinition": {
      const parent = change.definition.kind === "partition" && readPartition(change.definition)?.parent;
      return parent ? aroundPartition(planned, change.definition, planned.alignment.table(parent)) : [];
    }
    default:
      return [];
  }
}

/** When a partition comes or goes, the keys from and to the tables above it are checked. */
function aroundPartition(planned: Planned, partition: SchemaDefinition, parent?: QualifiedName): QualifiedName[] {
  const all = relationsOf(planned);
  const links = all.linksAbove(parent ? all.find(parent) : []);
  return [qualifiedName(partition), ...links.map(({ other }) => planned.alignment.table(other.relation))];
}
