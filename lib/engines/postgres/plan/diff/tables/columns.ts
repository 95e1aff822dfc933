import { type Column, displayName, findByName, nameKey, type Table } from "../../../../../schema/schema";
import { mentionedColumns } from "../../../../../sql/mentions";
import { defaultOf } from "../../../clauses";
import type { RowUpdate } from "../../goal/goal";
import type { TablePair } from "../../live/pairs";
import { originalOf } from "../../live/pairs";
import { sequenceOf } from "../../parts/sequence";
import { conversionOf } from "../../parts/types";
import { keyOf } from "../../steps/keys";
import type { Comparison } from "../comparison";
import { awaitsData } from "../data";
import type { Draft } from "../draft";
import { addComment, addStep, tie } from "../draft";
import { isAwaited, rekeying } from "../moves";
import { dropGeneration, newSequenceIn, setSequence, standaloneFor } from "./generation";
import { isSameType, isWrittenAlike } from "./sameness";

export function diffColumns(comparison: Comparison, pair: TablePair): void {
  const { table, live } = pair;
  const isIdle = (column: Column, place: number): boolean =>
    isWrittenAlike(live.columns[place], column) && updatesOf(comparison, table, column).length === 0;
  if (live.columns.length === table.columns.length && table.columns.every(isIdle)) return;
  const had = new Map(live.columns.map((column) => [column.name, column]));
  const retyped = new Set<string>();
  for (const column of table.columns) {
    const from = had.get(column.name);
    if (from && !isSameType(comparison, from, column)) retyped.add(column.name);
  }
  for (const column of table.columns) {
    const from = had.get(column.name);
    had.delete(column.name);
    if (!from) addColumn(comparison, pair, column);
    else if (mustRebuild(comparison, table, from, column, retyped)) rebuildColumn(comparison, pair, from, column);
    else {
      // A change of type brings the old values back by itself.
      const updates = updatesOf(comparison, table, column).filter(
        ({ purpose }) => purpose !== "restore" || !retyped.has(column.name),
      );
      // The parent's change of type reaches its children.
      const retype = retyped.has(column.name) && !from.inherited ? pair : undefined;
      changeColumn(comparison, table, from, column, { retype, updates });
    }
  }
  for (const column of had.values()) {
    const only = hasHeirs(comparison, live);
    const step = addStep(comparison, { kind: "dropColumn", table, column, rules: [], only }, { destructive: true });
    noteRemoval(comparison, pair, column, step, undefined, !only);
    // A generated column that goes must not refuse the values that come back to its inputs.
    const inputs =
      column.generation?.kind === "expression" ? mentionedColumns(column.generation.expression) : undefined;
    for (const { change, needs } of inputs ? comparison.steps : []) {
      const isRestore = change.kind === "updateRows" && change.purpose === "restore" && change.table === table;
      if (isRestore && inputs?.has(change.column.name)) needs.add(step);
    }
  }
}

/** A new child under INHERITS gets its parents' columns, and may differ from them in default, nullability and comment. */
export function diffInheritedColumns(comparison: Comparison, table: Table): void {
  for (const column of table.columns) {
    const given = column.inherited && inheritedFrom(comparison, table, column);
    if (given) changeColumn(comparison, table, given, column, { updates: [] });
  }
}

function inheritedFrom({ wanted }: Comparison, child: Table, { name }: Column): Column | undefined {
  for (const parentName of child.inherits ?? []) {
    const parent = findByName(wanted.tables, parentName);
    const column = parent?.columns.find((candidate) => candidate.name === name);
    if (!parent || !column) continue;
    const generation = column.generation?.kind === "expression" ? column.generation : undefined;
    return { ...column, default: defaultOf(parent, column), generation, comment: undefined };
  }
  return undefined;
}

function addColumn(comparison: Comparison, pair: TablePair, column: Column): void {
  const { table, live } = pair;
  const { origin, name, type, collation } = column;
  const parents = live.inherits?.filter((parent) =>
    table.inherits?.some((other) => nameKey(other) === nameKey(parent)),
  );
  const given = column.inherited && inheritedFrom(comparison, { ...table, inherits: parents }, column);
  // A child may have held on to the column, and to its values.
  const ownRows = (update: RowUpdate): RowUpdate =>
    update.purpose === "restore" ? { ...update, only: hasHeirs(comparison, table) } : update;
  if (given) {
    // The parent's fill reaches this table, but each table has its own kept values.
    const updates = updatesOf(comparison, table, column)
      .filter(({ purpose }) => purpose === "restore")
      .map(ownRows);
    changeColumn(comparison, table, given, column, { updates });
    return;
  }

  const updates = column.generation?.kind === "expression" ? [] : updatesOf(comparison, table, column);
  if (updates.length === 0 && !standaloneFor(comparison, table, column) && !awaitsData(comparison, table, column)) {
    const first =
      column.notNull && isAwaited(comparison.goal, table, column) ? { ...column, notNull: undefined } : column;
    const added = addStep(comparison, { kind: "addColumn", table, column: first }, { origin });
    if (first !== column) addStep(comparison, { kind: "setNotNull", table, column }, { origin, needs: [added] });
    return;
  }
  // Added bare, it is then like any column that has empty rows to fill.
  const bare = { origin, name, type, collation, comment: column.comment, grants: column.grants };
  const added = addStep(comparison, { kind: "addColumn", table, column: bare }, { origin });
  changeColumn(comparison, table, bare, column, { updates: updates.map(ownRows), added });
}

interface Work {
  /** Present when the type changes. */
  retype?: TablePair;
  updates: RowUpdate[];
  added?: Draft;
}

function changeColumn(comparison: Comparison, table: Table, live: Column, column: Column, work: Work): void {
  const { origin } = column;
  if (live.generation?.kind === "expression" && live.generation.virtual && column.generation?.kind !== "expression") {
    comparison.obstacles.push({
      origin,
      message: `${displayName(table)}.${column.name} is a virtual generated column, and PostgreSQL cannot make it an ordinary one. Give the new field another name.`,
    });
    return;
  }
  const ungenerated = dropGeneration(comparison, table, live, column);
  let from: Column = ungenerated ? { ...live, generation: undefined, default: undefined } : live;
  const loosened =
    from.notNull && !column.notNull
      ? addStep(
          comparison,
          { kind: "dropNotNull", table, column },
          { origin, needs: [live.generation?.kind === "identity" ? ungenerated : undefined] },
        )
      : undefined;
  // Where a sequence comes or changes sort, that step sets the default.
  const keepsSort = from.generation?.kind === column.generation?.kind;
  let last = work.added;
  if (work.retype) {
    const to = { ...column, generation: from.generation, default: keepsSort ? column.default : undefined };
    last = retypeColumn(comparison, work.retype, from, keepsSort ? column : to, [ungenerated, loosened]);
    from = { ...to, notNull: from.notNull };
  }
  for (const update of work.updates) {
    // Bringing values back is no change to the rows: a trigger would stamp or log every one of them.
    const isQuiet = update.purpose === "restore" && hasTriggers(comparison, table);
    const step = addStep(
      comparison,
      { kind: "updateRows", table, column, ...update, isQuiet },
      { origin, needs: [last, loosened, ungenerated], destructive: update.purpose === "sort" },
    );
    // Only this plan knows that the new column is still to get its values.
    if (work.added && (update.purpose !== "fill" || !column.notNull)) tie(step, work.added);
    last = step;
  }
  // A constraint that is there already is validated, under the name that it has.
  const required = live.details?.notNullNotValid ? { ...column, details: undefined } : column;
  const tightened =
    column.notNull && !from.notNull
      ? addStep(comparison, { kind: "setNotNull", table, column: required }, { origin, needs: [last] })
      : undefined;
  setSequence(comparison, table, from, column, [last, tightened, ungenerated]);
  if (keepsSort) diffDefault(comparison, table, from, column, ungenerated);
  addComment(comparison, { kind: "column", table, column }, live, column);
}

function diffDefault(
  comparison: Comparison,
  table: Table,
  from: Column,
  column: Column,
  need: Draft | undefined,
): void {
  if (from.default === column.default) return;
  const { speller, samples } = comparison;
  const [had, has] = [defaultOf(table, { ...column, default: from.default }), defaultOf(table, column)];
  if (had === has) return;
  // `NULL::text` is a default that the server does not store.
  const isWorthAsking = (had !== undefined && has !== undefined) || /^\(*null\b/i.test(has ?? "");
  if (isWorthAsking && speller.same(samples.default(column, had ?? "NULL"), samples.default(column, has ?? "NULL")))
    return;
  const only = hasHeirs(comparison, table);
  addStep(
    comparison,
    { kind: "setDefault", table, column, from: had, only, starts: newSequenceIn(comparison, has) },
    { origin: column.origin, needs: [need] },
  );
}

function retypeColumn(
  comparison: Comparison,
  pair: TablePair,
  from: Column,
  column: Column,
  needs: (Draft | undefined)[],
): Draft {
  const { table } = pair;
  const conversion = rekeying(comparison, table, column) ??
    comparison.goal.rows.get(nameKey(table))?.conversions?.get(column.name) ?? {
      using: conversionOf(from, column, [comparison.wanted, comparison.live]),
    };
  // Only the name aside tells the two apart, and the database has no such name yet.
  const staysInEnum =
    from.type !== column.type && pair.alignment.type(originalOf(pair, from)?.type ?? "") === column.type;
  const step = addStep(
    comparison,
    { kind: "retype", table, column, from, staysInEnum, ...conversion },
    { origin: column.origin, needs },
  );
  noteRemoval(comparison, pair, from, step, step, true);
  return step;
}

/** A generated column is dropped and added again: only newer servers can change its expression, and none the columns under it. */
function mustRebuild(
  comparison: Comparison,
  table: Table,
  from: Column,
  column: Column,
  retyped: Set<string>,
): boolean {
  const [had, has] = [from.generation, column.generation];
  if (has?.kind !== "expression" || from.inherited) return false;
  if (had?.kind !== "expression" || had.virtual !== has.virtual) return true;
  if (retyped.size > 0 && [column.name, ...mentionedColumns(had.expression)].some((name) => retyped.has(name)))
    return true;
  if (had.expression === has.expression) return false;
  const { speller, samples } = comparison;
  return !speller.same(
    samples.generated(table, column, had.expression),
    samples.generated(table, column, has.expression),
  );
}

function rebuildColumn(comparison: Comparison, pair: TablePair, from: Column, column: Column): void {
  const { table } = pair;
  const { origin } = column;
  const wasGenerated = from.generation?.kind === "expression";
  const drop = addStep(
    comparison,
    { kind: "dropColumn", table, column: from, rules: [], only: false },
    { origin, role: "old", destructive: !wasGenerated || sequenceOf(from) !== undefined },
  );
  const add = addStep(
    comparison,
    { kind: "addColumn", table, column: { ...column, grants: from.grants } },
    { origin, role: "new", needs: [drop] },
  );
  tie(drop, add);
  noteRemoval(comparison, pair, from, drop, add, true);
}

function noteRemoval(
  comparison: Comparison,
  { live }: TablePair,
  column: Column,
  step: Draft,
  back: Draft | undefined,
  reachesDescendants: boolean,
): void {
  const name = `${displayName(live)}.${column.name}`;
  for (const table of reachesDescendants ? [live, ...comparison.descendantsOf(live)] : [live]) {
    comparison.removals.set(keyOf.column(table, column.name), { step, back, name });
  }
  if (live.partitionBy && mentionedColumns(live.partitionBy).has(column.name)) {
    comparison.obstacles.push({
      stepId: step.id,
      message: `${name} is part of the table's partition key, and PostgreSQL can neither drop such a column nor change its type. Make a new model and copy the rows.`,
    });
  }
}

function updatesOf({ goal }: Comparison, table: Table, { name }: Column): RowUpdate[] {
  return goal.rows.get(nameKey(table))?.updates?.get(name) ?? [];
}

function hasHeirs(comparison: Comparison, table: Table): boolean {
  return !table.partitionBy && comparison.descendantsOf(table).length > 0;
}

function hasTriggers({ live, descendantsOf }: Comparison, table: Table): boolean {
  const family = new Set([table, ...descendantsOf(table)].map(nameKey));
  return live.definitions.some(
    ({ kind, schema = "public", on = "" }) => kind === "trigger" && family.has(nameKey({ schema, name: on })),
  );
}
