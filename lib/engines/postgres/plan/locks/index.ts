import type { Rule } from "../../../../schema/rule";
import type { Column, QualifiedName } from "../../../../schema/schema";
import { nameKey, qualifiedName } from "../../../../schema/schema";
import { standsIn, storedName } from "../../bridge-mark";
import type { Planned } from "..";
import { asTable, type Relation, type Relations, relationsOf } from "../live/relations";
import { sequenceChanges, sequenceOf } from "../parts/sequence";
import { type Change, isMove, type Rename } from "../steps/change";
import { tablesOf } from "../steps/move";
import type { Step } from "../steps/step";
import { alterationLocks, creationLocks, dropLocks } from "./definitions";
import { hiddenFrom } from "./hidden";
import { linksUnder } from "./links";
import { exclusive, type Lock, lock, strongestOf } from "./modes";

/**
 * Every lock that a step takes in plain mode on a relation that exists before the upgrade, by the name that it has
 * then. The step's own relation comes first. Left out are the locks of reading a table and of drawing from a sequence,
 * which hold up only DDL.
 */
export function locksOf(planned: Planned, step: Step): Lock[] {
  const all = relationsOf(planned);
  const unforced = hiddenFrom(planned, step).flatMap((table) => all.find(table));
  const apart = new Set(releasedBefore(all, step).map(({ relation }) => nameKey(relation)));
  const locks = changeLocks(all, planned, step).filter(({ relation }) => !apart.has(nameKey(relation)));
  return strongestOf([...locks, ...exclusive(unforced)]);
}

/** The partitions and sequences that have left the step's table by then. */
function releasedBefore(all: Relations, { change, needs }: Step): Relation[] {
  if (!("table" in change)) return [];
  return needs.flatMap(({ change: need }) => {
    if (isMove(need) && need.alterations[0]?.kind === "detach")
      return nameKey(qualifiedName(need.definition)) === nameKey(change.table)
        ? []
        : all.withDescendants(all.own(need.definition));
    const isRelease = need.kind === "setGeneration" && need.standalone && !need.column.generation;
    return isRelease && change.kind !== "setGeneration" ? sequencesOf(all, all.find(need.table), need.column) : [];
  });
}

function changeLocks(all: Relations, planned: Planned, step: Step): Lock[] {
  const { change } = step;
  const table = "table" in change && planned.pairs.has(nameKey(change.table)) ? all.find(change.table) : [];
  const family = all.withDescendants(table);
  const reached = "only" in change && change.only ? table : family;
  const targetOf = (rule: Rule): Relation[] =>
    rule.kind === "foreignKey" ? all.withPartitions(all.find(rule.target)) : [];
  const linked = (column?: Column): Relation[] =>
    all.withPartitions(linksUnder(planned, step, family, column).map(({ other }) => other));
  switch (change.kind) {
    case "createEnum":
    case "addLabel":
    case "dropEnum":
      return [];
    case "rename":
      return renameLocks(all, change);
    case "createTable":
      return lock("SHARE UPDATE EXCLUSIVE", ...(change.table.inherits ?? []).map((parent) => all.find(parent)));
    case "alterTable": {
      if (change.setting === "parameters") return lock("SHARE UPDATE EXCLUSIVE", table);
      if (change.setting === "unlogged") return exclusive(table, sequencesOf(all, table));
      const had = new Set(change.from.inherits?.map(nameKey));
      const parents = change.table.inherits?.filter((one) => change.setting === "inherits" && !had.has(nameKey(one)));
      return [...exclusive(table), ...lock("SHARE UPDATE EXCLUSIVE", ...(parents ?? []).map((one) => all.find(one)))];
    }
    case "dropTable": {
      const going = all.withPartitions(table);
      const targets = going.flatMap((one) => all.definedTargetsOf(one, "own"));
      return exclusive(going, linked(), all.withPartitions(targets), sequencesOf(all, table));
    }
    case "dropShadows": {
      const targets = change.shadows.flatMap(({ rules }) =>
        rules.flatMap((rule) => ("target" in rule ? rule.target : [])),
      );
      const stored = targets.map((target) => storedName(planned.original.bridges, target));
      return exclusive([...change.shadows.map((one) => one.table), ...stored].map(asTable));
    }
    case "addBridge":
      return change.bridges.some(standsIn) ? exclusive(table) : [];
    case "dropBridge":
      return exclusive(
        change.bridges.map(({ view }) => ({ relation: view, kind: "view" })),
        change.bridges.some(standsIn) ? [asTable(storedName(change.bridges, change.table))] : [],
      );
    case "runSql":
      return lock("ROW EXCLUSIVE", all.withDescendants(change.writes.flatMap((one) => all.find(one))));
    case "putRows":
    case "removeRows":
      return lock("EXCLUSIVE", family);
    case "restoreRows":
      return lock("ROW EXCLUSIVE", family);
    case "moveRows": {
      // A foreign key that deletes or clears does so under its own table's lock, though it finds no row.
      const reached =
        change.stage === "rows" ? change.staying.map((one) => all.withPartitions(all.find(one.table))) : [];
      return lock("EXCLUSIVE", ...tablesOf(change.move).map((one) => all.withDescendants(all.find(one))), ...reached);
    }
    case "addColumn":
    case "setNotNull":
    case "dropNotNull":
    case "setDefault":
      return exclusive(reached);
    case "setDetails": {
      const { statistics, sequenceComment, ...others } = { ...change.from, ...change.to };
      if (Object.keys(others).length > 0) return exclusive(family);
      const sequence = sequenceComment === undefined ? [] : sequencesOf(all, table, change.column);
      return lock("SHARE UPDATE EXCLUSIVE", statistics === undefined ? [] : family, sequence);
    }
    case "dropColumn":
      return exclusive(family, linked(change.column), sequencesOf(all, table, change.column));
    case "retype": {
      const identity = change.from.generation?.kind === "identity" ? sequencesOf(all, table, change.column) : [];
      return [...exclusive(family, linked(change.column)), ...lock("SHARE ROW EXCLUSIVE", identity)];
    }
    case "setGeneration":
      return generationLocks(all, change, table);
    case "updateRows":
      // The run takes it, not the statement. Row locks alone could deadlock with the app's, and would let it write between a copy and the change.
      return lock("EXCLUSIVE", reached);
    case "addRule":
      return [...ruleLocks(all, change, table), ...lock("SHARE ROW EXCLUSIVE", targetOf(change.rule))];
    case "validateRule":
      return lock("SHARE UPDATE EXCLUSIVE", underRule(all, table, change.rule));
    case "dropRule":
      return exclusive(underRule(all, table, change.rule), targetOf(change.rule));
    case "createDefinition":
      return creationLocks(all, change).filter((one) => !isDroppedBefore(step, one));
    case "alterDefinition":
      return change.alterations.flatMap((alteration) => alterationLocks(all, change.definition, alteration));
    case "dropDefinition": {
      const { definition, parent } = change;
      return [
        ...dropLocks(all, definition),
        ...(parent ? alterationLocks(all, definition, { kind: "detach", parent }) : []),
      ];
    }
    case "setAccess": {
      // GRANT and REVOKE lock nothing.
      const { on, edit } = change;
      if (edit.kind !== "owner") return [];
      if (on.kind === "definition") return exclusive(all.own(on.definition));
      return on.kind === "table" ? exclusive(all.find(on.table), sequencesOf(all, all.find(on.table))) : [];
    }
    case "comment": {
      const { on } = change;
      if (on.kind === "definition")
        return lock(
          "SHARE UPDATE EXCLUSIVE",
          all.find(qualifiedName(on.definition)).filter(() => all.own(on.definition).length > 0),
        );
      return on.kind === "table" || on.kind === "column" ? lock("SHARE UPDATE EXCLUSIVE", all.find(on.table)) : [];
    }
  }
}

/** What is put on a view that is made anew locks the new one. */
function isDroppedBefore({ needs }: Step, { relation, kind }: Relation): boolean {
  return needs.some(
    ({ change }) =>
      change.kind === "createDefinition" &&
      !change.inPlace &&
      change.definition.kind === kind &&
      nameKey(qualifiedName(change.definition)) === nameKey(relation),
  );
}

/** The sequences that a table's columns own, or one of them. */
function sequencesOf(all: Relations, tables: Relation[], only?: Pick<Column, "name">): Relation[] {
  return tables.flatMap((table) =>
    (all.table(table)?.columns ?? [])
      .filter(({ name }) => !only || name === all.columnBefore(table, only.name))
      .flatMap((column) => sequenceOf(column) ?? [])
      .map(({ name }) => asSequence({ schema: table.relation.schema, name })),
  );
}

function asSequence(relation: QualifiedName): Relation {
  return { relation, kind: "sequence" };
}

function renameLocks(all: Relations, { object, owner, from, to, original = from }: Rename): Lock[] {
  const table = owner ? all.find(owner) : [];
  switch (object) {
    case "table": {
      const own = [asTable(original)];
      return exclusive(own, from.schema === to.schema ? [] : sequencesOf(all, own));
    }
    case "column":
    case "constraint":
      return exclusive(object === "column" || isCheck(all, table, original) ? all.withDescendants(table) : table);
    case "key":
      return exclusive(table);
    case "sequence":
      return exclusive([asSequence({ schema: table[0]?.relation.schema ?? original.schema, name: original.name })]);
    case "index":
    case "enum":
    case "label":
      return [];
  }
}

function isCheck(all: Relations, tables: Relation[], { name }: QualifiedName): boolean {
  return tables.some((one) => all.table(one)?.constraints.some((rule) => rule.name === name && rule.kind === "check"));
}

/** Only a check reaches the children under INHERITS. */
function underRule(all: Relations, table: Relation[], rule: Rule): Relation[] {
  return rule.kind === "check" && !rule.noInherit ? all.withDescendants(table) : all.withPartitions(table);
}

function ruleLocks(all: Relations, change: Change & { kind: "addRule" }, table: Relation[]): Lock[] {
  const { rule, marks = [], onlyWith } = change;
  if (onlyWith) return lock(rule.kind === "index" ? "SHARE" : "ACCESS EXCLUSIVE", table);
  const under = underRule(all, table, rule);
  switch (rule.kind) {
    case "index":
      return [
        ...lock("SHARE", under),
        ...marks.flatMap((mark) => lock(mark === "cluster" ? "SHARE UPDATE EXCLUSIVE" : "ACCESS EXCLUSIVE", table)),
      ];
    case "foreignKey":
      return lock("SHARE ROW EXCLUSIVE", under);
    case "primaryKey":
      return exclusive(all.withDescendants(table));
    case "check":
    case "unique":
    case "exclusion":
      return exclusive(under);
  }
}

function generationLocks(all: Relations, change: Change & { kind: "setGeneration" }, table: Relation[]): Lock[] {
  const { from, standalone, column } = change;
  const to = column.generation;
  const family = all.withDescendants(table);
  const adopted =
    standalone && to && to.kind !== "expression"
      ? [asSequence({ schema: change.table.schema, name: to.sequence.name })]
      : [];
  const sequence = [...sequencesOf(all, table, column), ...adopted];
  if (!from || from.kind === "expression" || to?.kind !== from.kind)
    return [...exclusive(family), ...lock(standalone ? "SHARE ROW EXCLUSIVE" : "ACCESS EXCLUSIVE", sequence)];
  const altersColumn = standalone || (from.kind === "identity" && to.kind === "identity" && from.always !== to.always);
  const altersSequence = altersColumn || sequenceChanges(from.sequence, to.sequence) !== "";
  return [...exclusive(altersColumn ? family : []), ...lock("SHARE ROW EXCLUSIVE", altersSequence ? sequence : [])];
}
