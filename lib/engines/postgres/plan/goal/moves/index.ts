import { isDerived } from "../../../../../design/id";
import {
  type Column,
  displayName,
  findByName,
  nameKey,
  type QualifiedName,
  type Schema,
  type Table,
} from "../../../../../schema/schema";
import type { Guard } from "../../../../../upgrade/goal/carry";
import type { TablePair } from "../../live/pairs";
import { isWholeNumber } from "../../parts/types";
import { type KeyMove, type Move, type PlannedMove, pointersOf, sourceOf, tablesOf, targetOf } from "../../steps/move";
import type { Obstacle } from "../../steps/step";
import type { Answers } from "../answers";
import { bystandersOf, familyMoves } from "./families";
import { fieldMoves } from "./fields";
import { columnOf, type Facts, Ground } from "./ground";
import { keyMoves } from "./keys";
import { isSameTable } from "./links";

export interface Refactorings {
  moves: PlannedMove[];
  /** With what the moves change in the parts that the design leaves to the database. */
  wanted: Schema;
  guards: Guard[];
  obstacles: Obstacle[];
}

/** The refactorings by which the design differs from the database, where they have rows to carry. */
export function findMoves(facts: Facts, answers: Answers): Refactorings {
  if (facts.alignment.schema.tables.length === 0) return { moves: [], wanted: facts.wanted, guards: [], obstacles: [] };
  const ground = new Ground(facts);
  const pairOf = (table: Table): TablePair => {
    const live = ground.live(table);
    const { alignment } = facts;
    return { table, live: live ?? table, original: live ? alignment.source(live) : table, alignment };
  };
  const { moves: rows, guards } = familyMoves(ground);
  const settled = new Set(
    [
      ...rows.flatMap(({ from }) => (from.base === undefined ? from.table : [])),
      ...guards.map(({ table }) => table),
    ].map(nameKey),
  );
  const arriving = new Set(
    rows.flatMap(({ to, columns }) => columns.map(([, name]) => `${nameKey(to.table)}\0${name}`)),
  );
  const fields = fieldMoves(ground, settled).filter(({ to, columns }) =>
    columns.every(([, name]) => !arriving.has(`${nameKey(to)}\0${name}`)),
  );
  const keys = keyMoves(ground, (table, column) => answers.conversion(pairOf(table), column) !== undefined);
  const all: Move[] = [...keys, ...rows, ...fields];
  const obstacles = [...keys.flatMap((move) => stillNumbers(move, facts)), ...entangled(ground, all)];
  const moves = (obstacles.length > 0 ? keys : all).map((move): PlannedMove => {
    const table = ground.wanted(targetOf(move));
    const fills = table ? fillsOf(pairOf(table), answers) : new Map();
    return { move, fills, ...(move.kind === "rows" && { bystanders: bystandersOf(ground, move) }) };
  });
  return {
    moves,
    guards,
    obstacles,
    wanted: all.reduce((wanted, move) => following(wanted, move, facts), facts.wanted),
  };
}

/** The user's answers, and the present moment for the timestamps that Rails would have set. */
export function fillsOf(pair: TablePair, answers: Answers): Map<string, string> {
  const isStamp = ({ name, notNull, origin, default: given }: Column): boolean =>
    notNull === true &&
    given === undefined &&
    (/^(cre|upd)ated_at$/.test(name) || isDerived(origin?.id ?? "", "created_at"));
  return new Map(
    pair.table.columns.flatMap((column) => {
      const sql = answers.fill(pair, column)?.sql ?? (isStamp(column) ? "now()" : undefined);
      return sql === undefined ? [] : [[column.name, sql]];
    }),
  );
}

/** A source may leave a column's type and foreign keys as the database has them. They have to follow a move all the same. */
function following(wanted: Schema, move: Move, { compiled }: Facts): Schema {
  const tables = wanted.tables.map((table): Table => {
    const names = pointersOf(move).flatMap(({ table: owner, column }) => (isSameTable(owner, table) ? column : []));
    if (move.kind === "rows") {
      const constraints = table.constraints.map((rule) =>
        rule.kind === "foreignKey" &&
        isSameTable(rule.target, move.from.table) &&
        rule.columns.every((name) => names.includes(name))
          ? { ...rule, target: move.to.table, targetColumns: [move.to.key], targetIndex: undefined }
          : rule,
      );
      return names.length > 0 ? { ...table, constraints } : table;
    }
    const key = move.kind === "key" && isSameTable(move.table, table) ? move.key : undefined;
    if (names.length === 0 && key === undefined) return table;
    const stated = findByName(compiled.schema.tables, table);
    const columns = table.columns.map((column): Column => {
      const own = columnOf(stated, column.name);
      if (column.name === key && own)
        return { ...column, type: own.type, default: own.default, generation: own.generation };
      return names.includes(column.name) && own ? { ...column, type: own.type } : column;
    });
    return { ...table, columns };
  });
  return { ...wanted, tables };
}

/** Rows that change their table keep their keys' type, and a revert has to tell them from rows that another move makes there. */
function entangled(ground: Ground, moves: Move[]): Obstacle[] {
  const madeIn = (move: Move): QualifiedName[] => {
    if (move.kind !== "fields") return move.kind === "key" ? [move.table] : [];
    return ground.isNew(move.link.side === "from" ? move.from : move.to, move.link.column) ? [move.to] : [];
  };
  return moves.flatMap((move) => {
    const table =
      move.kind === "rows" &&
      moves.flatMap(madeIn).find((one) => isSameTable(one, move.from.table) || isSameTable(one, move.to.table));
    if (!table) return [];
    return {
      message: `The rows of ${move.label} move from ${displayName(move.from.table)} to ${displayName(move.to.table)}, while another refactoring gives ${displayName(table)} new keys. Make them in two upgrades.`,
    };
  });
}

function stillNumbers({ label, pointers }: KeyMove, { compiled }: Facts): Obstacle[] {
  return pointers.flatMap(({ table, column, types }) => {
    const { origin, type = "" } = columnOf(findByName(compiled.schema.tables, table), column) ?? {};
    const message = `The key of ${label} becomes a uuid, which ${displayName(table)}.${column} cannot hold. Make that ${types ? "uuid or text" : "uuid"} too.`;
    return isWholeNumber(type) ? { origin, message } : [];
  });
}

/** An upgrade of some models cannot carry the rows of others, and must not leave them behind. */
export function findMovesWithin(facts: Facts, answers: Answers): Refactorings {
  const found = findMoves({ ...facts, wanted: facts.compiled.schema }, answers);
  const isInside = (table: QualifiedName): boolean => findByName(facts.wanted.tables, table) !== undefined;
  const moves = found.moves.filter((one) => tablesOf(one.move).every(isInside));
  const obstacles = found.moves.flatMap((one) => {
    const outside = tablesOf(one.move).find((table) => !isInside(table));
    if (!outside || !tablesOf(one.move).some(isInside)) return [];
    return {
      message: `A refactoring of ${displayName(sourceOf(one.move))} has rows to carry, which also concerns ${displayName(outside)}. Upgrade all the models together.`,
    };
  });
  return {
    moves,
    guards: [],
    obstacles,
    wanted: moves.reduce((wanted, { move }) => following(wanted, move, facts), facts.wanted),
  };
}
