import { listed } from "../../../../design/inflection";
import { isSame } from "../../../../design/same";
import type { Bridge } from "../../../../schema/scaffolding";
import {
  displayName,
  findByName,
  nameKey,
  type QualifiedName,
  qualifiedName,
  type Table,
} from "../../../../schema/schema";
import { standsIn } from "../../bridge-mark";
import type { Planned } from "..";
import type { Bridging, Change } from "../steps/change";
import { freezeSteps, type Obstacle, type Step } from "../steps/step";
import { summarize } from "../steps/summary";
import { hasColumnReaders, INVOKER_SINCE } from "./renames";

/**
 * - `expand` keeps the bridges that stand, and adds one for each rename.
 * - `finish` takes down those of the design's tables.
 * - A list is what a revert brings back.
 */
export type BridgeAim = "expand" | "finish" | readonly Bridge[];

/**
 * The plan with the steps that take bridges down and put them up. The other steps know nothing of bridges, so all that
 * stand are lifted while any step runs. It comes last, since a bridge shows just the columns that `running` leave.
 */
export function withBridges(planned: Planned, running: readonly Step[], aim: BridgeAim): Planned {
  const { bridges: standing = [], tables } = planned.original;
  if (standing.length === 0 && (aim === "finish" || aim.length === 0)) return planned;
  const changes = running.map(({ change }) => change);
  const after = new Map(tables.flatMap((table) => tableAfter(table, changes)).map((one) => [nameKey(one.table), one]));
  const wanted = typeof aim === "string" ? carried(planned, [...after.values()], aim) : aim;
  const version = planned.original.server?.version ?? 0;
  const ups = [...after.values()].flatMap(({ table, was }): (Bridging & { was: Table })[] => {
    const bridges = wanted.flatMap((bridge) => (isOver(bridge, table) ? fitted(bridge, table) : []));
    // With its owner's rights, a view would show every row.
    if (bridges.length === 0 || (table.rowSecurity && version < INVOKER_SINCE)) return [];
    const isInvoker = version >= INVOKER_SINCE && (table.rowSecurity || !hasColumnReaders(table));
    return [{ kind: "addBridge", table, bridges, isInvoker, was }];
  });
  const downs = tables.flatMap((table): Bridging[] => {
    const bridges = standing.filter((bridge) => isOver(bridge, table));
    return bridges.length > 0 ? [{ kind: "dropBridge", table, bridges }] : [];
  });
  const stays = (down: Bridging): boolean =>
    ups.some((up) => up.was === down.table && isSame(up.bridges, down.bridges));
  const lifts = downs.filter((down) => running.length > 0 || !stays(down));
  const adds = ups.flatMap(({ was, ...change }) => {
    const down = downs.find(({ table }) => table === was);
    const lift = down && stepOf(down, stays(down) ? "lift" : "old");
    if (down && !lifts.includes(down)) return [];
    const renames = running.filter((step) => step.change.kind === "rename" && isRenameOf(step.change, change.table));
    const step = stepOf(change, down && (stays(down) ? "putBack" : "new"));
    return { step: { ...step, partners: [...(lift ? [lift] : []), ...renames] }, lift };
  });
  const steps = [
    ...lifts.map((down) => adds.find(({ lift }) => lift?.change === down)?.lift ?? stepOf(down)),
    ...planned.steps,
    ...adds.map(({ step }) => step),
  ];
  const tiedTo = ({ id }: Step): Step[] =>
    adds.flatMap(({ step }) => (step.partners.some((partner) => partner.id === id) ? step : []));
  return {
    ...planned,
    steps: freezeSteps(steps.map((step) => ({ ...step, partners: [...step.partners, ...tiedTo(step)] }))),
    obstacles: [...planned.obstacles, ...(typeof aim === "string" ? takenNames(standing, running) : [])],
  };
}

function stepOf(change: Bridging, role?: Step["role"]): Step {
  const step = { id: `${change.kind} ${displayName(change.table)}`, change, role, origin: change.table.origin };
  return { ...step, summary: summarize(step), destructive: false, needs: [], partners: [] };
}

function isOver(bridge: Bridge, table: QualifiedName): boolean {
  return nameKey(bridge.table) === nameKey(table);
}

function isRenameOf({ object, owner, to }: Change & { kind: "rename" }, table: QualifiedName): boolean {
  return (object === "table" || object === "column") && nameKey(owner ?? to) === nameKey(table);
}

interface TableAfter {
  was: Table;
  /** Its name, columns and row security are those that the changes leave. */
  table: Table;
  /** From each column's name before to its name afterwards. */
  names: Map<string, string>;
}

function tableAfter(was: Table, changes: Change[]): TableAfter[] {
  const renames = changes.flatMap((change) => (change.kind === "rename" && change.purpose !== "detour" ? change : []));
  const moved = renames.find(
    ({ object, from, original = from }) => object === "table" && nameKey(original) === nameKey(was),
  );
  const name = qualifiedName(moved?.to ?? was);
  const names = new Map(was.columns.map((column) => [column.name, column.name]));
  for (const { from, original = from, to } of renames.filter((one) => one.object === "column" && isRenameOf(one, name)))
    names.set(original.name, to.name);
  let table = {
    ...was,
    ...name,
    columns: was.columns.map((one) => ({ ...one, name: names.get(one.name) ?? one.name })),
  };
  for (const change of changes) {
    if (!("table" in change) || nameKey(change.table) !== nameKey(name)) continue;
    if (change.kind === "dropTable") return [];
    if (change.kind === "addColumn") table = { ...table, columns: [...table.columns, change.column] };
    if (change.kind === "dropColumn")
      table = { ...table, columns: table.columns.filter((column) => column.name !== change.column.name) };
    if (change.kind === "alterTable" && change.setting === "rowSecurity")
      table = { ...table, rowSecurity: change.table.rowSecurity };
  }
  return [{ was, table, names }];
}

/** The bridges that stay, and in an expansion one for each name that a table or its columns have just given up. */
function carried({ original, wanted }: Planned, tables: TableAfter[], aim: "expand" | "finish"): Bridge[] {
  return tables.flatMap(({ was, table, names }) => {
    if (aim === "finish" && findByName(wanted.tables, table)) return [];
    const own = (original.bridges ?? []).filter((bridge) => isOver(bridge, was));
    const name = qualifiedName(was);
    const plain: Bridge = { view: name, table: name, columns: was.columns.map((one) => [one.name, one.name]) };
    return [...own, ...(aim === "expand" && !own.some(standsIn) ? [plain] : [])].map(({ view, columns }) => ({
      view,
      table: qualifiedName(table),
      columns: columns.map(([shown, had]): [string, string] => [shown, names.get(had) ?? had]),
    }));
  });
}

/** A view that has its table's name has to show every column under its own name too, and is needed only if it shows more. */
function fitted(bridge: Bridge, table: Table): Bridge[] {
  const names = table.columns.map(({ name }) => name);
  const columns = bridge.columns.filter(([, own]) => names.includes(own));
  if (!standsIn(bridge)) return [{ ...bridge, columns }];
  // The second names come last, so that an INSERT that names no columns meets each column once.
  const isSecond = (name: string): number => Number(columns.some(([, own]) => own === name));
  const rest = names
    .filter((name) => columns.every(([shown]) => shown !== name))
    .sort((one, other) => isSecond(one) - isSecond(other));
  return columns.some(([shown, own]) => shown !== own)
    ? [{ ...bridge, columns: [...columns, ...rest.map((name): [string, string] => [name, name])] }]
    : [];
}

/** An older design that the journal does not know would make an empty table or column under the name that old code uses. */
function takenNames(standing: readonly Bridge[], running: readonly Step[]): Obstacle[] {
  return running.flatMap(({ id, change }) => {
    const names = standing.flatMap((bridge) => {
      if (change.kind === "createTable") return nameKey(bridge.view) === nameKey(change.table) ? change.table.name : [];
      if (change.kind !== "addColumn" || !standsIn(bridge) || !isOver(bridge, change.table)) return [];
      return bridge.columns.flatMap(([shown, own]) => (shown !== own && shown === change.column.name ? shown : []));
    });
    const message = `${listed(names)} is an old name that an upgrade with --expand keeps working. Finish that upgrade first, or revert it.`;
    return names.length > 0 ? { stepId: id, message } : [];
  });
}
