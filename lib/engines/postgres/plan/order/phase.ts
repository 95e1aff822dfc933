import { DEFINITION_KINDS } from "../../../../design/definition";
import type { SchemaDefinition } from "../../../../schema/schema";
import type { Draft } from "../diff/draft";
import { USED_BY_TABLES } from "../footprints";
import { isForeignKey } from "../parts/partition";
import { isPublishing } from "../parts/publication";
import { tidiesPartition } from "../steps/change";

/** The order of steps that have no need of each other. */
const PHASES = [
  "labels",
  "namespaces",
  "defaultPrivileges",
  "renames",
  "dropDefinitions",
  "dropForeignKeys",
  "dropRules",
  "loosen",
  "types",
  "tables",
  "columns",
  "retypes",
  "defaults",
  "partitions",
  "restores",
  "moves",
  "referenceRows",
  "rows",
  "data",
  "tighten",
  "partitionRules",
  "rules",
  "settings",
  "partitionKeys",
  "foreignKeys",
  "dropColumns",
  "dropTables",
  "readers",
  "dropTypes",
  "access",
  "comments",
] as const;
type Phase = (typeof PHASES)[number];

/** Steps of lower rank run first. Within a phase, definitions go by their kind, and are dropped in the opposite order. */
export function rankOf(step: Draft): number {
  const { change } = step;
  const kind = "definition" in change ? DEFINITION_KINDS.indexOf(change.definition.kind) + 1 : 0;
  const within = change.kind === "dropDefinition" ? 99 - kind : kind;
  return PHASES.indexOf(phaseOf(step)) * 100 + within;
}

function phaseOf({ change, role }: Draft): Phase {
  switch (change.kind) {
    case "addLabel":
      return "labels";
    case "rename":
      return "renames";
    case "createEnum":
      return "types";
    case "dropEnum":
      return "dropTypes";
    case "createTable":
      return "tables";
    case "alterTable":
      return "settings";
    case "dropTable":
      return "dropTables";
    case "addColumn":
      return "columns";
    // Fills and conversions may read a column that is about to go.
    case "dropColumn":
      return role ? "loosen" : "dropColumns";
    case "retype":
      return "retypes";
    case "setDefault":
    case "setDetails":
      return "defaults";
    case "dropNotNull":
      return "loosen";
    case "setGeneration":
      return change.column.generation ? "tighten" : "loosen";
    case "setNotNull":
      return "tighten";
    case "putRows":
      return change.had ? "referenceRows" : "data";
    case "runSql":
    case "removeRows":
      return "data";
    case "restoreRows":
      return "restores";
    case "moveRows":
      return "moves";
    case "updateRows":
      return change.purpose === "restore" ? "restores" : "rows";
    case "addRule":
    case "validateRule":
      return change.rule.kind === "foreignKey" ? "foreignKeys" : "rules";
    case "dropRule":
      return change.rule.kind === "foreignKey" ? "dropForeignKeys" : "dropRules";
    case "alterDefinition": {
      if (tidiesPartition(change)) return "comments";
      // A partition that moves is a table of its own for as long as its columns and its parent's change.
      const only = change.alterations.length === 1 && change.alterations[0]?.kind;
      if (only === "ownedBy") return "settings";
      if (only === "detach") return "dropDefinitions";
      return only === "attach" ? "partitionKeys" : creationPhase(change.definition);
    }
    case "createDefinition":
      // Subscribers would miss the rows that are changed while a table is out of its publication.
      return role && isPublishing(change.definition) ? "partitions" : creationPhase(change.definition);
    case "dropDefinition":
      return !role && USED_BY_TABLES.has(change.definition.kind) ? "dropTypes" : "dropDefinitions";
    case "setAccess":
      return change.on.kind === "defaults" ? "defaultPrivileges" : "access";
    case "dropShadows":
    case "dropBridge":
      return "labels";
    case "addBridge":
    case "comment":
      return "comments";
  }
}

/** A partition's own index or key comes before its parent's, which then adopts it in place of making a second. */
function creationPhase(definition: SchemaDefinition): Phase {
  const { kind } = definition;
  if (kind === "schema" || kind === "extension") return "namespaces";
  if (kind === "partition") return "partitions";
  if (kind === "index") return "partitionRules";
  if (kind === "constraint") return isForeignKey(definition) ? "partitionKeys" : "partitionRules";
  return DEFINITION_KINDS.indexOf(kind) < DEFINITION_KINDS.indexOf("partition") ? "types" : "readers";
}
