import { type ForeignKey, nameKey, type QualifiedName } from "../../../../schema/schema";

/** What a refactoring does to the rows. The journal records it, and a revert runs its inverse on the rows as they are then. */
export type Move = RowsMove | FieldsMove | KeyMove;

export type Pair = [from: string, to: string];

/** A column that holds the keys of some model. */
export interface Pointer {
  table: QualifiedName;
  column: string;
  /** The other half of a polymorphic pair, and what becomes of its values. The first that fits counts. */
  types?: { column: string; values: Pair[] };
}

/** A model joins a family, or leaves one. */
export interface RowsMove {
  kind: "rows";
  /** The model's name. */
  label: string;
  from: Side;
  to: Side;
  /** Without the key and the type column. */
  columns: Pair[];
  /** The stored values of the model, and then of its subclasses. */
  types: Pair[];
  /** In the rows that stay where they are. */
  pointers: Pointer[];
  /** In the rows that move, by their names in the table that they leave. */
  ownPointers: Pointer[];
}

export interface Side {
  table: QualifiedName;
  key: string;
  typeColumn?: string;
  /** The stored value of the table's own model, where that is another one. Without it, all the rows are the model's. */
  base?: string;
}

/** Columns go to the other end of a link. */
export interface FieldsMove {
  kind: "fields";
  from: QualifiedName;
  to: QualifiedName;
  columns: Pair[];
  /** The table on `side` has the column, which holds the `key` of the other. */
  link: { side: "from" | "to"; column: string; key: string };
}

/** A key gets new values of another type. */
export interface KeyMove {
  kind: "key";
  label: string;
  table: QualifiedName;
  key: string;
  pointers: Pointer[];
}

/** A move in a goal. */
export interface PlannedMove {
  move: Move;
  /** By the name of a column: what an arriving row gets where it has no value, as SQL over the row that it comes from. */
  fills: ReadonlyMap<string, string>;
  /** The links without a foreign key that go on pointing at the table which the rows leave. */
  bystanders?: Bystander[];
  /** The tables in which the move that this one undoes kept its keys and its rows. */
  kept?: { keys: string; rows?: string };
}

export interface Bystander {
  table: QualifiedName;
  key: Pick<ForeignKey, "columns" | "targetColumns">;
}

export function sourceOf(move: Move): QualifiedName {
  return move.kind === "key" ? move.table : move.kind === "rows" ? move.from.table : move.from;
}

export function targetOf(move: Move): QualifiedName {
  return move.kind === "key" ? move.table : move.kind === "rows" ? move.to.table : move.to;
}

export function pointersOf(move: Move): Pointer[] {
  return move.kind === "fields" ? [] : move.pointers;
}

/** The source's columns whose values go along, or that only say where they go. */
export function carriedBy(move: Move): string[] {
  if (move.kind === "key") return [];
  const own = move.columns.map(([from]) => from);
  if (move.kind === "fields") return move.link.side === "from" ? [...own, move.link.column] : own;
  return [...own, move.from.key, ...(move.from.typeColumn === undefined ? [] : [move.from.typeColumn])];
}

/** The columns that a move writes. */
export function writtenBy(move: Move): Pick<Pointer, "table" | "column">[] {
  const pointers = pointersOf(move).flatMap(({ table, column, types }) =>
    [column, ...(types ? [types.column] : [])].map((name) => ({ table, column: name })),
  );
  if (move.kind === "key") return pointers;
  const names = move.columns.map(([, name]) => name);
  if (move.kind === "rows") {
    const own = [...names, move.to.key, ...(move.to.typeColumn === undefined ? [] : [move.to.typeColumn])];
    return [...own.map((column) => ({ table: move.to.table, column })), ...pointers];
  }
  const link = { table: move.link.side === "from" ? move.from : move.to, column: move.link.column };
  return [...names.map((column) => ({ table: move.to, column })), link];
}

/** Its target first. */
export function tablesOf(move: Move): QualifiedName[] {
  const all = [targetOf(move), sourceOf(move), ...pointersOf(move).map(({ table }) => table)];
  return [...new Map(all.map((table) => [nameKey(table), table])).values()];
}

export function inverseOf(move: Move): Move {
  const swap = (pairs: Pair[]): Pair[] => pairs.map(([from, to]) => [to, from]);
  const turn = ({ types, ...pointer }: Pointer): Pointer =>
    types ? { ...pointer, types: { ...types, values: swap(types.values) } } : pointer;
  switch (move.kind) {
    case "key":
      return move;
    case "fields": {
      const link = { ...move.link, side: move.link.side === "from" ? ("to" as const) : ("from" as const) };
      return { ...move, from: move.to, to: move.from, columns: swap(move.columns), link };
    }
    case "rows": {
      const names = new Map(move.columns);
      const arrived = (pointer: Pointer): Pointer =>
        renamedPointer(turn(pointer), { table: () => move.to.table, column: (_, name) => names.get(name) ?? name });
      return {
        ...move,
        from: move.to,
        to: move.from,
        columns: swap(move.columns),
        types: swap(move.types),
        pointers: move.pointers.map(turn),
        ownPointers: move.ownPointers.map(arrived),
      };
    }
  }
}

export interface Naming {
  table(table: QualifiedName): QualifiedName;
  column(table: QualifiedName, name: string): string;
}

export function renamedMove(move: Move, naming: Naming): Move {
  const [from, to] = [sourceOf(move), targetOf(move)];
  const pointers = (all: Pointer[]): Pointer[] => all.map((pointer) => renamedPointer(pointer, naming));
  if (move.kind === "key")
    return { ...move, table: naming.table(to), key: naming.column(to, move.key), pointers: pointers(move.pointers) };
  const columns = move.columns.map(([had, has]): Pair => [naming.column(from, had), naming.column(to, has)]);
  if (move.kind === "fields") {
    const { side, column, key } = move.link;
    const [child, parent] = side === "from" ? [from, to] : [to, from];
    const link = { side, column: naming.column(child, column), key: naming.column(parent, key) };
    return { ...move, from: naming.table(from), to: naming.table(to), columns, link };
  }
  const side = ({ table, key, typeColumn, base }: Side): Side => ({
    table: naming.table(table),
    key: naming.column(table, key),
    typeColumn: typeColumn === undefined ? undefined : naming.column(table, typeColumn),
    base,
  });
  return {
    ...move,
    from: side(move.from),
    to: side(move.to),
    columns,
    pointers: pointers(move.pointers),
    ownPointers: pointers(move.ownPointers),
  };
}

function renamedPointer({ table, column, types }: Pointer, naming: Naming): Pointer {
  return {
    table: naming.table(table),
    column: naming.column(table, column),
    ...(types && { types: { ...types, column: naming.column(table, types.column) } }),
  };
}
