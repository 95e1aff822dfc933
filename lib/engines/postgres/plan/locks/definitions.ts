import { qualifiedName, type SchemaDefinition } from "../../../../schema/schema";
import { asTable, type Relation, type Relations } from "../live/relations";
import { foreignKeyTarget, nameAfter, readPartition } from "../parts/partition";
import { type Alteration, type Change, isRestriction } from "../steps/change";
import { exclusive, type Lock, lock } from "./modes";

/** The relation that a trigger, rule, policy, index or constraint is on. */
function hostOf(all: Relations, { schema, on }: SchemaDefinition): Relation[] {
  return on === undefined ? [] : all.find(qualifiedName({ schema, name: on }));
}

export function creationLocks(
  all: Relations,
  { definition, inPlace, shares }: Change & { kind: "createDefinition" },
): Lock[] {
  const host = hostOf(all, definition);
  switch (definition.kind) {
    case "view":
      return inPlace ? exclusive(all.own(definition)) : [];
    case "partition": {
      const name = readPartition(definition)?.parent;
      const parent = name ? all.find(name) : [];
      const links = all.linksAbove(parent);
      return [
        ...lock(shares ? "SHARE UPDATE EXCLUSIVE" : "ACCESS EXCLUSIVE", parent),
        ...exclusive(all.withPartitions(parent.flatMap((one) => all.defaultPartitionOf(one)))),
        ...lock(
          "SHARE ROW EXCLUSIVE",
          ...links.map(({ other, isOutgoing }) => (isOutgoing ? all.withPartitions([other]) : [other])),
        ),
      ];
    }
    case "trigger":
      return lock("SHARE ROW EXCLUSIVE", all.withPartitions(host));
    case "index":
      return lock("SHARE", all.withPartitions(host));
    case "constraint": {
      const target = foreignKeyTarget(definition);
      return target
        ? lock("SHARE ROW EXCLUSIVE", all.withPartitions([...host, ...all.find(target)]))
        : exclusive(all.withPartitions(host));
    }
    case "statistics":
      return lock("SHARE UPDATE EXCLUSIVE", statisticsTableOf(all, definition));
    default:
      return exclusive(host);
  }
}

export function alterationLocks(all: Relations, definition: SchemaDefinition, alteration: Alteration): Lock[] {
  // What the upgrade makes needs no lock. A sequence that a column lets go is there, though as no definition.
  const isThere = alteration.kind === "sequence" || all.find(qualifiedName(definition)).length > 0;
  const own = isThere ? all.own(definition) : [];
  if (definition.kind === "domain") return isRestriction(alteration) ? lock("SHARE", all.usersOf(definition)) : [];
  switch (alteration.kind) {
    case "sequence":
    case "ownedBy":
      return lock("SHARE ROW EXCLUSIVE", own);
    case "detach":
    case "attach": {
      const parent = all.find(alteration.parent);
      const isDetach = alteration.kind === "detach";
      const others = all
        .linksAbove(parent)
        .map(({ other, isOutgoing }) =>
          lock(isDetach && !isOutgoing ? "ACCESS EXCLUSIVE" : "SHARE ROW EXCLUSIVE", all.withPartitions([other])),
        );
      return [
        ...exclusive(all.withPartitions([...own, ...parent.flatMap((one) => all.defaultPartitionOf(one))])),
        ...lock(isDetach ? "ACCESS EXCLUSIVE" : "SHARE UPDATE EXCLUSIVE", parent),
        ...others.flat(),
      ];
    }
    case "details":
      return definition.kind === "trigger"
        ? lock("SHARE ROW EXCLUSIVE", all.withPartitions(hostOf(all, definition)))
        : exclusive(own, hostOf(all, definition));
    case "validateCheck":
      return lock("SHARE UPDATE EXCLUSIVE", all.withPartitions(own));
    case "parameters":
      return lock("SHARE UPDATE EXCLUSIVE", own);
    default:
      return exclusive(all.withPartitions(own));
  }
}

export function dropLocks(all: Relations, definition: SchemaDefinition): Lock[] {
  const own = all.withPartitions(all.own(definition));
  const host = hostOf(all, definition);
  switch (definition.kind) {
    case "partition": {
      const parent = all.own(definition).flatMap((one) => all.parentOf(one));
      const targets = own.flatMap((one) => all.definedTargetsOf(one, "own"));
      return exclusive(
        own,
        parent,
        parent.flatMap((one) => all.defaultPartitionOf(one)),
        all.withPartitions(targets),
      );
    }
    case "constraint": {
      const target = foreignKeyTarget(definition);
      return exclusive(all.withPartitions([...host, ...(target ? [asTable(target)] : [])]));
    }
    case "statistics":
      return lock("SHARE UPDATE EXCLUSIVE", statisticsTableOf(all, definition));
    case "trigger":
    case "index":
      return exclusive(all.withPartitions(host));
    default:
      return exclusive(own, host);
  }
}

function statisticsTableOf(all: Relations, definition: SchemaDefinition): Relation[] {
  const table = nameAfter(definition.sql, "from");
  return table ? all.find(table) : [];
}
