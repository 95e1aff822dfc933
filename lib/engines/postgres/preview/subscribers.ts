import { enumTypeSql } from "../../../design/field-type";
import { listed } from "../../../design/inflection";
import { uniqueColumnsOf } from "../../../schema/rule";
import { findByName, nameKey, type QualifiedName, qualifiedName } from "../../../schema/schema";
import type { Choices, Plan } from "../../../upgrade/plan";
import type { Planned } from "../plan";
import { readPartition } from "../plan/parts/partition";
import { isPublishing, publishesAllTables, publishingOf } from "../plan/parts/publication";
import { elementOf } from "../plan/parts/types";
import type { Step } from "../plan/steps/step";

const UNLOGGED =
  "A publication carries all tables, so the journal and kept copies are unlogged, which keeps them from subscribers. A crash or a failover empties them, and then this upgrade cannot be reverted.";

/**
 * Logical replication carries rows and no schema. A subscriber halts at the first row that its own tables cannot take,
 * and only the user can tell whether those have been changed already.
 */
export function withSubscribers(given: Plan, planned: Planned, running: readonly Step[], choices: Choices): Plan {
  const isAllPublished = [...planned.original.definitions, ...planned.wanted.definitions].some(publishesAllTables);
  const plan = isAllPublished && running.length > 0 ? { ...given, notes: [...given.notes, UNLOGGED] } : given;
  const subscribers = planned.original.server?.subscribers;
  const halting = subscribers ? running.filter((step) => wouldHalt(step, planned)) : [];
  if (!subscribers || halting.length === 0) return plan;
  const message = `Subscribers read this database (${listed(subscribers, 3)}), and one that lacks these changes would halt: ${listed(
    halting.map(({ summary }) => summary),
    5,
  )}. Make them on each subscriber first (for a rename, stop the writes meanwhile), and then say that the subscribers are ready (--subscribers-ready).`;
  return { ...plan, subscribers, blockers: choices.subscribersReady ? plan.blockers : [...plan.blockers, { message }] };
}

function wouldHalt({ change, role }: Step, { alignment, wanted, pairs }: Planned): boolean {
  const definitions = [...wanted.definitions, ...alignment.schema.definitions].filter(isPublishing);
  const isPublished = (name: QualifiedName | undefined, column?: string): boolean => {
    const table = name && (pairs.get(nameKey(name))?.table ?? findByName(wanted.tables, name));
    const carriers = table ? publishingOf(definitions, table) : [];
    return carriers.some(({ columns }) => column === undefined || !columns || columns.includes(column));
  };
  const isTypePublished = (type: QualifiedName): boolean =>
    wanted.tables.some((table) =>
      table.columns.some((column) => elementOf(column.type) === enumTypeSql(type) && isPublished(table, column.name)),
    );
  switch (change.kind) {
    case "createTable":
      return isPublished(change.table);
    case "addColumn":
      return change.column.generation?.kind !== "expression" && isPublished(change.table, change.column.name);
    case "retype":
    case "dropNotNull":
      return !("staysInEnum" in change && change.staysInEnum) && isPublished(change.table, change.column.name);
    case "dropColumn": {
      const { notNull, default: given, generation, name } = change.column;
      return notNull === true && given === undefined && !generation && isPublished(change.table, name);
    }
    case "dropRule": {
      const isRestriction = change.rule.kind === "check" || uniqueColumnsOf(change.rule) !== undefined;
      return isRestriction && (role === undefined || role === "old") && isPublished(change.table);
    }
    case "addLabel":
    case "createEnum":
      return isTypePublished(change.enum);
    case "rename":
      if (change.purpose) return false;
      if (change.object === "label") return isTypePublished(change.owner ?? change.to);
      return change.object === "table"
        ? isPublished(change.to)
        : change.object === "column" && isPublished(change.owner, change.to.name);
    case "createDefinition": {
      const { definition } = change;
      if (definition.kind === "partition") return isPublished(readPartition(definition)?.parent);
      // The step that creates a table speaks for its entry too.
      return (
        definition.kind === "publicationTable" &&
        role === undefined &&
        pairs.has(nameKey(qualifiedName({ ...definition, name: definition.on ?? "" })))
      );
    }
    case "dropDefinition":
      return change.definition.kind === "publication" && role === undefined;
    default:
      return false;
  }
}
